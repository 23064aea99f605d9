package venue_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
)

// cutOffFromHub returns once the lane has noticed.
func (l *lane) cutOffFromHub() {
	l.lan.Set(unplugged)
	time.Sleep(15 * time.Second)
}

func TestALaneRefundsACancellationItselfWhileTheHubIsAway(t *testing.T) {
	shortScenario(t, harsh, func(r *rig) {
		l, fan := r.lane("1"), r.sandbox.AddCustomer(50*dollar)
		l.cutOffFromHub()
		mistake := l.sell(45*dollar, r.sandbox.Code(fan))
		time.Sleep(time.Second)
		must(l.Cancel(mistake.ID, "cashier"))
		equal(r, "the corrected sale", l.sell(15*dollar, r.sandbox.Code(fan)).Approved, 15*dollar)
		time.Sleep(time.Second)
		equal(r, "the balance", r.sandbox.Balance(fan), 35*dollar)
		r.heal()
		r.expectLedger(60*dollar, 45*dollar)
		r.expectConcerns(mistake.ID)
	})
}

func TestACancellationsRefundPassesAReturnThatWaitsForTheHub(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		id := l.sold(20 * dollar)
		l.cutOffFromHub()
		must(l.refund(id, "k", 5*dollar))
		must(l.Cancel(id, "cashier"))
		time.Sleep(time.Second)
		r.expectLedger(20*dollar, 15*dollar)
		r.heal()
		r.expectLedger(20*dollar, 20*dollar)
		r.expectConcerns(id)
	})
}

func TestALanesRefundThatCrossedOneAtTheHubIsFlagged(t *testing.T) {
	refund := func(r *rig, id sale.ID) { r.must(r.refundAtHub(id, "hub", 5*dollar)) }
	for name, c := range map[string]struct {
		behaviour sandbox.Options
		atHub     func(*rig, sale.ID)
		refunded  sale.Amount
		want      sale.ConcernKind
	}{
		"both are paid":         {harsh, refund, 25 * dollar, sale.ConcernRefundsCrossed},
		"the lane's is refused": {kind, refund, 5 * dollar, sale.ConcernRefundRefused},
		"both cancel":           {harsh, func(r *rig, id sale.ID) { must(r.hub.Cancel(r.t.Context(), id, "manager")) }, 40 * dollar, sale.ConcernRefundsCrossed},
		"the hub's is unsent": {harsh, func(r *rig, id sale.ID) {
			r.hub.internet.Set(unplugged)
			time.Sleep(11 * time.Second)
			refund(r, id)
		}, 20 * dollar, sale.ConcernRefundRefused},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, c.behaviour, func(r *rig) {
				l := r.lane("1")
				id := l.sold(20 * dollar)
				l.cutOffFromHub()
				c.atHub(r, id)
				time.Sleep(time.Second)
				must(l.Cancel(id, "cashier"))
				time.Sleep(time.Second)
				l.lan.Set(sandbox.NoFault)
				time.Sleep(10 * time.Second)
				r.heal()
				r.expectLedger(20*dollar, c.refunded)
				r.expectConcerns(id, c.want)
				must(r.hub.Resolve(r.t.Context(), id, sale.Resolution{By: "manager", Note: "seen"}))
			})
		})
	}
}

func (r *rig) needingAttention() (ids []sale.ID) {
	for entry, err := range r.books().Sales(r.t.Context(), books.Selection{NeedsAttention: true}, books.Order{}) {
		r.must(err)
		ids = append(ids, entry.Sale.ID)
	}
	return ids
}

func TestAReturnWithAMistypedIDIsUnverifiedAndThenNeedsAttentionAtTheHub(t *testing.T) {
	shortScenario(t, harsh, func(r *rig) {
		const mistyped = "S9-AAAAAAAA"
		l := r.lane("1")
		l.cutOffFromHub()
		shown := books.Show(new(must(l.refund(mistyped, "k", 5*dollar))))
		equal(r, "unverified", shown.Refunds[0].Unverified, true)
		r.heal()
		equal(r, "what needs attention", r.needingAttention()[0], mistyped)
		r.expectConcerns(mistyped, sale.ConcernRefundRefused)
		r.expectRefusal(errOf(l.refund(mistyped, "other", dollar)), sale.ReasonNoSuchSale, "")
		must(r.hub.Resolve(r.t.Context(), mistyped, sale.Resolution{By: "manager", Note: "refunded the right sale"}))
		r.heal()
		equal(r, "the refunds that wait at the lane", l.hubClient.Status().RefundsWaiting, 0)
	})
}

