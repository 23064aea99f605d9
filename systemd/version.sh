#!/bin/sh
# Prints the version of the checkout that it is run in, such that apt puts a later commit higher:
#
#   1.2.0                                    at the tag v1.2.0
#   1.2.0+git20260331120000.57.1a2b3c4       after it: the commit's time in UTC, its number and its hash
#   0.0.1~git20260331120000.57.1a2b3c4       before any tag: above the first builds' 0.0.0+hash, and below v0.0.1
#
# With an argument it only converts that argument to a Debian version.
set -eu

# A hyphen would start a Debian revision. A tilde puts 1.2.0-rc1 before 1.2.0.
respell() {
	spelled=$(printf %s "${1#v}" | tr - '~' | tr -c 'A-Za-z0-9.+~' +)
	if printf %s "$spelled" | grep -Eq '^[0-9]+\.'; then echo "$spelled"; else echo "0.0.1~$spelled"; fi
}

if [ $# -gt 0 ]; then
	respell "$1"
	exit
fi
if [ ! -e .git ] || ! hash=$(git rev-parse --short HEAD 2>/dev/null); then
	respell dev
	exit
fi

build=git$(TZ=UTC0 git log -1 --format=%cd --date=format-local:%Y%m%d%H%M%S).$(git rev-list --count HEAD).$hash
git diff --quiet HEAD || build=$build+dirty
if ! tag=$(git describe --tags --abbrev=0 --match 'v[0-9]*.*' --match '[0-9]*.*' 2>/dev/null); then
	respell "$build"
elif git diff --quiet HEAD && [ "$(git rev-parse "$tag^{commit}")" = "$(git rev-parse HEAD)" ]; then
	respell "$tag"
else
	respell "$tag+$build"
fi
