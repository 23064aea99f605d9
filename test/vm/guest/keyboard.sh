# A keyboard-mode scanner beside a person's keyboard, and a command as the camera.
# Sourced by test.sh while the daemon runs. It leaves the config as it found it.

config=/etc/fancash-kiosk/config.toml
scanner=/dev/input/by-id/scanner
opened=/var/lib/fancash-kiosk/opened

# plug_keyboard NAME starts a keyboard that types the lines written to /run/NAME, and sets $typist.
# The kernel queues few keys for a reader, and emulation can hold a reader up for long. So the
# typist runs on the first processor, where only a daemon with a higher priority comes before it.
plug_keyboard() {
	[ -p "/run/$1" ] || mkfifo "/run/$1"
	taskset 1 chrt --rr 1 /share/typist "$1" <>"/run/$1" &
	typist=$!
	eventually "/dev/input/by-id/$1" ls "/dev/input/by-id/$1"
}

unplug_keyboard() {
	kill "$1"
	wait "$1" || true
}

step "setup finds a keyboard-mode scanner by one scan"
systemctl stop fancash-kiosk
cp -p $config /run/config.before
# udev names only USB devices in by-id.
mkdir -p /run/udev/rules.d
echo 'KERNEL=="event*", ATTRS{name}=="scanner|person", SYMLINK+="input/by-id/$attr{name}"' >/run/udev/rules.d/60-typists.rules
udevadm control --reload
modprobe -a evdev uinput
plug_keyboard person
person=$typist
plug_keyboard scanner
fancash-kiosk setup --no-input --keyboard find >/run/setup.log 2>&1 &
finder=$!
eventually 1 grep -c 'Scan any barcode' /run/setup.log
echo hi >/run/person
echo 012345678905 >/run/scanner
wait $finder || fail "setup said: $(cat /run/setup.log)"
same "the setting" "$(grep ^keyboard $config)" "keyboard = \"$scanner\""

step "doctor takes the stopped unit's proxy"
proxy=/run/systemd/system/fancash-kiosk.service.d/proxy.conf
printf '[Service]\nEnvironment="HTTPS_PROXY=%s" "NO_PROXY=a, b"\n' $sandbox_url >$proxy
systemctl daemon-reload
fancash-kiosk doctor >/run/doctor.log 2>&1 || true # it also finds that the camera is frozen
grep -q "fancash-kiosk.service has the proxy ${sandbox_url#http://}," /run/doctor.log || fail "doctor said: $(cat /run/doctor.log)"

step "the service can open that scanner and no other keyboard"
# The camera's command runs inside the service, so it can list what the service may open.
cat >/run/camera.sh <<END
for node in /dev/input/event*; do if true <\$node; then echo \$node; fi; done >$opened 2>/dev/null
while sleep 0.3; do [ ! -e /run/frame.mjpeg ] || cat /run/frame.mjpeg; done
END
rm -f /run/frame.mjpeg
sed -i '/^\[scanner\]/a command = ["sh", "/run/camera.sh"]' $config
systemctl start fancash-kiosk
pid=$(unit MainPID)
eventually working status keyboard.state
eventually "$(realpath $scanner)" cat $opened
eventually 1 udevadm info --query=property --property=LIBINPUT_IGNORE_DEVICE --value $scanner

step "the scanner is plugged in again and makes a sale, and no other reader gets a key"
unplug_keyboard $typist
eventually lost status keyboard.state
plug_keyboard scanner
eventually working status keyboard.state
cat $scanner >/run/overheard &
listener=$!
eventually up status link.state
taskset --all-tasks -p 1 "$pid" >/dev/null
chrt --all-tasks --rr -p 2 "$pid"
echo "*$(customer)" >/run/scanner
sell approved
chrt --all-tasks --other -p 0 "$pid"
taskset --all-tasks -p 3 "$pid" >/dev/null
collected
kill $listener
same "the bytes that another reader got" "$(stat -c %s /run/overheard)" 0

step "a command as the camera makes a sale"
picture mjpeg "$(customer)"
sell approved
collected
same "the camera and the daemon's process" "$(status camera.device) $(unit MainPID)" "sh $pid"
rm /run/frame.mjpeg

step "without the setting, the service loses the scanner"
cp -p /run/config.before $config
fancash-kiosk allow-keyboard
same "the scanner's owner" "$(stat -L -c %U $scanner)" root
unplug_keyboard $typist
unplug_keyboard $person
rm $opened $proxy
