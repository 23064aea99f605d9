#!/usr/bin/env bash
# Shows that the simulation has teeth: breaks one rule at a time, in an overlay
# that leaves the source alone, and fails unless the simulation catches each.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
survivors=0

# mutant NAME FILE OLD NEW breaks a rule, and runs the tests of $package with $flags.
# ONLY in the environment picks the mutants whose name holds it. With CHECK set, the
# script only checks that each mutant's line is still in the source.
mutant() {
  [[ $1 == *"${ONLY:-}"* ]] || return 0
  local source
  source=$(<"$2")
  [[ $source == *"$3"* ]] || { echo "$2 no longer has the line that '$1' changes" >&2; survivors=$((survivors + 1)); return 0; }
  [[ -z ${CHECK:-} ]] || return 0
  printf '%s\n' "${source//"$3"/"$4"}" >"$scratch/mutant.go"
  printf '{"Replace": {"%s": "%s"}}' "$PWD/$2" "$scratch/mutant.go" >"$scratch/overlay.json"
  go test -overlay "$scratch/overlay.json" -vet off -c -o "$scratch/test" "./$package"
  (cd "$package" && "$scratch/test" -test.timeout 10m "${flags[@]}" >"$scratch/log" 2>&1) || true
  if finding=$(grep -m1 -oE 'seed [0-9]*: .*|--- FAIL: Test[A-Za-z]{20,}' "$scratch/log"); then
    printf 'caught    %s\n          %s\n' "$1" "$finding"
  else
    printf 'SURVIVED  %s\n' "$1"
    survivors=$((survivors + 1))
  fi
}

package=test/simulation flags=(-test.run 'TestSimulation$' -sales 20000)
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
  $'OpCapture:\n\t\te.markDoubtful(call)' $'OpCapture:\n\t\tcall.markRefused(false)'
mutant "a refund of unknown result is sent again" $core/settler/refund_gate.go \
  '&& !s.rules.Load().resendRefunds' '&& false'
mutant "a customer's queued sales do not count against their cap" $core/offline/offline.go \
  'case x.customer+amount >' 'case amount >'
mutant "a loss does not count against the caps" $core/offline/offline.go \
  'lost > 0 && s.Outcome' 'lost < 0 && s.Outcome'
mutant "a broken code leaves the customer before on the lane" $core/lane/lane.go \
  'if why.Code != sale.ReasonNotFanCash {' 'if false {'
mutant "a customer who has just paid is put on the lane" $core/lane/payments.go \
  'return p.sale' 'return ""'
mutant "a stranger's words count as Fanatics' verdict" redeem/fanatics/refusals.go \
  'i >= 0 && theirs {' 'i >= 0 {'
mutant "any refusal ends a debt" $core/sale/reason.go \
  'return SpecOf(code).OurFault' 'return SpecOf(code).OurFault && code != ReasonExchangeRefused && code != ReasonNoVerdict'
mutant "a 2xx is a success whatever its body says" redeem/fanatics/loyalty.go \
  'if !reply.ok() {' 'if reply.status/100 != 2 {'
mutant "another copy's capture is claimed at our own amount" $core/sale/result.go \
  '|| !balanceShowsIt)' '|| false && !balanceShowsIt)'
mutant "a clone settles the sales that it brought along" internal/kiosk/journal/owner.go \
  'sale.Foreign = sale.Seq' 'sale.Foreign = false && sale.Seq'
mutant "wallet: our own hold makes a sale short" $core/sale/hold_amount.go \
  'if held > 0 && amount < ToCollect(s) {' 'if false && held > 0 {'
mutant "wallet: offline, our own hold makes a sale partial" $core/offline/offline.go \
  's.Seen == nil && x.customerHeld > 0:' 'false:'
mutant "wallet: a hold that was clearly refused is flagged" $core/sale/result.go \
  'hold.Contested = mayExist' 'hold.Contested = true'
mutant "refunds: all go at once while the way is in doubt" $core/settler/refund_gate.go \
  'g.inFlight == 0 ||' 'true ||'
mutant "refunds: no pause follows an unknown result" $core/settler/refund_gate.go \
  'return g.pauseLeft() == 0 &&' 'return true &&'
mutant "refunds: the balance is proof though another call explains it" $core/sale/refund_doubt.go \
  '&& byOthers < amount' '&& (byOthers < amount || true)'
mutant "refunds: any rise of the balance is proof" $core/sale/refund_doubt.go \
  'after-before == amount' 'after > before'
mutant "offline: a code is taken with less life than the outage has lasted" $core/offline/offline.go \
  'case !p.lasts(s, c, linkStatus.DownFor):' 'case false:'
