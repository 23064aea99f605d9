package venue_test

import (
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/standin/sandbox"
)

func TestOnlyAPersonRetiresALaneAndTheHubThenCollects(t *testing.T) {
	shortScenario(t, harsh, func(r *rig) {
		l := r.lane("1")
		goOffline(l)
		l.sold(20 * dollar)
		equal(r, "the queue on the board", must(r.hub.Lanes(r.t.Context()))[0].Status.Queued, 1)
		cancelled := l.sold(10 * dollar)
		l.lan.Set(unplugged)
		must(l.Cancel(cancelled, "cashier"))
		l.stop()
		time.Sleep(2 * time.Minute)
		equal(r, "the sales listed", len(must(r.hub.Retire(r.t.Context(), "1", "manager", false)).Sales), 2)
		equal(r, "silence", must(r.hub.Lanes(r.t.Context()))[0].Silent, true)
		time.Sleep(5 * time.Second)
		r.expectLedger(0, 0)
		equal(r, "the state", r.retire("1").Lane.State, venue.Retired)
		time.Sleep(5 * time.Second)
		r.expectLedger(30*dollar, 0)

		l.start()
		r.heal()
		r.expectLedger(30*dollar, 10*dollar) // the cancellation that the hub had missed
		equal(r, "the state", must(r.hub.Lanes(r.t.Context()))[0].State, venue.Active)
		equal(r, "the lane's queue", l.Status().Queued, 0)
		r.expectRefusal(errOf(r.hub.Retire(r.t.Context(), "2", "", true)), "lane_not_found", `"2"`)
	})
}

func TestASaleThatTheHubCannotSettleStaysFlaggedWhileItsLaneSpeaks(t *testing.T) {
	scenario(t, sandbox.Options{Harsh: true, AssertionLifetime: 2 * time.Minute}, func(r *rig) {
		l := r.lane("1")
		goOffline(l)
		id := l.sold(20 * dollar)
		time.Sleep(2 * time.Minute) // its code dies, and a harsh Fanatics never says so
		r.retire("1")
		time.Sleep(30 * time.Second)
		for range 20 {
			r.expectConcerns(id, sale.ConcernBlocked)
			time.Sleep(time.Second)
		}
	})
}

func TestALaneThatWasOnlyCutOffAndItsHubChargeOnce(t *testing.T) {
	for name, behaviour := range map[string]sandbox.Options{"kind": kind, "harsh": harsh} {
		for _, lead := range []time.Duration{0, 100 * time.Millisecond, 20 * time.Second, -20 * time.Second} {
			t.Run(name+lead.String(), func(t *testing.T) {
				scenario(t, behaviour, func(r *rig) {
					l := r.lane("1")
					goOffline(l)
					id := l.sold(20 * dollar)
					l.lan.Set(unplugged)
					time.AfterFunc(max(0, -lead), func() { l.internet.Set(sandbox.NoFault); _ = l.Sync(r.t.Context(), "") })
					time.Sleep(max(0, lead))
					r.retire("1")
					time.Sleep(30 * time.Second)
					r.heal()
					r.expectLedger(20*dollar, 0)
					equal(r, "the holds", len(r.sandbox.Ledger()), 1)
					if lead.Abs() > time.Second {
						equal(r, "what the hub has as captured", r.atHub(id).Captured(), 20*dollar)
					}
				})
			})
		}
	}
}

// queueSaleWhoseHoldExpires queues a sale whose first hold expires before it is captured.
func queueSaleWhoseHoldExpires(r *rig) (*lane, sale.ID) {
	l := r.lane("1")
	l.internet.Plan("capture", unplugged, unplugged, unplugged)
	s := l.sell(20*dollar, r.code(50*dollar))
	l.internet.Set(unplugged)
	time.Sleep(time.Minute)
	return l, s.ID
}

var shortHolds = sandbox.Options{HoldLifetime: 30 * time.Second}

func TestASecondHoldNeedsTheHubsPermission(t *testing.T) {
	scenario(t, shortHolds, func(r *rig) {
		l, id := queueSaleWhoseHoldExpires(r)
		l.lan.Set(unplugged)
		l.internet.Set(sandbox.NoFault)
		time.Sleep(time.Minute)
		equal(r, "the holds without permission", len(r.sandbox.Ledger()), 1)
		r.heal()
		equal(r, "the holds", len(r.sandbox.Ledger()), 2)
		equal(r, "what was captured", r.atHub(id).Captured(), 20*dollar)
	})
}

func TestTheHubNeverMakesASecondHold(t *testing.T) {
	scenario(t, shortHolds, func(r *rig) {
		l, id := queueSaleWhoseHoldExpires(r)
		l.lan.Set(unplugged)
		r.retire("1")
		time.Sleep(10 * time.Second)
		r.heal()
		equal(r, "the holds", len(r.sandbox.Ledger()), 1)
		r.expectConcerns(id, sale.ConcernUncollected)
	})
}

func TestASaleWhoseOutcomeNeverArrivedIsHeldUntilItsLaneReturns(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		l.internet.Set(sandbox.Hang)
		time.AfterFunc(time.Second, func() { l.lan.Plan("feed", unplugged, unplugged, unplugged, unplugged, unplugged, unplugged) })
		s := l.sell(20*dollar, r.code(50*dollar))
		l.stop()
		equal(r, "what is reserved", r.retire("1").Reserved, 20*dollar)
		r.expectConcerns(s.ID, sale.ConcernRestored)
		equal(r, "the exposure", r.status().Exposure.Total(), 20*dollar)
		l.start()
		r.heal()
		r.expectConcerns(s.ID)
		r.expectLedger(20*dollar, 0)
	})
}
