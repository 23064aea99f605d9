#!/bin/bash
# Proves what `make dist` built: the arm64 binary under qemu-user, and the amd64
# package on Debian under QEMU, by guest/test.sh. It needs root, Debian on
# amd64, and the packages in packages.txt. The guest has no network, and its
# image is kept in .cache/vm. Each step in guest/ says what it proves. The full-screen
# unit is not covered: it has been seen to work only on QEMU's display, without touch or sound.
set -euo pipefail
cd "$(dirname "$0")/../.."

fail() {
	echo "test/vm: $*" >&2
	exit 1
}

[ -e dist/SHA256SUMS ] || fail "dist/ is empty: run make dist"
(cd dist && sha256sum --quiet -c SHA256SUMS)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
share=$work/share
mkdir "$share"

# The two builds run side by side. These flags are dist.sh's, so that Go's cache serves both.
go build -trimpath -tags netgo,osusergo -o "$share/" ./test/vm/frame ./test/vm/typist ./internal/standin/sandbox/cmd/fancash-sandbox &
tools=$!

image=.cache/vm/$(cat test/vm/image/* | sha256sum | cut -c-12)
if [ ! -e "$image/vmlinuz" ]; then
	[ "$(id -u)" = 0 ] || fail "building the guest's image needs root"
	echo "== building a Debian image in $image"
	rm -rf .cache/vm
	mkdir -p "$image"
	test/vm/image/build.sh "$image" >"$work/image.log" 2>&1 || {
		tail -n 40 "$work/image.log"
		fail "could not build the image: run apt-get update, and install test/vm/packages.txt"
	}
fi

wait $tools
cp -R test/vm/guest "$share/"
cp dist/fancash-kiosk_*_amd64.deb "$share/kiosk.deb"
cp dist/fancash-kiosk_*_amd64.tar.gz "$share/kiosk.tar.gz"
cp dist/fancash-hub_*_amd64.deb "$share/hub.deb"
cp /bin/busybox "$share/" # the guest has no other ip command

echo "== both binaries are static, and the arm64 one decodes a frame"
for arch in amd64 arm64; do
	dpkg-deb -x dist/fancash-kiosk_*_$arch.deb "$work/$arch"
	headers=$(readelf --program-headers "$work/$arch/usr/bin/fancash-kiosk")
	[[ $headers != *INTERP* ]] || fail "the $arch binary needs shared libraries"
done
text=$(seq -s - 150)
"$share/frame" jpeg "$text" >"$work/frame.jpg"
qemu-aarch64 "$work/arm64/usr/bin/fancash-kiosk" decode --raw "$work/frame.jpg" >"$work/decoded"
grep -qF "$text" "$work/decoded" || fail "the arm64 binary read: $(cat "$work/decoded")"

echo "== the MJPEG decoder's NEON code passes its tests"
CGO_ENABLED=1 GOARCH=arm64 CC=aarch64-linux-gnu-gcc go test -trimpath -tags netgo,osusergo -vet off -exec qemu-aarch64 \
	-ldflags '-linkmode external -extldflags -static' ./scanner/internal/mjpeg

echo "== booting"
# The guest's ttyS1 is wired to a USB serial adapter, to play the barcode scanner.
: >"$share/log"
timeout --foreground 1200 qemu-system-x86_64 -accel tcg -smp 2 -m 1024 \
	-nodefaults -nic none -display none -no-reboot \
	-kernel "$image/vmlinuz" -initrd "$image/initrd.img" \
	-append 'console=ttyS0 rw quiet panic=-1 no_timer_check systemd.unit=vm-test.service' \
	-drive "file=$image/root.img,format=raw,if=virtio,snapshot=on" \
	-virtfs "local,path=$share,mount_tag=share,security_model=none" \
	-chardev "socket,id=trigger,path=$work/wire,server=on,wait=off" -chardev "socket,id=adapter,path=$work/wire" \
	-serial "file:$work/console.log" -serial chardev:trigger \
	-device qemu-xhci -device usb-serial,chardev=adapter,always-plugged=on 2>"$work/qemu.log" &
tail -n +1 -f --pid=$! "$share/log"

# QEMU exits 0 whatever happened in the guest.
if [ "$(cat "$share/status" 2>/dev/null)" != 0 ]; then
	tail -n 30 "$work/qemu.log" "$work/console.log"
	fail "the test failed in the guest"
fi
echo "== passed in $SECONDS s"
