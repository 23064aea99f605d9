#!/bin/sh
# Fills dist/ with a .deb and a tarball of each program for each architecture, and SHA256SUMS.
# A program is cmd/NAME, with NAME.nfpm.yaml, NAME.service and NAME.sysusers in this folder.
# It needs Go, and for each architecture a C compiler with a static libc.
set -eu
cd "$(dirname "$0")/.."
umask 022
repo=$PWD
nfpm=github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0

architectures=${ARCHITECTURES:-amd64 arm64}
# Debian wants an address. One under .invalid says that there is none.
maintainer=${MAINTAINER:-The fancash-kiosk project <maintainer@fancash-kiosk.invalid>}
version=${VERSION:-$(systemd/version.sh)}
package_version=$(systemd/version.sh "$version")

compiler() {
	case "$1" in
	amd64) echo x86_64-linux-gnu-gcc ;;
	arm64) echo aarch64-linux-gnu-gcc ;;
	esac
}

# changelog has one entry, for this version. A tag's message is its release's notes.
changelog() {
	notes=$(git tag --points-at HEAD --format='%(if:equals=tag)%(objecttype)%(then)%(contents:subject)%(end)' 2>/dev/null | head -n 1)
	printf '%s (%s) stable; urgency=medium\n\n' "$1" "$package_version"
	echo "${notes:-A build between releases.}" | fold -s -w 72 | sed 's/ *$//; 1s/^/  * /; 2,$s/^/    /'
	printf '  * docs/guides/install.md says how to upgrade.\n\n -- %s  %s\n' "$maintainer" \
		"$(date -uR -d "$(git log -1 --format=%cI 2>/dev/null || echo now)")"
}

# share fills a folder with the files for /usr/share that are the same on each architecture.
share() {
	program=$1 doc=$2/doc/$1
	CGO_ENABLED=$cgo go build -trimpath -tags netgo,osusergo -o "$work/$program" "./cmd/$program"
	systemd/describe.sh "$work/$program" "$2"
	mkdir -p "$doc"
	CGO_ENABLED=$cgo systemd/copyright.sh "$program" >"$doc/copyright"
	changelog "$program" | gzip -9n >"$doc/changelog.gz"
}

# deb packs a tree that install.sh has filled.
deb() {
	program=$1 arch=$2 root=$3
	# Debian keeps one copy of the Apache licence for all packages.
	sed -Ei '/^\s*Apache License\s*$/,/END OF TERMS AND CONDITIONS/c\
The Apache License, version 2.0: see /usr/share/common-licenses/Apache-2.0.' "$root/usr/share/doc/$program/copyright"
	mkdir -p "$root/usr/share/lintian/overrides"
	cat >"$root/usr/share/lintian/overrides/$program" <<-END
		# One binary has to run on any release of any distribution.
		$program: statically-linked-binary [usr/bin/$program]
	END
	cat "systemd/$program.nfpm.yaml" - >"$work/nfpm.yaml" <<-END
		name: $program
		arch: $arch
		version: "$package_version"
		version_schema: none
		section: misc
		priority: optional
		maintainer: "$maintainer"
		contents: [{src: "$root/usr", dst: /usr, type: tree}]
		scripts: {postinstall: systemd/postinst, preremove: systemd/prerm, postremove: systemd/postrm}
	END
	"$work/nfpm" package -f "$work/nfpm.yaml" -p deb -t "$repo/dist/${program}_${package_version}_$arch.deb"
}

for arch in $architectures; do
	if ! command -v "$(compiler "$arch")" >/dev/null; then
		echo "dist.sh: $(compiler "$arch") is missing: install it and the C library for $arch (see test/vm/packages.txt)" >&2
		exit 1
	fi
done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
GOBIN=$work CGO_ENABLED=0 go install "$nfpm"
rm -rf dist
mkdir dist

for definition in systemd/*.nfpm.yaml; do
	program=$(basename "$definition" .nfpm.yaml)
	cgo=1 static="-linkmode external -extldflags -static"
	[ "$program" != fancash-hub ] || cgo=0 static=
	share "$program" "$work/$program.share"
	for arch in $architectures; do
		name=${program}_${package_version}_$arch
		tree=$work/$name
		mkdir -p "$tree/bin" "$tree/systemd"
		# The MJPEG decoder needs cgo. The tags keep glibc's name lookups out, since
		# they do not work in a static binary.
		CGO_ENABLED=$cgo GOOS=linux GOARCH=$arch CC=$(compiler "$arch") go build -trimpath -tags netgo,osusergo \
			-ldflags "-s -w -X main.version=$version $static" \
			-o "$tree/bin/$program" "./cmd/$program"
		cp -R README.md CONTRIBUTING.md docs "$tree"
		cp -R "$work/$program.share" "$tree/share"
		cp systemd/install.sh systemd/postinst systemd/prerm systemd/postrm systemd/*"$program"* "$tree/systemd"
		[ "$cgo" = 0 ] || [ ! -e /usr/share/common-licenses/LGPL-2.1 ] || cp /usr/share/common-licenses/LGPL-2.1 "$tree"
		tar -C "$work" --owner=0 --group=0 --sort=name --exclude='*.nfpm.yaml' -czf "dist/$name.tar.gz" "$name"

		DESTDIR=$tree/root "$tree/systemd/install.sh"
		deb "$program" "$arch" "$tree/root"
	done
done

cd dist
sha256sum ./*.deb ./*.tar.gz | sed 's| \./| |' >SHA256SUMS
