#!/usr/bin/env bash
# Runs `make test` (short) or `make test-long` (long). Together they run every test in full.
set -euo pipefail
cd "$(dirname "$0")/.."

# Packages that only compute. The race detector makes them ten times slower, and
# sees their code all the same through the packages that call them.
computing='/scanner/internal/(qr|imager)(/|$)|/standin/phone$|/test/simulation$'

# asks_for_length lists the packages whose tests call testing.Short, themselves
# or through a helper that they import. The others have nothing more to run.
asks_for_length() {
	local module askers
	module=$(go list -m)
	askers=$(grep -rlF --include='*.go' --exclude-dir=node_modules 'testing.Short()' . | sed "s|^\.|$module|; s|/[^/]*_test\.go$|:|; s|/[^/]*\.go$||")
	go list -f '{{.ImportPath}} {{.ImportPath}}: {{join .TestImports " "}} {{join .XTestImports " "}}' ./... |
		awk -v askers="$askers" 'BEGIN { split(askers, list, "\n"); for (i in list) asks[list[i]] }
			{ for (i = 1; i <= NF; i++) if ($i in asks) { print $1; next } }'
}

case "${1:-}" in
short)
	flags=(-short)
	packages=$(go list ./... | grep -v '/test/browser$') # all of which is long, even to compile
	;;
long)
	flags=(-timeout 20m)
	packages=$(asks_for_length)
	;;
*)
	echo "usage: test/run.sh short|long" >&2
	exit 2
	;;
esac

# No result is cached: Go does not see that a test depends on a binary which it builds.
failed=0
grep -Ev "$computing" <<<"$packages" | xargs -r go test -count 1 "${flags[@]}" -race || failed=1
{ grep -E "$computing" <<<"$packages" || true; } | xargs -r go test -count 1 "${flags[@]}" || failed=1
exit "$failed"
