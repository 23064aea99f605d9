#!/bin/sh
# Installs or upgrades from a clone or an unpacked tarball, as the .deb would.
#
#   systemd/install.sh [--remove] [PROGRAM]
#
# PROGRAM defaults to the tarball's program, or to fancash-kiosk in a clone.
# With DESTDIR set it only copies the files there.
set -eu
cd "$(dirname "$0")/.."
root=${DESTDIR:-}

fail() {
	echo "install.sh: $*" >&2
	exit 1
}

action=install
if [ "${1:-}" = --remove ]; then
	action=remove
	shift
fi
program=fancash-kiosk
[ ! -d share ] || program=$(ls share/doc)
program=${1:-$program}
[ $# -le 1 ] && [ -e "systemd/$program.sysusers" ] || fail "usage: install.sh [--remove] [PROGRAM]"
doc=/usr/share/doc/$program
unit=/usr/lib/systemd/system/$program.service

# each_file runs "$1 MODE SOURCE TARGET" for all but the manual.
each_file() {
	"$1" 0755 "bin/$program" "/usr/bin/$program"
	"$1" 0644 "systemd/$program.sysusers" "/usr/lib/sysusers.d/$program.conf"
	for file in systemd/*"$program"*; do
		case $file in
		*.service) "$1" 0644 "$file" "/usr/lib/systemd/system/${file#*/}" ;;
		*.prometheus.yml) "$1" 0644 "$file" "/usr/share/$program/prometheus-rules.yml" ;;
		*.rules) "$1" 0644 "$file" "/usr/lib/udev/rules.d/${file#*/}" ;;
		esac
	done
	for file in "man/man1/$program.1.gz" "bash-completion/completions/$program" \
		"zsh/vendor-completions/_$program" "fish/vendor_completions.d/$program.fish"; do
		"$1" 0644 "$share/$file" "/usr/share/$file"
	done
}
put() { install -D -m "$1" "$2" "$root$3"; }
drop() { rm -f "$root$3"; }

# hook runs one of the package's scripts as dpkg would, on a real system only.
hook() { [ -n "$root" ] || DPKG_MAINTSCRIPT_PACKAGE=$program sh "$@"; }

if [ -z "$root" ]; then
	[ "$(id -u)" = 0 ] || fail "this needs root: use sudo, or set DESTDIR"
	command -v systemd-sysusers >/dev/null || fail "this system has no systemd: run bin/$program by other means"
fi

share=share
case $action in
install)
	[ -x "bin/$program" ] || fail "bin/$program is missing: run make build"
	if [ ! -d share ]; then
		share=$(mktemp -d)
		trap 'rm -rf "$share"' EXIT
		systemd/describe.sh "bin/$program" "$share"
	fi
	installed=
	[ ! -e "$root$unit" ] || installed=yes
	each_file put
	rm -rf "$root$doc"
	find README.md CONTRIBUTING.md docs -type f | while read -r page; do
		put 0644 "$page" "$doc/$page"
	done
	[ ! -d share ] || install -m 0644 "share/doc/$program"/* "$root$doc"
	hook systemd/postinst configure "$installed"
	;;
remove)
	[ -e "$root$unit" ] || fail "$program is not installed"
	hook systemd/prerm remove
	each_file drop
	rm -rf "$root$doc"
	hook systemd/postrm remove
	hook systemd/postrm purge
	;;
esac
