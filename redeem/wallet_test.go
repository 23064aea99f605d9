package redeem_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// These tests have a customer with $30 whose money is partly under one of our own holds.

// strandAHold leaves a hold that the kiosk never learns the id of: its reply is a 502, and
// the repeat is refused as a duplicate without an id. The sale is then declined, if
// the hold leaves too little for it.
func (r *rig) strandAHold(amount redeem.Amount, code string) redeem.Sale {
	r.Plan("auth", sandbox.FailAfter)
	auths := 0
	r.Insert(func(call string, _ *http.Request) *http.Response {
		if call != "auth" {
			return nil
		}
		auths++
		if auths == 2 {
			return response(http.StatusConflict, `{"errors": [{"code": "DUPLICATE_REFERENCE"}], "rc": "rc-1"}`)
		}
		return nil
	})
	defer r.Insert(nil)
	return r.settled(r.sell(amount, code))
}

// cancelDuringAnOutage has the link drop during a hold, whose sale the cashier then cancels.
func (r *rig) cancelDuringAnOutage(amount redeem.Amount, code string) redeem.Sale {
	r.Insert(func(call string, _ *http.Request) *http.Response {
		if call == "auth" {
			r.Set(unplugged)
		}
		return nil
	})
	cancelled := r.sell(amount, code)
	r.Insert(nil)
	r.must(errOf(r.Cancel(cancelled.ID, "")))
	time.Sleep(time.Minute) // its retries back off, so that a new sale is the first in the queue
	return cancelled
}

func TestAnUnwantedHoldIsReleasedBeforeAQueuedSaleIsCollected(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		code := r.code(30 * dollar)
		cancelled := r.cancelDuringAnOutage(24*dollar, code)
		queued := r.sell(20*dollar, code)
		r.goOnline()
		r.expect(cancelled, redeem.Cancelled, redeem.SettlementVoided)
		r.expect(queued, redeem.AcceptedOffline, redeem.SettlementCaptured)
		r.expectPaid(20 * dollar)
	})
}

func TestAQueuedSaleWaitsForAStrandedHoldToExpire(t *testing.T) {
	for name, bank := range map[string]sandbox.Options{"lookups leave holds out": kind, "lookups count them": harsh} {
		t.Run(name, func(t *testing.T) {
			bank.HoldLifetime = 3 * time.Hour
			scenario(t, bank, func(r *rig) {
				code := r.code(30 * dollar)
				if bank.Harsh {
					r.cancelDuringAnOutage(24*dollar, code)
				} else {
					r.strandAHold(24*dollar, code)
					r.goOffline()
				}
				queued := r.sell(20*dollar, code)
				r.goOnline()
				r.restart()
				time.Sleep(2 * time.Hour)
				waiting, err := r.Sale(queued.ID)
				r.must(err)
				equal(r, "what is captured or lost while the hold stands", waiting.Captured()+waiting.Uncollected(), 0)
				equal(r, "whether the manager is shown the wait", waiting.NeedsAttention(), true)
				time.Sleep(70 * time.Minute)
				r.expect(queued, redeem.AcceptedOffline, redeem.SettlementCaptured)
				r.expectPaid(20 * dollar)
			})
		})
	}
}

func TestALiveSaleThatOurOwnHoldMakesShortIsDeclinedWhole(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		code := r.code(30 * dollar)
		first := r.strandAHold(20*dollar, code)
		r.expectDecline(first, sale.ReasonOwnHold)
		equal(r, "whether the cashier is told the hold", strings.Contains(first.Reason.Message, "$20.00"), true)
		r.restart()
		r.expectDecline(r.sell(15*dollar, code), sale.ReasonOwnHold)
		r.expect(r.sell(4*dollar, code), redeem.Approved, redeem.SettlementCaptured) // the rest is free to spend

		// Once a manager has dealt with the hold, a short balance is taken at its word.
		r.must(errOf(r.Resolve(first.ID, resolution(redeem.FoundNothing, ""))))
		equal(r, "the partial approval", r.sell(15*dollar, code).Approved, 6*dollar)
	})
}

func TestAStartWithAWrongClockForgetsNoHold(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		fan, code := r.customer(30 * dollar)
		r.strandAHold(20*dollar, code)
		r.with(func() { r.clockOffset = 1000 * time.Hour })
		r.restart()
		r.expectDecline(r.sell(15*dollar, code), sale.ReasonOwnHold)
		r.goOffline()
		r.expectDecline(r.sell(15*dollar, r.sandbox.Code(fan)), sale.ReasonOwnHold)
	})
}

// strandAHoldAtAHarshFanatics leaves $20 of the customer's money under a hold that the kiosk cannot void.
func (r *rig) strandAHoldAtAHarshFanatics(code string) {
	r.Plan("auth", sandbox.FailAfter)
	r.expectDecline(r.settled(r.sell(20*dollar, code)), sale.ReasonOwnHold)
}

