package redeem_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// refundWith refunds part of a sale through one fault, and returns the sale once that is decided.
func (r *rig) refundWith(fault sandbox.Fault, sold redeem.Sale, amount redeem.Amount) redeem.Sale {
	r.Plan("refund", fault)
	r.must(errOf(r.Refund(sold.ID, refund(amount))))
	return r.settled(sold)
}

func TestThreeSecondsOf503CostTwoRefundsOfTwenty(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		var sales []redeem.Sale
		for range 20 {
			sales = append(sales, r.settled(r.sell(2*dollar, r.code(9*dollar))))
		}
		r.refundWith(sandbox.NoFault, sales[0], dollar) // an earlier success must not let them all go at once
		r.goOffline()
		for _, s := range sales {
			r.must(errOf(r.Refund(s.ID, refund(dollar))))
		}
		var first time.Time
		r.Insert(func(call string, _ *http.Request) *http.Response {
			var fails bool
			r.with(func() {
				if call == "refund" && first.IsZero() {
					first = time.Now()
				}
				fails = call == "refund" && time.Since(first) < 3*time.Second
			})
			if fails {
				return response(http.StatusServiceUnavailable, "")
			}
			return nil
		})
		r.goOnline()
		equal(r, "what was refunded", r.sandbox.Ledger().Totals().Refunded, (1+18)*dollar)
	})
}

func TestThePauseBetweenDoubtfulRefundsDoubles(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		sold := r.settled(r.sell(20*dollar, r.code(30*dollar)))
		var sent []time.Time
		r.Insert(func(call string, _ *http.Request) *http.Response {
			if call != "refund" {
				return nil
			}
			r.with(func() { sent = append(sent, time.Now()) })
			return response(http.StatusBadGateway, "")
		})
		for range 4 {
			r.must(errOf(r.Refund(sold.ID, refund(dollar))))
		}
		r.settled(sold)
		for i, want := range []time.Duration{2 * time.Second, 4 * time.Second, 8 * time.Second} {
			equal(r, "the pause", sent[i+1].Sub(sent[i]).Truncate(time.Second), want)
		}
	})
}

func TestTheBalanceProvesARefundWhoseReplyWasLost(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		sold := r.settled(r.sell(12*dollar, r.code(30*dollar)))
		r.refundWith(sandbox.NoFault, sold, 5*dollar) // an earlier refund of the same amount explains nothing
		sold = r.expect(r.refundWith(sandbox.FailAfter, sold, 5*dollar), redeem.Approved, redeem.SettlementCaptured)
		last := sold.History[len(sold.History)-1]
		if sold.Refunded() != 10*dollar || last.Kind != sale.StepRefundProven || !strings.Contains(last.Text, "from 23.00 to 28.00") {
			t.Errorf("refunded %s: %s", sold.Refunded(), last.Text)
		}
		equal(r, "the number of refund calls", r.Count("refund"), 2)
	})
}