func TestAReturnWhoseSaleArrivesLateIsPaidUnlessAManagerHasResolvedIt(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		maker, taker := r.lane("1"), r.lane("2")
		maker.cutOffFromHub()
		taker.cutOffFromHub()
		paid, resolved := maker.sold(20*dollar), maker.sold(10*dollar)
		must(taker.refund(paid, "a", 5*dollar))
		must(taker.refund(resolved, "b", dollar))
		taker.lan.Set(sandbox.NoFault)
		time.Sleep(10 * time.Second)
		equal(r, "the sales that need attention", len(r.needingAttention()), 2)
		taker.cutOffFromHub()
		must(r.hub.Resolve(r.t.Context(), resolved, sale.Resolution{By: "manager", Note: "paid in cash"}))
		maker.lan.Set(sandbox.NoFault)
		time.Sleep(10 * time.Second)
		r.heal()
		r.expectLedger(30*dollar, 5*dollar)
		equal(r, "the sales that need attention", len(r.needingAttention()), 0)
	})
}

func TestTwoRefundsUnderOneKeyAreBothKeptAndFlagged(t *testing.T) {
	for _, atOwnLane := range []bool{true, false} {
		t.Run(fmt.Sprint("at the sale's own lane: ", atOwnLane), func(t *testing.T) {
			scenario(t, harsh, func(r *rig) {
				maker, taker := r.lane("1"), r.lane("2")
				late := maker
				if !atOwnLane {
					late = r.lane("3")
				}
				id := maker.sold(20 * dollar)
				late.cutOffFromHub()
				must(late.refund(id, "k", 5*dollar))
				must(taker.refund(id, "k", 7*dollar))
				r.heal()
				r.expectLedger(20*dollar, 7*dollar)
				r.expectConcerns(id, sale.ConcernRefundRefused, sale.ConcernRefundClash)
				equal(r, "the refunds at the lane", len(must(maker.Sale(id)).Refunds), 2)
			})
		})
	}
}

func TestARefundNamesTheLaneThatTookItAndCountsAgainstTheLaneThatSold(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		maker, taker := r.lane("1"), r.lane("Returns")
		id := maker.sold(20 * dollar)
		must(taker.refund(id, "k", 5*dollar))
		r.heal()
		var last daybook.Movement
		for m, err := range r.books().Movements(r.t.Context(), books.Selection{Lanes: []string{"1"}}) {
			r.must(err)
			last = m
		}
		equal(r, "the movement's lanes", last.Lane+" "+last.ReturnLane, "1 Returns")
		namesTaker := func(step sale.Step) bool { return strings.Contains(step.Text, "at lane Returns") }
		equal(r, "that the history names it", slices.ContainsFunc(must(maker.Sale(id)).History, namesTaker), true)
	})
}

func TestAReturnWhoseSaleArrivesLateIsPaidThoughTheLaneThatTookItHasDied(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		maker, taker := r.lane("1"), r.lane("2")
		maker.cutOffFromHub()
		taker.cutOffFromHub()
		id := maker.sold(20 * dollar)
		must(taker.refund(id, "k", 5*dollar))
		taker.lan.Set(sandbox.NoFault)
		time.Sleep(10 * time.Second)
		taker.stop()
		r.heal()
		r.expectLedger(20*dollar, 5*dollar)
		r.expectConcerns(id)
	})
}

func TestAReturnThatWaitedWhileItsSalesLaneLeftNeedsAttention(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		maker, taker := r.lane("1"), r.lane("2")
		id := maker.sold(20 * dollar)
		taker.cutOffFromHub()
		must(taker.refund(id, "k", 5*dollar))
		must(maker.hubClient.Leave(r.t.Context(), false))
		r.heal()
		r.expectLedger(20*dollar, 0)
		r.expectConcerns(id, sale.ConcernRefundRefused)
	})
}

func TestAMistypedReturnDoesNotKeepARestoredHubWaiting(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		const mistyped = "S9-AAAAAAAA"
		l := r.lane("1")
		restore := r.backUp()
		l.cutOffFromHub()
		must(l.refund(mistyped, "k", 5*dollar))
		r.heal()
		restore(true)
		r.startHub()
		r.heal()
		equal(r, "the lanes that the hub waits for", len(r.status().Awaited), 0)
		r.expectConcerns(mistyped, sale.ConcernRefundRefused)
	})
}