func TestARefusedHoldNamesOurOwnThoughTheLinkThenDrops(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		code := r.code(30 * dollar)
		r.strandAHoldAtAHarshFanatics(code)
		var customersToken string
		r.Insert(func(call string, req *http.Request) *http.Response {
			var fails bool
			r.with(func() {
				if call == "auth" {
					customersToken = req.Header.Get("Authorization")
				}
				fails = call == "lookup" && req.Header.Get("Authorization") == customersToken
			})
			if fails {
				return response(http.StatusServiceUnavailable, "")
			}
			return nil
		})
		r.expectDecline(r.sell(15*dollar, code), sale.ReasonOwnHold)
	})
}

func TestARefusedHoldNamesOurOwnWhileAnotherSaleAwaitsItsCapture(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		fan, code := r.customer(30 * dollar)
		r.strandAHoldAtAHarshFanatics(code)
		r.sandbox.SetBalance(fan, 30*dollar) // beside the hold
		end := r.answerWith(http.StatusServiceUnavailable, "", "capture")
		paid := r.sell(20*dollar, code)
		r.expectDecline(r.sell(15*dollar, code), sale.ReasonOwnHold)
		end()
		r.expect(paid, redeem.Approved, redeem.SettlementCaptured)
	})
}

func TestALiveSaleReleasesTheCustomersUnwantedHoldFirst(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		code := r.code(30 * dollar)
		r.Plan("capture", sandbox.Throttle)
		r.Plan("void", sandbox.LoseRequest)
		wrong := r.sell(24*dollar, code)
		r.must(errOf(r.Cancel(wrong.ID, "")))
		time.Sleep(600 * time.Millisecond)
		right := r.sell(20*dollar, code)
		equal(r, "the approval", right.Approved, 20*dollar)
		r.expect(right, redeem.Approved, redeem.SettlementCaptured)
	})
}

func TestABalanceFromBeforeOurRefundIsReadAgain(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		code := r.code(30 * dollar)
		wrong := r.settled(r.sell(24*dollar, code))
		time.Sleep(2 * time.Minute)
		customer, err := r.Scan(r.t.Context(), code)
		r.must(err)
		equal(r, "the scan's balance", *customer.Balance, 6*dollar)
		r.must(errOf(r.Cancel(wrong.ID, "")))
		r.settled(wrong)
		equal(r, "the approval", r.sell(20*dollar, "").Approved, 20*dollar)
	})
}

func TestOfflineOurOwnHoldNeverMakesASalePartial(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		fan, code := r.customer(30 * dollar)
		r.strandAHold(20*dollar, code)
		r.goOffline()
		r.expectDecline(r.sell(15*dollar, r.sandbox.Code(fan)), sale.ReasonOwnHold) // this code shows $10
		equal(r, "the acceptance with the older code", r.sell(15*dollar, code).Approved, 15*dollar)
	})
}

func TestOfflineSalesStopOnceTheOutageIsLongerThanACodesLife(t *testing.T) {
	scenario(t, sandbox.Options{AssertionLifetime: 5 * time.Minute}, func(r *rig) {
		r.goOffline()
		old := r.code(30 * dollar)
		time.Sleep(3 * time.Minute)
		r.expectDecline(r.sell(dollar, old), sale.ReasonOfflineCodeTooShort)
		equal(r, "the outcome for a new code", r.sell(dollar, r.code(30*dollar)).Outcome, redeem.AcceptedOffline)
		time.Sleep(2*time.Minute + 10*time.Second)
		r.expectDecline(r.sell(dollar, r.code(30*dollar)), sale.ReasonOfflineCodeTooShort)
		equal(r, "why the status says that offline sales have stopped", r.Status().OfflineClosed.Code, sale.ReasonOfflineCodeTooShort)
	})
}

func TestAClockThatIsSlightlyBehindGivesACodeNoLongerLife(t *testing.T) {
	scenario(t, sandbox.Options{AssertionLifetime: 5 * time.Minute}, func(r *rig) {
		r.with(func() { r.clockOffset = -100 * time.Second })
		r.goOffline()
		code := r.code(30 * dollar)
		time.Sleep(3 * time.Minute)
		r.expectDecline(r.sell(dollar, code), sale.ReasonOfflineCodeTooShort)
	})
}

func TestAStopWaitsForASlowCaptureButNotForEver(t *testing.T) {
	for delay, want := range map[time.Duration]redeem.Settlement{8 * time.Second: redeem.SettlementCaptured, time.Minute: redeem.SettlementPending} {
		t.Run(delay.String(), func(t *testing.T) {
			scenario(t, harsh, func(r *rig) {
				r.Insert(func(call string, _ *http.Request) *http.Response {
					if call == "auth" {
						r.SetLatency(delay) // from the next call on
					}
					return nil
				})
				sold := r.sell(5*dollar, r.code(30*dollar))
				time.Sleep(time.Second)
				began := time.Now()
				r.stop()
				equal(r, "whether the stop took at most 25 s", time.Since(began) <= 25*time.Second, true)
				r.SetLatency(0)
				r.Set(unplugged)
				r.start()
				stored, err := r.Sale(sold.ID)
				r.must(err)
				equal(r, "the settlement", stored.Settlement(), want)
			})
		})
	}
}
