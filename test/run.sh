#!/usr/bin/env bash
# Runs `make test` (short) or `make test-long` (long: every test in full, and the
# short ones again with the race detector).
set -euo pipefail
cd "$(dirname "$0")/.."

# Packages that mostly compute. The race detector makes them ten times slower, and
# sees their code all the same through the packages that call them.
computing='/scanner/internal/(qr|imager)(/|$)|/standin/phone$|/test/(simulation|releases)$'

# The browser tests are all long, even to compile.
quick() { go list ./... | grep -v '/test/browser$'; }

# No result is cached: Go does not see that a test depends on a binary which it builds.
case "${1:-}" in
short)
	quick | xargs go test -count 1 -short
	;;
long)
	failed=0
	go test -count 1 -timeout 30m ./... || failed=1
	quick | grep -Ev "$computing" | xargs go test -count 1 -short -race || failed=1
	exit "$failed"
	;;
*)
	echo "usage: test/run.sh short|long" >&2
	exit 2
	;;
esac
