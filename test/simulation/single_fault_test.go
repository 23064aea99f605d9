package simulation

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// A single fault needs a person only where neither Fanatics' answers nor the balance show where the money is.
func TestHowManySingleFaultsEndWithAPerson(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		harsh bool
		want  []string
	}{
		"kind":  {false, []string{"refund lose-request"}},
		"harsh": {true, []string{"auth late-502", "capture late-502", "refund lose-request"}},
	} {
		var got []string
		for _, call := range []string{"auth", "capture", "refund"} {
			for _, fault := range []sandbox.Fault{sandbox.LoseRequest, late502} {
				if endsWithAPerson(t, c.harsh, &failingCall{call: call, fault: fault}) {
					got = append(got, fmt.Sprint(call, " ", fault))
				}
			}
		}
		t.Logf("with the %s sandbox, %d of 6 single faults end with a person: %q", name, len(got), got)
		if !slices.Equal(got, c.want) {
			t.Errorf("with the %s sandbox, want %q", name, c.want)
		}
	}
}

// endsWithAPerson makes one sale on a calm lane, and refunds part of it if the fault is a refund's.
func endsWithAPerson(t *testing.T, harsh bool, failing *failingCall) (flagged bool) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(1, "", false)
		w.harsh, w.fanatics = harsh, sandbox.New(sandbox.Options{Harsh: harsh})
		w.faultRate, w.crashRate, w.faultsOn, w.failingCall = 0, 0, true, failing
		w.fans = []redeem.FanID{w.fanatics.AddCustomer(100 * redeem.Dollar)}
		c := &cashier{lane: w.lanes[0], rng: w.random("cashier")}
		c.resendRefunds = false

		power, powerOff := context.WithCancel(context.Background())
		w.machines.Go(func() { c.keepRunning(power) })
		time.Sleep(5 * time.Second)
		req := redeem.Request{Key: "sale", Amount: 20 * redeem.Dollar, Code: redeem.Secret(w.fanatics.Code(w.fans[0]))}
		sold := c.ringUp(req, w.fans[0])
		time.Sleep(time.Minute)
		c.ask(req, sold)
		if failing.call == "refund" {
			c.refundAmount(sold, redeem.RefundRequest{Key: "refund", Amount: 5 * redeem.Dollar})
		}
		time.Sleep(drainTime)
		powerOff()
		w.machines.Wait()

		w.judge()
		if failing.began.IsZero() || sold.approved != req.Amount || len(w.failures) > 0 {
			t.Errorf("%+v: %s was approved, and the judge says %q", *failing, sold.approved, w.failures)
		}
		flagged = w.anySale((*redeem.Sale).NeedsAttention)
	})
	return flagged
}
