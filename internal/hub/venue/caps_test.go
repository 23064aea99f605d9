package venue_test

import (
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
)

func TestAHungHubAddsNothingOnlineAndAtMost300msOffline(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		took := func(want sale.Outcome) time.Duration {
			began := time.Now()
			equal(r, "the outcome", l.sell(10*dollar, r.code(50*dollar)).Outcome, want)
			return time.Since(began)
		}
		usual := took(sale.Approved)
		l.lan.Set(sandbox.Hang)
		equal(r, "an online sale's wait", took(sale.Approved), usual)
		goOffline(l)
		if wait := took(sale.AcceptedOffline); wait > 300*time.Millisecond {
			r.t.Fatalf("an offline sale waited %v", wait)
		}
		time.Sleep(time.Minute) // for the calls that hang to time out
	})
}

func TestOneCodeAtManyLanesGetsOnlyWhatTheCapAllows(t *testing.T) {
	shortScenario(t, kind, func(r *rig) {
		lanes := []*lane{r.lane("1"), r.lane("2"), r.lane("3"), r.lane("4")}
		goOffline(lanes...)
		for balance, want := range map[sale.Amount]sale.Amount{500 * dollar: 40 * dollar, 33 * dollar: 33 * dollar} {
			code := r.code(balance)
			var selling sync.WaitGroup
			var approved atomic.Int64
			for _, l := range lanes {
				selling.Go(func() { approved.Add(int64(l.sell(20*dollar, code).Approved)) })
			}
			selling.Wait()
			equal(r, "what the code got", sale.Amount(approved.Load()), want)
		}
	})
}

func TestTheVenuesCapHoldsUntilTheFeedReleasesIt(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		goOffline(a, b)
		for range 4 {
			a.sold(25 * dollar)
		}
		a.lan.Set(unplugged)
		a.internet.Set(sandbox.NoFault)
		time.Sleep(2 * time.Minute)
		r.expectLedger(100*dollar, 0)
		r.expectDecline(b.sell(dollar, r.code(dollar)), sale.ReasonOfflineVenueCap)
		a.lan.Set(sandbox.NoFault)
		time.Sleep(10 * time.Second)
		b.sold(25 * dollar)
		equal(r, "the exposure", r.status().Exposure.Total(), 25*dollar)
	})
}

func TestABalanceSeenAtOneLaneCountsAtAnother(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		goOffline(b)
		code := r.code(30 * dollar)
		a.sell(22*dollar, code)
		time.Sleep(2 * time.Second)
		equal(r, "what the old code still pays", b.sell(20*dollar, code).Approved, 8*dollar)
	})
}

func TestALossCountsAgainstTheVenueUntilItIsResolved(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		goOffline(l)
		fan := r.sandbox.AddCustomer(20 * dollar)
		s := l.sell(20*dollar, r.sandbox.Code(fan))
		r.sandbox.SetBalance(fan, 0)
		r.heal()
		equal(r, "the loss", r.status().Exposure.Lost, 20*dollar)
		must(r.hub.Resolve(r.t.Context(), s.ID, sale.Resolution{By: "manager", Note: "booked"}))
		time.Sleep(time.Second)
		equal(r, "the loss at the hub", r.status().Exposure.Lost, 0)
		equal(r, "the loss at the lane", l.Status().OfflineLost, 0)
	})
}

func TestALaneAloneKeepsTheHubsCapsAndOneAllowance(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		l.lan.Set(unplugged)
		l.stop()
		l.start()
		goOffline(l)
		l.sold(25 * dollar) // the lane's own config allows 5.00
		r.expectDecline(l.sell(6*dollar, r.code(6*dollar)), sale.ReasonOfflineAloneCap)
		l.lan.Set(sandbox.NoFault)
		time.Sleep(10 * time.Second)
		equal(r, "the exposure", r.status().Exposure.Total(), 25*dollar)
		l.sold(6 * dollar)
		l.lan.Set(unplugged)
		r.expectDecline(l.sell(6*dollar, r.code(6*dollar)), sale.ReasonOfflineAloneCap)
	})
}

func TestANoIsFinalThoughTheHubFallsSilent(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		goOffline(a)
		for range 4 {
			a.sold(25 * dollar)
		}
		b.internet.Set(sandbox.Hang)
		time.AfterFunc(4*time.Second, func() { b.lan.Set(unplugged) })
		r.expectDecline(b.sell(10*dollar, r.code(10*dollar)), sale.ReasonOfflineVenueCap)
		equal(r, "how often the hub was asked", b.lan.Count("reserve"), 1)
	})
}

func TestAReservationWhoseAnswerWasLostIsReleased(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		l := r.lane("1")
		goOffline(l)
		l.lan.Plan("reserve", sandbox.LoseReply, sandbox.LoseReply)
		l.sold(20 * dollar)
		r.expectDecline(l.sell(20*dollar, r.code(20*dollar)), sale.ReasonOfflineAloneCap)
		time.Sleep(time.Second)
		equal(r, "the exposure", r.status().Exposure.Total(), 20*dollar)
	})
}
