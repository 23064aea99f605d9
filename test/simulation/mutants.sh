#!/usr/bin/env bash
# Shows that the simulation has teeth: breaks one rule at a time, in an overlay
# that leaves the source alone, and fails unless the simulation catches each.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
survivors=0

# mutant NAME FILE OLD NEW; ONLY in the environment picks those whose name holds it.
mutant() {
  [[ $1 == *"${ONLY:-}"* ]] || return 0
  local source
  source=$(<"$2")
  [[ $source == *"$3"* ]] || { echo "$2 no longer has the line that '$1' changes" >&2; exit 1; }
  printf '%s\n' "${source/"$3"/"$4"}" >"$scratch/mutant.go"
  printf '{"Replace": {"%s": "%s"}}' "$PWD/$2" "$scratch/mutant.go" >"$scratch/overlay.json"
  go test -overlay "$scratch/overlay.json" -vet off -c -o "$scratch/simulation" ./test/simulation
  "$scratch/simulation" -test.run 'TestSimulation$' -sales 20000 -test.timeout 10m >"$scratch/log" || true
  if finding=$(grep -m1 -o 'seed [0-9]*: .*' "$scratch/log"); then
    printf 'caught    %s\n          %s\n' "$1" "$finding"
  else
    printf 'SURVIVED  %s\n' "$1"
    survivors=$((survivors + 1))
  fi
}

core=internal/core
mutant "a call or an outcome goes out though it could not be written down" $core/settler/entry.go \
  'Journal.Put(edited)); err != nil {' 'Journal.Put(edited)); s.opts.Writes.isBroken() {'
mutant "an unknown result counts as a failure" $core/sale/result.go \
  'if outage.NoEffect {' 'if true {'
mutant "a hold that may be stranded is not flagged" $core/sale/settlement.go \
  'return (unproven && !h.captureInDoubt()) || h.unreleased()' 'return (unproven && false) || h.unreleased()'
mutant "a new hold follows a capture in doubt" $core/sale/plan.go \
  's.Captured() == 0 && !s.captureInDoubt() {' 's.Captured() == 0 {'
mutant "a refused capture counts as not made" $core/sale/result.go \
  'case t.Op == OpCapture:' 'case false:'
mutant "a refund of unknown result is sent again" $core/settler/worker.go \
  '&& !w.s.opts.ResendRefunds:' '&& false:'
mutant "a customer's queued sales do not count against their cap" $core/offline/offline.go \
  'case x.customer+amount >' 'case amount >'
mutant "a loss does not count against the caps" $core/offline/offline.go \
  'lost > 0 && s.Outcome' 'lost < 0 && s.Outcome'
mutant "a broken code leaves the customer before on the lane" $core/lane/lane.go \
  'if why.Code != sale.ReasonNotFanCash {' 'if false {'
mutant "a customer who has just paid is put on the lane" $core/lane/lane.go \
  'l.scan != nil && l.scan.Paid == "" {' 'l.scan != nil {'
mutant "a stranger's words count as Fanatics' verdict" redeem/fanatics/refusals.go \
  'i >= 0 && theirs {' 'i >= 0 {'
mutant "any refusal ends a debt" $core/sale/reason.go \
  'ReasonExchangeRefused, ReasonNoVerdict, ReasonScopeMissing' 'ReasonScopeMissing'
mutant "a 2xx is a success whatever its body says" redeem/fanatics/loyalty.go \
  'if !reply.ok() {' 'if reply.status/100 != 2 {'
mutant "a clone settles the sales that it brought along" $core/settler/queue.go \
  'case e.busy || e.sale.Foreign ||' 'case e.busy ||'
exit "$survivors"