mutant "lane: a resting phone pays again" $core/lane/showings.go \
  'case l.showings[customer].over:' 'case false:'
mutant "lane: a failed read at the till lets the customer on the lane pay" redeem/sell.go \
  '(req.FailedRead && req.ScanID == "")' 'false'

# The simulation seldom meets these, or cannot tell them from bad luck. A scenario arranges each.
package=redeem flags=(-test.failfast)
mutant "wallet: unwanted holds are not released first" $core/settler/worker_hold.go \
  'w.giveBackFirst(ctx)' ''
mutant "wallet: a balance from before our own refund is used" $core/settler/worker_hold.go \
  'stale := own.Returned > 0' 'stale := false'
mutant "wallet: a restart forgets stranded holds" redeem/kiosk.go \
  'Flagged: flagged,' ''
mutant "refunds: a rise after two minutes is proof" $core/settler/refund_check.go \
  'const evidenceWindow = 2 * time.Minute' 'const evidenceWindow = 4 * time.Minute'
mutant "refunds: the refusal of a resent refund proves that none was paid" $core/sale/result.go \
  ' || e.Refunds[r.Task.Index].Resends > 0' ''
mutant "refunds: a bare ok also ends a capture" redeem/fanatics/loyalty.go \
  'needsNoID := move.Op == redeem.OpVoid ||' 'needsNoID := move.Op != redeem.OpAuth ||'
mutant "a stop cuts a slow money call short" $core/link/calls.go \
  'moneyCloseGrace = 25 * time.Second' 'moneyCloseGrace = closeGrace'
mutant "the balance of a customer whom a code only claims is used" $core/link/early_lookup.go \
  'if !strings.EqualFold(string(a.Fan), string(claimed)) {' 'if false && strings.EqualFold(string(a.Fan), string(claimed)) {'
mutant "the offer up to a cap stands after another customer has scanned" redeem/sell.go \
  'onLane.Customer != v.Customer' 'false'

package=internal/hub/server flags=(-test.short -test.run Revision)
mutant "dialogs: a change is made to a sale that is not as it was shown" $core/sale/revision.go \
  'if allowed || errors.Is' 'if allowed || err == nil || errors.Is'
mutant "dialogs: the books are closed again by a manager who saw the same preview" $core/daybook/close.go \
  'r.Shown != "" &&' 'false &&'

hub=internal/hub/venue
at_a_venue() { package=test/simulation flags=(-test.run 'TestVenue$' -test.parallel 1 -sales 4000 -disaster "$1"); }
at_a_venue "no disaster"
mutant "hub: a joined lane sends its own refunds" internal/kiosk/hubclient/hubclient.go \
  '!c.Joined() || merge.LaneCallsNext(' '!c.Joined() || !s.Taken || merge.LaneCallsNext('
mutant "away: a lane refunds a cancellation though its hub is there" $core/merge/owner.go \
  '(hubIsAway ||' '(true ||'
mutant "away: a crossing is not flagged" $core/sale/concern.go \
  'tooMuch > 0 &&' 'false &&'
mutant "away: a mistyped return is shown nowhere" $hub/unmatched.go \
  'if !req.Late ||' 'if true ||'
mutant "keys: a renamed lane disowns its sales" internal/kiosk/journal/owner.go \
  '(!joined && differ' '(differ'
mutant "keys: a test sale is booked" $hub/own_money.go \
  'case cmp.Or(s.Service.Mode, hub.Mode) != hub.Mode:' 'case false:'
mutant "keys: a sale's calls follow the config's test mode" $core/sale/plan.go \
  ', Mode: s.Service.Mode}' '}'
mutant "hub: the venue has no cap" $core/offline/venue.go \
  'case v.Total+amount > v.MaxVenue:' 'case false:'
mutant "hub: a customer has a cap at each lane" $core/offline/venue.go \
  'case v.Customer+amount > v.MaxCustomer:' 'case false:'
mutant "hub: a lane that is alone gets its allowance for each sale" $core/offline/venue.go \
  'room := allowance - p.AtRiskAlone();' 'room := allowance;'
mutant "hub: the feed releases no reservation" $hub/reserve.go \
  'WHERE sale_id = $1 AND lane = $2`' 'WHERE sale_id = $1 AND lane = $2 AND reserved = 0`'
mutant "hub: a lane does not hear of its sales' refunds" $core/merge/merge.go \
  'range hubCopy.Refunds {' 'range hubCopy.Refunds[:0] {'
at_a_venue "lane retired"
mutant "hub: credentials die with their lane" $hub/feed.go \
  'sent.Credentials = change.Credentials.Hidden()' ''
at_a_venue "lane revoked"
mutant "hub: a revoked lane is still heard" $hub/members.go \
  'case m.state == Revoked:' 'case false:'
