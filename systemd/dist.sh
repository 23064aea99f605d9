#!/bin/sh
# Fills dist/ with a .deb and a tarball for amd64 and arm64, and SHA256SUMS.
# It needs Go, and for each architecture a C compiler with a static libc.
set -eu
cd "$(dirname "$0")/.."
umask 022
repo=$PWD
nfpm=github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0

version=${VERSION:-dev}
# A Debian version starts with a digit, and takes a hyphen for its revision.
PACKAGE_VERSION=$(printf %s "${version#v}" | tr -c 'A-Za-z0-9.+~' +)
case "$PACKAGE_VERSION" in
[0-9].* | [0-9][0-9].*) ;;
*) PACKAGE_VERSION=0.0.0+$PACKAGE_VERSION ;;
esac
export PACKAGE_VERSION

compiler() {
	case "$1" in
	amd64) echo x86_64-linux-gnu-gcc ;;
	arm64) echo aarch64-linux-gnu-gcc ;;
	esac
}

for arch in amd64 arm64; do
	if ! command -v "$(compiler $arch)" >/dev/null; then
		echo "dist.sh: $(compiler $arch) is missing: install it and the C library for $arch (see test/vm/packages.txt)" >&2
		exit 1
	fi
done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
GOBIN=$work CGO_ENABLED=0 go install "$nfpm"
rm -rf dist
mkdir dist

for arch in amd64 arm64; do
	name=fancash-kiosk_${PACKAGE_VERSION}_$arch
	tree=$work/$name
	mkdir -p "$tree/bin"
	# The camera driver needs cgo. The tags keep glibc's name lookups out, since
	# they do not work in a static binary.
	CGO_ENABLED=1 GOOS=linux GOARCH=$arch CC=$(compiler $arch) go build -trimpath -tags netgo,osusergo \
		-ldflags "-s -w -X main.version=$version -linkmode external -extldflags -static" \
		-o "$tree/bin/fancash-kiosk" ./cmd/fancash-kiosk
	cp -R systemd docs "$tree"
	[ ! -e README.md ] || cp README.md "$tree"
	tar -C "$work" --owner=0 --group=0 --sort=name --exclude=dist.sh --exclude=nfpm.yaml -czf "dist/$name.tar.gz" "$name"

	DESTDIR=$tree/root "$tree/systemd/install.sh"
	(cd "$tree" && PACKAGE_ARCH=$arch "$work/nfpm" package -f systemd/nfpm.yaml -p deb -t "$repo/dist/$name.deb")
done

cd dist
sha256sum ./*.deb ./*.tar.gz | sed 's| \./| |' >SHA256SUMS
