#!/bin/sh
# Installs or upgrades from a clone or an unpacked tarball, as the .deb would.
#
#   systemd/install.sh [--remove]
#
# With DESTDIR set it only copies the files there.
set -eu
cd "$(dirname "$0")/.."
root=${DESTDIR:-}
doc=/usr/share/doc/fancash-kiosk
unit=/usr/lib/systemd/system/fancash-kiosk.service

fail() {
	echo "install.sh: $*" >&2
	exit 1
}

# each_file runs "$1 MODE SOURCE TARGET" for all but the manual.
each_file() {
	"$1" 0755 bin/fancash-kiosk /usr/bin/fancash-kiosk
	"$1" 0644 systemd/fancash-kiosk.service "$unit"
	"$1" 0644 systemd/fancash-kiosk-screen.service /usr/lib/systemd/system/fancash-kiosk-screen.service
	"$1" 0644 systemd/fancash-kiosk.sysusers /usr/lib/sysusers.d/fancash-kiosk.conf
	"$1" 0644 systemd/70-fancash-kiosk.rules /usr/lib/udev/rules.d/70-fancash-kiosk.rules
}
put() { install -D -m "$1" "$2" "$root$3"; }
drop() { rm -f "$root$3"; }

# hook runs one of the package's scripts, on a real system only.
hook() { [ -n "$root" ] || sh "$@"; }

if [ -z "$root" ]; then
	[ "$(id -u)" = 0 ] || fail "this needs root: use sudo, or set DESTDIR"
	command -v systemd-sysusers >/dev/null || fail "this system has no systemd: run bin/fancash-kiosk by other means"
fi

case "${1:-}" in
"")
	[ -x bin/fancash-kiosk ] || fail "bin/fancash-kiosk is missing: run make build"
	installed=
	[ ! -e "$root$unit" ] || installed=yes
	each_file put
	rm -rf "$root$doc"
	find . \( -path ./README.md -o -path './docs/*' \) -type f | while read -r page; do
		put 0644 "$page" "$doc/${page#./}"
	done
	hook systemd/postinst configure "$installed"
	;;
--remove)
	[ -e "$root$unit" ] || fail "fancash-kiosk is not installed"
	hook systemd/prerm remove
	each_file drop
	rm -rf "$root$doc"
	hook systemd/postrm remove
	hook systemd/postrm purge
	;;
*) fail "usage: install.sh [--remove]" ;;
esac
