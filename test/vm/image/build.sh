#!/bin/bash
# Builds vmlinuz, initrd.img and root.img in the folder $1: a minimal Debian of
# this machine's release, from this machine's apt sources. Nothing of the
# product is in it, so it can be kept between runs.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
out=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
chmod 755 "$work"
cd "$work"

release=$(. /etc/os-release && echo "$VERSION_CODENAME")
sources=/etc/apt/sources.list.d/debian.sources
[ -e $sources ] || sources=/etc/apt/sources.list
apt-config dump | grep '^Acquire::Check-' >apt.conf || true
mmdebstrap --mode=root --variant=apt --aptopt="$work/apt.conf" \
	--dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/locale/*' --dpkgopt='path-exclude=/usr/share/man/*' \
	--include=systemd,systemd-sysv,udev,dbus,kmod,ca-certificates,v4l-utils,curl "$release" root $sources

depends() { apt-cache depends "$1" | awk -v name="$2" '$1 == "Depends:" && $2 ~ name { print $2 }'; }
package=$(depends linux-image-amd64 linux-image)
version=${package#linux-image-}
apt-get -o APT::Sandbox::User=root download "$package" v4l2loopback-dkms \
	"linux-headers-$version" $(depends "linux-headers-$version" 'linux-(headers|kbuild)')
for deb in ./*.deb; do dpkg-deb -x "$deb" kernel; done
[ -d kernel/lib/modules ] || ln -s usr/lib kernel/lib
depmod -b kernel "$version"

# copy_modules ROOT MODULE... also prints their paths, in the order to load them.
copy_modules() {
	modprobe -d "$work/kernel" -S "$version" --show-depends -a "${@:2}" |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' | while read -r file; do
		install -D -m 0644 "$file" "$1${file#"$work/kernel"}"
		echo "${file#"$work/kernel"}"
	done
}

copy_modules root vivid evdev uinput cdc_acm ftdi_sio xhci_pci 9p 9pnet_virtio autofs4 >/dev/null
# vivid has no compressed format, so the MJPEG camera is v4l2loopback.
loopback=$(echo "$work"/kernel/usr/src/v4l2loopback-*)
make -C "$work"/kernel/usr/src/linux-headers-*-common O="$work/kernel/usr/src/linux-headers-$version" M="$loopback" modules
install -m 0644 "$loopback/v4l2loopback.ko" "root/lib/modules/$version/"
cp "kernel/lib/modules/$version"/modules.{builtin,order}* "root/lib/modules/$version/"
depmod -b root "$version"

cp "$here/vm-test.service" root/etc/systemd/system/
cp "$here/90-vivid.rules" root/etc/udev/rules.d/
mkdir root/share
echo kiosk >root/etc/hostname
: >root/etc/resolv.conf
mke2fs -q -t ext4 -d root "$out/root.img" 1G

mkdir -p initrd/{bin,dev,root}
cp /bin/busybox initrd/bin/
cp "$here/init" initrd/
copy_modules initrd virtio_pci virtio_blk crc32c_generic ext4 >initrd/modules
(cd initrd && find . | cpio --quiet -o -H newc) >"$out/initrd.img"
cp "kernel/boot/vmlinuz-$version" "$out/vmlinuz"
