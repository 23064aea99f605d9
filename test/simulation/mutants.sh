#!/usr/bin/env bash
# Shows that the simulation has teeth: breaks one rule at a time, in an overlay
# that leaves the source alone, and fails unless the simulation catches each.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
survivors=0

# mutant NAME FILE OLD NEW
mutant() {
  local source
  source=$(<"$2")
  [[ $source == *"$3"* ]] || { echo "$2 no longer has the line that '$1' changes" >&2; exit 1; }
  printf '%s\n' "${source/"$3"/"$4"}" >"$scratch/mutant.go"
  printf '{"Replace": {"%s": "%s"}}' "$PWD/$2" "$scratch/mutant.go" >"$scratch/overlay.json"
  go test -overlay "$scratch/overlay.json" -vet off -c -o "$scratch/simulation" ./test/simulation
  "$scratch/simulation" -test.run 'TestSimulation$' -test.timeout 5m >"$scratch/log" || true
  if finding=$(grep -m1 -o 'seed [0-9]*: .*' "$scratch/log"); then
    printf 'caught    %s\n          %s\n' "$1" "$finding"
  else
    printf 'SURVIVED  %s\n' "$1"
    survivors=$((survivors + 1))
  fi
}

mutant "a call or an outcome goes out though it could not be written down" internal/core/settler/entry.go \
  'Journal.Put(edited)); err != nil {' 'Journal.Put(edited)); s.opts.Writes.isBroken() {'
mutant "an unknown result counts as a failure" internal/core/sale/result.go \
  'if outage.NoEffect {' 'if true {'
mutant "a hold that may be stranded is not flagged" internal/core/sale/settlement.go \
  'return h.Auth.State == CallUnprovable || h.unreleased()' 'return h.unreleased()'
mutant "a new hold follows a capture in doubt" internal/core/sale/plan.go \
  ' && !s.captureInDoubt() {' ' {'
mutant "a refund of unknown result is sent again" internal/core/settler/worker.go \
  '&& !w.s.opts.ResendRefunds:' '&& false:'
mutant "a customer's queued sales do not count against their cap" internal/core/offline/offline.go \
  'case queue.customer+amount >' 'case amount >'
exit "$survivors"
