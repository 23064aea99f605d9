# The guest's cameras and barcode scanner. Sourced by test.sh.

# picture FORMAT [CODE] puts a phone, or the empty counter, before the camera.
picture() {
	frame "$@" >/run/next
	case $1 in
	# In place, since v4l2-ctl keeps the file open.
	yuyv) dd if=/run/next of=/run/frame.yuyv bs=2M conv=notrunc status=none ;;
	mjpeg) mv /run/next /run/frame.mjpeg ;;
	esac
}

# video_node NAME prints the device of that name.
video_node() {
	echo "/dev/$(basename "$(dirname "$(grep -l "$1" /sys/class/video4linux/*/name)")")"
}

plug_yuyv_camera() {
	if [ -d /sys/module/vivid ]; then
		echo vivid.0 >/sys/bus/platform/drivers/vivid/bind
	else
		modprobe vivid n_devs=1 node_types=0x101 num_inputs=1 input_types=3 num_outputs=1 output_types=1
	fi
	udevadm settle
	local output
	output=$(video_node vid-out)
	v4l2-ctl -d "$output" --set-dv-bt-timings index=5 >/dev/null
	v4l2-ctl -d "$output" -x width=1280,height=720,pixelformat=YUYV \
		--stream-out-mmap --stream-from /run/frame.yuyv --stream-loop >/dev/null 2>&1 &
	feeder=$!
}

unplug_yuyv_camera() {
	kill "$feeder"
	wait "$feeder" || true
	echo vivid.0 >/sys/bus/platform/drivers/vivid/unbind
}

# controls NAME... prints those of the YUYV camera.
controls() {
	local name
	for name; do v4l2-ctl -d /dev/v4l/by-id/vivid -C "$name" | cut -d' ' -f2; done | xargs
}

# aim_reads prints 1 if aim has read a code.
aim_reads() { fancash-kiosk aim --json --for 4s | grep -c '"read":[1-9]' >/dev/null && echo 1; }

plug_mjpeg_camera() {
	modprobe v4l2loopback video_nr=7
	udevadm settle
	exec 7>/dev/video7
	v4l2-ctl -d /dev/video7 -c keep_format=1 -x width=1280,height=720,pixelformat=MJPG
	thaw_mjpeg_camera
}

thaw_mjpeg_camera() {
	while sleep 0.1; do dd if=/run/frame.mjpeg bs=2M status=none; done >&7 &
	feeder=$!
}

freeze_mjpeg_camera() {
	kill "$feeder"
	wait "$feeder" || true
}

# barcode_scanner bind|unbind plugs the USB serial adapter in or pulls it out.
barcode_scanner() {
	: "${adapter:=$(basename "$(dirname "$(grep -l 0403 /sys/bus/usb/devices/*/idVendor)")")}"
	echo "$adapter" >"/sys/bus/usb/drivers/usb/$1"
}

pull_trigger() {
	stty -F /dev/ttyS1 115200 raw clocal
	printf ']Q1%s\r' "$1" >/dev/ttyS1
}
