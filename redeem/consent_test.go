package redeem_test

import (
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

func (r *rig) scan(code string) redeem.Customer {
	r.t.Helper()
	customer, err := r.Scan(r.t.Context(), code)
	r.must(err)
	return customer
}

// expectNextSaleToWait rings up the next customer's sale, which nobody on the lane may pay.
func (r *rig) expectNextSaleToWait() {
	r.t.Helper()
	r.expectDecline(r.sell(80*dollar, ""), redeem.ReasonNoScan)
}

func TestWhateverShowsThatTheQueueHasMovedOnClearsTheLane(t *testing.T) {
	for name, event := range map[string]func(r *rig, first redeem.FanID){
		"a code that is cut short": func(r *rig, _ redeem.FanID) { _ = r.Show(r.code(dollar)[:17], redeem.FromSerial) },
		"a code without its start": func(r *rig, _ redeem.FanID) { _ = r.Show(r.code(dollar)[200:], redeem.FromSerial) },
		"a code on a Russian layout": func(r *rig, _ redeem.FanID) {
			_ = r.Show("ХЭифдфтсуЭЖЭ10ю00ЭбЭфыыукешщтЭ", redeem.FromSerial)
		},
		"their own refreshed code": func(r *rig, first redeem.FanID) { r.sell(dollar, r.sandbox.Code(first)) },
		"another customer's sale":  func(r *rig, _ redeem.FanID) { r.sell(dollar, r.code(dollar)) },
		"a declined sale":          func(r *rig, _ redeem.FanID) { r.sell(dollar, "no code") },
		"a sale for another scan": func(r *rig, _ redeem.FanID) {
			r.expectDecline(r.enter(redeem.Request{Key: "exact", Amount: dollar, ScanID: "other"}), redeem.ReasonScanGone)
		},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				fan, code := r.customer(200 * dollar)
				r.scan(code)
				event(r, fan)
				r.expectNextSaleToWait()
			})
		})
	}
}

func TestATicketAProductOrAReceiptLeavesTheCustomerOnTheLane(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.scan(r.code(40 * dollar))
		for _, text := range []string{"TICKET-4471", "012345678905", `{"ticket":"4471"}`, "https://tickets.example/4471", "eyJhIjoxfQ.eyJiIjoyfQ.c2ln"} {
			r.expectRefusal(r.Show(text, redeem.FromSerial), redeem.ReasonNotFanCash)
		}
		before := r.Lane().Sequence
		r.must(r.Show("]Q1s12-7kq3m2xd\r", redeem.FromSerial))
		equal(r, "the receipt", r.Lane().Receipt, redeem.ShownReceipt{Sale: "S12-7KQ3M2XD", Showing: 1})
		equal(r, "the lane's sequence", r.Lane().Sequence, before)
		r.expect(r.sell(12*dollar, ""), redeem.Approved, redeem.SettlementCaptured)
	})
}

func TestASaleWithItsOwnCodeEndsTheOneThatWaitsForAScan(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		first := r.enter(request(12*dollar, ""))
		r.settled(r.sell(12*dollar, r.code(40*dollar)))
		r.scan(r.code(40 * dollar))
		r.expectDecline(first, redeem.ReasonReplaced)
		r.expectPaid(12 * dollar)
	})
}

func TestACustomerWhoHasJustPaidIsOnlyLooking(t *testing.T) {
	for name, c := range map[string]struct {
		sandbox sandbox.Options
		between func(r *rig)
	}{
		"at once":                     {kind, func(*rig) {}},
		"late in the scan's lifetime": {kind, func(*rig) { time.Sleep(44 * time.Second) }},
		"after another's sale":        {kind, func(r *rig) { r.sell(dollar, r.code(dollar)) }},
		"after a restart":             {kind, func(r *rig) { r.sell(dollar, r.code(dollar)); r.restart() }},
		"offline":                     {kind, (*rig).goOffline},
		"with a code naming nobody":   {sandbox.Options{NamelessCodes: true}, func(*rig) {}},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, c.sandbox, func(r *rig) {
				fan, code := r.customer(200 * dollar)
				r.scan(code)
				sale := r.settled(r.sell(10*dollar, ""))
				equal(r, "the balance left", *sale.BalanceAfter, 190*dollar)
				c.between(r)
				equal(r, "what they are shown to have paid", r.scan(r.sandbox.Code(fan)).Paid.ID, sale.ID)
				equal(r, "the customer on the lane", r.Lane().Customer, nil)
				r.expectNextSaleToWait()
			})
		})
	}
}

