package redeem_test

import (
	"sync"
	"testing"
	"time"

	"fancash-kiosk/internal/base/caller"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
)

// atTill is a request as the API passes it on. An empty name stands for api.token_file and the cashier's screen.
func atTill(till, key string, amount redeem.Amount, code string) redeem.Request {
	req := request(amount, code)
	req.Till, req.Key = till, sale.TillKey(till, key)
	return req
}

func (r *rig) scanAt(till, code string) (redeem.Customer, error) {
	return r.Scan(caller.WithTill(r.t.Context(), till), code)
}

var tillPairs = map[string][2]string{"two names": {"A", "B"}, "a name first": {"A", ""}, "a name second": {"", "B"}}

func TestTheFirstTillsCustomerNeverPaysTheSecondTillsAmount(t *testing.T) {
	for name, tills := range tillPairs {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				first, second := atTill(tills[0], "1001", 4*dollar, ""), atTill(tills[1], "1001", 80*dollar, "")
				waiting := r.enter(first)
				r.expectRefusal(errOf(r.Sell(second)), sale.ReasonLaneBusy)
				r.expectRefusal(errOf(r.Sell(atTill(tills[1], "1002", dollar, r.code(dollar)))), sale.ReasonLaneBusy)
				r.expectRefusal(errOf(r.scanAt(tills[1], r.code(100*dollar))), sale.ReasonLaneBusy)
				equal(r, "the number of sales", len(r.sales()), 1)

				r.must(r.Show(r.code(100*dollar), redeem.FromCamera))
				equal(r, "the till", r.expect(waiting, redeem.Approved, redeem.SettlementCaptured).Till, tills[0])
				r.expectPaid(4 * dollar)

				next := r.enter(second)
				equal(r, "the refused key is unused", next.Replayed, false)
				equal(r, "the replay at a busy lane", r.enter(first).ID, waiting.ID)
				_, err := r.scanAt(tills[1], r.code(100*dollar))
				r.must(err)
				r.expect(next, redeem.Approved, redeem.SettlementCaptured)
				r.expectPaid(84 * dollar)
			})
		})
	}
}

func TestAScanThatATillSentPaysOnlyThatTill(t *testing.T) {
	for name, tills := range tillPairs {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				code := r.code(100 * dollar)
				_, err := r.scanAt(tills[0], code)
				r.must(err)
				time.Sleep(5 * time.Second)
				r.must(r.Show(code, redeem.FromCamera))
				r.expectDecline(r.enter(atTill(tills[1], "1", 80*dollar, "")), redeem.ReasonNoScan)

				_, err = r.scanAt(tills[0], code)
				r.must(err)
				r.expect(r.enter(atTill(tills[0], "2", 4*dollar, "")), redeem.Approved, redeem.SettlementCaptured)
				r.must(r.Show(r.code(100*dollar), redeem.FromCamera))
				r.expect(r.enter(atTill(tills[1], "3", dollar, "")), redeem.Approved, redeem.SettlementCaptured)
				r.expectPaid(5 * dollar)
			})
		})
	}
}

func TestATillReplacesItsOwnWaitingSaleAndADeadTillFreesTheLane(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		replaced := r.enter(atTill("A", "1", dollar, ""))
		abandoned := r.enter(atTill("A", "2", 2*dollar, ""))
		r.expectDecline(replaced, redeem.ReasonReplaced)
		r.expectDecline(abandoned, redeem.ReasonNoScan)
		r.expect(r.enter(atTill("B", "1", 3*dollar, r.code(9*dollar))), redeem.Approved, redeem.SettlementCaptured)
	})
}

func TestASaleThatArrivesAfterItsKeyWasCancelledChargesNobody(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		late := atTill("A", "1001", 5*dollar, r.code(40*dollar))
		answer, err := r.CancelByKey(late.Key, "Cashier 1")
		r.must(err)
		equal(r, "the outcome", answer.Outcome, redeem.Cancelled)
		equal(r, "the number of sales", len(r.sales()), 0)
		r.restart()
		answer, err = r.CancelByKey(late.Key, "Cashier 2")
		r.must(err)
		equal(r, "the second cancellation is a replay", answer.Replayed, true)

		other := r.enter(atTill("B", "1001", 7*dollar, ""))
		cancelled := r.expect(r.enter(late), redeem.Cancelled, redeem.SettlementNone)
		equal(r, "who cancelled", cancelled.History[1].By, "Cashier 1")
		late.Amount, late.Code = 6*dollar, ""
		equal(r, "the sale for another body", r.enter(late).ID, cancelled.ID)

		r.must(r.Show(r.code(40*dollar), redeem.FromCamera))
		r.expect(other, redeem.Approved, redeem.SettlementCaptured)
		r.expectPaid(7 * dollar)
	})
}

func TestACancellationByKeyWinsWheneverItMeetsItsSale(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		for step := range 24 {
			req := request(dollar, r.code(40*dollar))
			var sold redeem.Sale
			var sellErr, cancelErr error
			var both sync.WaitGroup
			both.Go(func() {
				time.Sleep(roundTrip)
				sold, sellErr = r.Sell(req)
			})
			both.Go(func() {
				time.Sleep(time.Duration(step/2) * roundTrip / 2)
				_, cancelErr = r.CancelByKey(req.Key, "")
			})
			both.Wait()
			r.must(sellErr)
			r.must(cancelErr)
			equal(r, "the outcome", r.settled(sold).Outcome, redeem.Cancelled)
		}
		r.expectPaid(0)
	})
}

func TestACancelledKeyIsKeptAsLongAsASale(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		old, recent := request(dollar, r.code(9*dollar)), request(dollar, r.code(9*dollar))
		r.must(errOf(r.CancelByKey(old.Key, "")))
		time.Sleep(time.Minute)
		r.must(errOf(r.CancelByKey(recent.Key, "")))
		r.must(errOf(r.journal.Prune(time.Now().Add(-time.Second))))
		r.expect(r.enter(recent), redeem.Cancelled, redeem.SettlementNone)
		r.expect(r.enter(old), redeem.Approved, redeem.SettlementCaptured)
	})
}

func TestANamedTillsSaleKeepsTheLaneWhileFanaticsIsAsked(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		first, second := r.enter(atTill("A", "1", dollar, r.code(9*dollar))), atTill("B", "1", dollar, r.code(9*dollar))
		r.expectRefusal(errOf(r.Sell(second)), "lane_busy")
		r.outcome(first)
		r.expect(r.enter(second), redeem.Approved, redeem.SettlementCaptured)
	})
}
