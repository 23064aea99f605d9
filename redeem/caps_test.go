package redeem_test

import (
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

func TestSlowRepliesCannotMakeOneCodeLoseMoreThanItsCap(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.SetLatency(3500 * time.Millisecond)
		fan := r.sandbox.AddCustomer(0)
		var lost redeem.Amount
		for range 6 {
			time.Sleep(10 * time.Second) // so that each code is newer than what the lane knows
			sale := r.settled(r.sell(25*dollar, r.sandbox.CodeWith(fan, 25*dollar, time.Hour)))
			lost += sale.Uncollected()
		}
		equal(r, "the loss", lost, 50*dollar)
	})
}

func TestALossCountsAgainstTheCapsUntilItIsResolvedOrOld(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.opts.Offline.LossWindow = 10 * time.Minute
		r.goOffline()
		lose := func() redeem.Sale {
			return r.sell(20*dollar, r.sandbox.CodeWith(r.sandbox.AddCustomer(0), 20*dollar, time.Hour))
		}
		resolved, _ := lose(), lose()
		r.goOnline()
		r.with(func() { r.clockOffset = 1000 * time.Hour })
		r.Set(unplugged)
		r.restart()
		equal(r, "the room, whatever the machine's clock says", r.Status().OfflineRoom, 60*dollar)
		r.must(errOf(r.Resolve(resolved.ID, resolution("", ""))))
		equal(r, "the room after one is resolved", r.Status().OfflineRoom, 80*dollar)
		r.goOnline()
		time.Sleep(10 * time.Minute)
		equal(r, "the room after the window", r.Status().OfflineRoom, 100*dollar)
	})
}

func TestAFlappingLinkDoesNotRestartTheOutageTimer(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.opts.Offline.MaxDuration = 10 * time.Minute
		r.restart()
		for range 3 {
			r.goOffline()
			time.Sleep(4 * time.Minute)
			r.goOnline()
			r.restart()
		}
		r.goOffline()
		r.expectDecline(r.sell(dollar, r.code(dollar)), redeem.ReasonOfflineTooLong)
		r.goOnline()
		time.Sleep(5 * time.Minute)
		r.goOffline()
		equal(r, "the outcome once the link has been steady", r.sell(dollar, r.code(dollar)).Outcome, redeem.AcceptedOffline)
	})
}

func TestOfflineTheLaneBelievesWhatItKnowsOverAnOlderCode(t *testing.T) {
	for name, empty := range map[string]func(r *rig, fan redeem.FanID, code string){
		"a sale": func(r *rig, _ redeem.FanID, code string) { r.settled(r.sell(20*dollar, code)) },
		"a queue": func(r *rig, _ redeem.FanID, code string) {
			r.goOffline()
			r.sell(10*dollar, code)
			r.sell(10*dollar, code)
			r.goOnline()
		},
		"a scan alone": func(r *rig, fan redeem.FanID, code string) { r.sandbox.SetBalance(fan, 0); r.scan(code) },
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, harsh, func(r *rig) {
				fan, code := r.customer(20 * dollar)
				empty(r, fan, code)
				r.restart()
				r.goOffline()
				r.expectDecline(r.sell(5*dollar, code), redeem.ReasonEmptyBalance)
				r.sandbox.SetBalance(fan, 20*dollar)
				equal(r, "the outcome with a newer code", r.sell(5*dollar, r.sandbox.Code(fan)).Outcome, redeem.AcceptedOffline)
			})
		})
	}
}

func TestASaleThatCannotBeTakenOfflineWaitsForASlowFanatics(t *testing.T) {
	for _, latency := range []time.Duration{1600 * time.Millisecond, 8 * time.Second} {
		t.Run(latency.String(), func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				r.SetLatency(latency)
				equal(r, "a small sale's outcome", r.sell(dollar, r.code(dollar)).Outcome, redeem.AcceptedOffline)
				sale := r.enter(request(40*dollar, r.code(40*dollar)))
				time.Sleep(3100 * time.Millisecond)
				equal(r, "the cashier is told that it is slow", r.Lane().Slow, true)
				r.expect(sale, redeem.Approved, redeem.SettlementCaptured)
			})
		})
	}
}

func TestSuchASaleWaitsNoLongerThanOneCallMay(t *testing.T) {
	for _, call := range []string{"lookup", "auth"} {
		t.Run(call, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				r.Plan(call, sandbox.Hang)
				entered := time.Now()
				r.expectDecline(r.sell(40*dollar, r.code(40*dollar)), redeem.ReasonOfflineSaleCap)
				equal(r, "the wait", time.Since(entered).Round(time.Second), 10*time.Second)
			})
		})
	}
}

func TestOneDateAheadInTheJournalDoesNotExpireGoodCodes(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.stop()
		r.Set(unplugged)
		r.with(func() { r.clockOffset = 72 * time.Hour })
		r.start()
		r.sell(dollar, r.code(dollar))
		r.stop()
		r.with(func() { r.clockOffset = 0 })
		r.start()
		sale := r.sell(dollar, r.code(dollar))
		equal(r, "the outcome", sale.Outcome, redeem.AcceptedOffline)
		equal(r, "the sale's date is true", time.Since(sale.CreatedAt).Abs() < time.Minute, true)
	})
}