func TestACodeNamingNobodyDoesNotPayTwiceBeforeFanaticsHasNamedIt(t *testing.T) {
	scenario(t, sandbox.Options{NamelessCodes: true}, func(r *rig) {
		fan, code := r.customer(200 * dollar)
		r.settled(r.sell(10*dollar, code))
		time.Sleep(4 * time.Second)
		r.must(r.Show(r.sandbox.Code(fan), redeem.FromCamera))
		r.expectDecline(r.sell(80*dollar, ""), redeem.ReasonScanGone)
	})
}

func TestACustomerWhoHasJustPaidCanStillPayAgain(t *testing.T) {
	for name, again := range map[string]func(r *rig, code string) redeem.Sale{
		"by showing it after the next sale": func(r *rig, code string) redeem.Sale {
			defer r.scan(code)
			return r.enter(request(5*dollar, ""))
		},
		"on the cashier's word": func(r *rig, code string) redeem.Sale {
			r.scan(code)
			r.expectRefusal(r.Again("another"), redeem.ReasonScanGone)
			r.must(r.Again(r.Lane().Looking.ScanID))
			return r.sell(5*dollar, "")
		},
		"by a till that sends the code": func(r *rig, code string) redeem.Sale { r.scan(code); return r.sell(5*dollar, code) },
		"once the time has passed": func(r *rig, code string) redeem.Sale {
			time.Sleep(46 * time.Second)
			r.scan(code)
			return r.sell(5*dollar, "")
		},
		"once the first is cancelled": func(r *rig, code string) redeem.Sale {
			r.must(errOf(r.Cancel(r.Lane().Sale.ID, "")))
			r.scan(code)
			return r.sell(5*dollar, "")
		},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				code := r.code(40 * dollar)
				r.settled(r.sell(10*dollar, code))
				r.expect(again(r, code), redeem.Approved, redeem.SettlementCaptured)
			})
		})
	}
}

func TestATillCanSayExactlyWhoPays(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		exact := func(key, scanID string) redeem.Sale {
			return r.enter(redeem.Request{Key: key, Amount: dollar, ScanID: scanID})
		}
		first := r.scan(r.code(40 * dollar))
		r.scan(r.code(40 * dollar))
		r.expectDecline(exact("overtaken", first.ScanID), redeem.ReasonScanGone)

		fan, code := r.customer(40 * dollar)
		second := r.scan(code)
		equal(r, "the id after a refresh", r.scan(r.sandbox.Code(fan)).ScanID, second.ScanID)
		equal(r, "who paid", r.settled(exact("exact", second.ScanID)).Fan, fan)
		r.expectDecline(exact("spent", second.ScanID), redeem.ReasonScanGone)

		r.scan(r.code(40 * dollar))
		fresh := r.enter(redeem.Request{Key: "fresh", Amount: dollar, FreshScan: true})
		fan, code = r.customer(40 * dollar)
		r.scan(code)
		equal(r, "who paid", r.settled(fresh).Fan, fan)
		r.expectRefusal(errOf(r.Sell(redeem.Request{Key: "both", Amount: dollar, FreshScan: true, ScanID: "x"})), redeem.ReasonBadRequest)

		r.opts.FreshScans = true
		r.restart()
		r.scan(r.code(400 * dollar))
		r.expectNextSaleToWait()
	})
}

func TestTheScreenCanHaveALikelySlipDeclined(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		code := r.code(86 * dollar)
		mistyped := r.enter(redeem.Request{Key: "850", Amount: 850 * dollar, AllowPartial: true, LeastPartial: 170 * dollar})
		r.scan(code)
		r.expectDecline(mistyped, "far_above_balance")
		first := r.settled(r.sell(8*dollar, code))
		twice := r.enter(redeem.Request{Key: "twice", Amount: 8 * dollar, NotAgain: first.ID})
		r.scan(code)
		r.expectDecline(twice, "likely_duplicate")
		r.expectPaid(8 * dollar)
	})
}