func TestARiseOfTheBalanceCountsOnlyIfNothingElseExplainsIt(t *testing.T) {
	// Each case loses a refund of $5 on its way, and then the balance rises.
	for name, c := range map[string]struct {
		before, after func(r *rig, fan redeem.FanID, other redeem.Sale)
		proven        bool
	}{
		"it arrives a minute late": {after: rises(time.Minute, 5*dollar), proven: true},
		"too late":                 {after: rises(121*time.Second, 5*dollar)},
		"by a cent more":           {after: rises(time.Second, 5*dollar+redeem.Cent)},
		"after a restart":          {after: func(r *rig, fan redeem.FanID, s redeem.Sale) { r.restart(); rises(0, 5*dollar)(r, fan, s) }},
		"by another refund":        {after: func(r *rig, _ redeem.FanID, s redeem.Sale) { r.refundWith(sandbox.NoFault, s, 5*dollar) }},
		"by another doubtful one":  {after: func(r *rig, _ redeem.FanID, s redeem.Sale) { r.refundWith(sandbox.FailAfter, s, 5*dollar) }},
		"by a hold of ours expiring": {before: func(r *rig, fan redeem.FanID, _ redeem.Sale) {
			r.sandbox.SetBalance(fan, 9*dollar)
			r.strandAHold(5*dollar, r.sandbox.Code(fan))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, sandbox.Options{HoldLifetime: time.Minute}, func(r *rig) {
				r.opts.Retention = time.Hour // skips the audit, since this test moves the balance by hand
				fan, code := r.customer(30 * dollar)
				sold, other := r.settled(r.sell(6*dollar, code)), r.settled(r.sell(6*dollar, code))
				if c.before != nil {
					c.before(r, fan, other)
				}
				inReview := r.expect(r.refundWith(sandbox.LoseRequest, sold, 5*dollar), redeem.Approved, redeem.SettlementReview, redeem.ConcernRefundUnknown)
				before := inReview.Refunds[0].BalanceBefore.Balance
				equal(r, "the balance after it", inReview.Refunds[0].BalanceAfter.Balance, before)
				if c.after != nil {
					c.after(r, fan, other)
				}
				time.Sleep(3 * time.Minute)
				equal(r, "the rise of the balance", (r.sandbox.Balance(fan) - before).String()[:3], "5.0")
				equal(r, "whether the refund counts as paid", new(r.settled(sold)).Refunded() > 0, c.proven)
			})
		})
	}
}

func rises(after time.Duration, by redeem.Amount) func(*rig, redeem.FanID, redeem.Sale) {
	return func(r *rig, fan redeem.FanID, _ redeem.Sale) {
		time.Sleep(after)
		r.sandbox.SetBalance(fan, r.sandbox.Balance(fan)+by)
	}
}

func TestRetrySendsADoubtfulRefundAgainUnderItsReference(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		sold := r.refundWith(sandbox.LoseRequest, r.settled(r.sell(12*dollar, r.code(30*dollar))), 12*dollar)
		reference := sold.Refunds[0].Call.Reference
		r.must(errOf(r.Retry(sold.ID, "Manager 1")))
		again, err := r.Retry(sold.ID, "Manager 1")
		r.must(err)
		equal(r, "whether a repeated retry is only a replay", again.Replayed, true)
		sold = r.expect(sold, redeem.Approved, redeem.SettlementRefunded)
		equal(r, "the reference", sold.Refunds[0].Call.Reference, reference)
		equal(r, "whether the history names the manager", slices.ContainsFunc(sold.History, func(s redeem.Step) bool {
			return s.Kind == sale.StepResendAsked && s.By == "Manager 1"
		}), true)
		r.expectRefusal(errOf(r.Retry(sold.ID, "Manager 1")), redeem.ReasonCannotRetry)
		r.expectPaid(0)
	})
}

func TestARefusalOfAResentRefundLeavesItInDoubt(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		sold := r.refundWith(sandbox.LoseRequest, r.settled(r.sell(12*dollar, r.code(30*dollar))), 12*dollar)
		r.answerWith(http.StatusBadRequest, `{"errors": [{"code": "AMOUNT_TOO_LARGE"}], "rc": "rc-1"}`, "refund")
		r.must(errOf(r.Retry(sold.ID, "Manager 1")))
		r.expect(sold, redeem.Approved, redeem.SettlementReview, redeem.ConcernRefundUnknown) // the first may have been paid
	})
}

func TestResultOKWithoutAnIDEndsAVoidOrARefundButNoCapture(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.opts.Retention = time.Hour // skips the audit, since these answers do not come from the ledger
		paid := r.settled(r.sell(12*dollar, r.code(30*dollar)))
		r.answerWith(http.StatusOK, `{"result": "ok"}`, "capture", "void", "refund")
		r.expect(r.refundWith(sandbox.NoFault, paid, 12*dollar), redeem.Approved, redeem.SettlementRefunded)

		held := r.sell(12*dollar, r.code(30*dollar))
		time.Sleep(time.Second)
		held, err := r.Cancel(held.ID, "")
		r.must(err)
		equal(r, "what counts as captured", held.Captured(), 0)
		r.expect(held, redeem.Cancelled, redeem.SettlementVoided)
	})
}