at_a_venue "lane rejoined"
mutant "keys: a lane with a new key does not inherit its sales" $hub/inherit.go \
  'if err != nil || inUse ||' 'if true || inUse ||'
at_a_venue "lane moved"
mutant "keys: retire does not take over the sales of a lane that has left" $hub/retire.go \
  'SET gone = 0 WHERE' 'SET gone = gone WHERE'
at_a_venue "lane moved by force"
mutant "keys: a hub books another site's sales" $hub/own_money.go \
  'case site == hubSite && service' 'case service'
at_a_venue "lane copied to make a new one"
mutant "keys: a copied disk keeps the sales that it uploads first" $hub/inherit.go \
  'return r.revision == 0' 'return false'

# These take a coincidence that the simulation seldom meets, or a part that it
# lacks: a lane that lies. The venue's scenarios arrange each.
package=$hub flags=(-test.run ./sqlite -test.failfast)
mutant "hub: once restored, it grants room before it knows the queue" $hub/reserve.go \
  'if t.restoredAt != 0 {' 'if false {'
mutant "hub: once restored, it sends the refunds that it may have paid" $core/merge/refunds.go \
  'closeUnsent(e, i, sale.CallUnprovable)' 'e.Refunds[i].Call.State = sale.CallUnsent'
mutant "hub: a lane makes a second hold without permission" internal/kiosk/hubclient/hubclient.go \
  $'s *sale.Sale) error {\n\tif !c.Joined() {' $'s *sale.Sale) error {\n\tif true {'
mutant "hub: it makes a second hold for a retired lane's sale" $hub/calls.go \
  'len(s.Holds) > r.lastHold' 'len(s.Holds) > r.lastHold+99'
mutant "hub: a lane can change another's sales" $hub/feed.go \
  'case r.lane != from.lane, r.branch == branch' 'case r.branch == branch'
mutant "hub: a process makes calls for a sale that it has lost" $hub/calls.go \
  'c.v.process' 'r.worker'
mutant "hub: a process that gets a sale back repeats another's refund" $core/settler/worker_call.go \
  ' || w.s.mustWithhold(e.Sale, t)' ''
mutant "hub: a lane does not hear what its clone has captured" $hub/feed.go \
  'next.Taken && isNewsTo' 'false && isNewsTo'
mutant "hub: a fork is not noticed" internal/kiosk/hubclient/feed.go \
  'if !ours {' 'if !ours && false {'
mutant "hub: a lane does not ask about the holds of other lanes" internal/kiosk/hubclient/hubclient.go \
  'return wallet, err == nil, nil' 'return sale.Wallet{}, false, nil'
mutant "hub: a void at a lane counts as proof of its refund" $core/settler/refund_check.go \
  'venue.MayReturn+venue.Returned-c.venueBefore.Returned' '0*venue.Returned'
mutant "hub: once restored, it repeats a resent refund" $core/merge/refunds.go \
  'case laneRefund.Era != era ||' 'case false ||'

# scenario NAME runs only the scenarios whose name holds NAME.
scenario() { flags=(-test.run "$1/sqlite" -test.failfast); }
scenario RefundsACancellationItself
mutant "away: a cancellation's refund waits for the hub" $core/merge/owner.go \
  '(hubIsAway ||' '(false ||'
scenario CrossedOneAtTheHub/both_cancel
mutant "away: a lane's refund of a cancellation is taken for the hub's" $core/merge/refunds.go \
  ' && r.SentByLane == theirs[i].SentByLane' ''
scenario TwoRefundsUnderOneKey/.
mutant "away: one of two refunds under one key disappears" $core/sale/sale.go \
  'return a.Key == b.Key && a.Amount == b.Amount && a.Reason == b.Reason' 'return a.Key == b.Key'
scenario TestAReturn
mutant "away: a return dies with its lane, though the hub has it" $hub/feed.go \
  'err == nil && standIn != nil' 'false'
mutant "away: a return is dropped because its sale's lane has left" $hub/returns.go \
  'if req.Late && sale.CodeOf(err)' 'if false && sale.CodeOf(err)'
scenario UnderANewKey
mutant "keys: retire does not ask an heir for what was passed over" $hub/retire.go \
  't.rewindHeirs(machine.lane)' 'error(nil)'
scenario ReplacedMachine
mutant "keys: a replaced machine refunds other lanes' sales" $hub/members.go \
  'if err == nil && from.replaced {' 'if false {'
scenario ThatMoved
mutant "keys: a lane takes its sales along to another venue's hub" internal/kiosk/hubclient/feed.go \
  'if from > former[change.Sale.Site].Revision {' 'if true || from > former[change.Sale.Site].Revision {'
exit "$survivors"
