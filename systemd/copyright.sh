#!/bin/sh
# Prints the notices that the licences of a program's parts require of a binary.
#
#   systemd/copyright.sh PROGRAM
#
# It fails if a module that is linked in has no licence file.
set -eu
program=$1 cgo=${CGO_ENABLED:-1}

cat <<END
Copyright in $program itself stays with its authors. This file grants no
licence to it.

The program is linked with the works below. Each is unchanged, and comes under
its own terms. "go mod download MODULE@VERSION" fetches a Go module's source.
END

heading() { printf '\n%s\n%s\n\n' "------------------------------------------------------------------------" "$1"; }

heading "Go's runtime and standard library, $(go env GOVERSION)"
# Debian's Go keeps its licence in the package's documentation folder.
cat "$(go env GOROOT)/LICENSE" 2>/dev/null || cat "/usr/share/doc/golang-$(go env GOVERSION | sed -E 's/^go(1\.[0-9]+).*/\1/')-go/copyright"

# A package may have a licence of its own, in any folder up to its module's.
packages=$(for arch in amd64 arm64; do
	CGO_ENABLED=$cgo GOOS=linux GOARCH=$arch go list -deps -tags netgo,osusergo \
		-f '{{if and .Module (not .Module.Main)}}{{.Module.Path}}@{{.Module.Version}} {{.Dir}}{{end}}' "./cmd/$program" || exit
done)
for module in $(echo "$packages" | cut -d' ' -f1 | sort -u); do
	root=$(go list -m -f '{{.Dir}}' "${module%@*}")
	files=$(echo "$packages" | sed -n "s|^$module ||p" | while read -r dir; do
		while [ ${#dir} -ge ${#root} ]; do
			find "$dir" -maxdepth 1 -type f ! -name '*.go' \( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \)
			dir=${dir%/*}
		done
	done | sort -u)
	if [ -z "$files" ]; then
		echo "copyright.sh: $module has no licence file, so it may not be passed on: use another module" >&2
		exit 1
	fi
	echo "$files" | while read -r file; do
		heading "$module: ${file#"$root"/}"
		tr -d '\r' <"$file"
	done
done

[ "$cgo" = 1 ] || exit 0
heading "The GNU C Library, and GCC's runtime library"
cat <<END
Copyright (C) Free Software Foundation, Inc., and others.

The C library is linked statically, under the GNU Lesser General Public License,
version 2.1 or later; see /usr/share/common-licenses/LGPL-2.1. Its source is the
package glibc of the system that built this program. To link with another copy,
run "make build" in the source of $program. GCC's runtime library comes
under the GCC Runtime Library Exception.
END
