package redeem_test

import (
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

func TestAfterAScanTheCashierWaitsForOneCallOnly(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		customer, err := r.Scan(r.t.Context(), r.code(40*dollar))
		r.must(err)
		equal(r, "the balance", *customer.Balance, 40*dollar)
		confirmed := time.Now()
		sale := r.sell(12*dollar, "")
		equal(r, "the wait", time.Since(confirmed), roundTrip)
		r.expect(sale, redeem.Approved, redeem.SettlementCaptured)
		r.expectPaid(12 * dollar)
	})
}

func TestAnAmountWaitsForTheNextScan(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		sale := r.enter(request(12*dollar, ""))
		time.Sleep(time.Minute)
		r.expectRefusal(r.Show("TICKET-4471", redeem.FromCamera), redeem.ReasonNotFanCash)
		equal(r, "the notice", r.Lane().Notice.Code, redeem.ReasonNotFanCash)
		r.must(r.Show(r.code(40*dollar), redeem.FromCamera))
		r.expect(sale, redeem.Approved, redeem.SettlementCaptured)
		equal(r, "the notice", r.Lane().Notice, nil)
	})
}

func TestAScanDoesNotPayForTheNextCustomer(t *testing.T) {
	for name, spoil := range map[string]func(r *rig, code string){
		"once it has paid":                 func(r *rig, _ string) { r.sell(dollar, "") },
		"once the till has sent that code": func(r *rig, code string) { r.sell(dollar, code) },
		"once it has lapsed":               func(*rig, string) { time.Sleep(46 * time.Second) },
		"once it is dismissed":             func(r *rig, _ string) { r.Dismiss() },
		"once a second phone is in view":   func(r *rig, _ string) { r.Crowded() },
		"when the serial scanner reads the same phone too": func(r *rig, code string) {
			r.sell(dollar, "")
			r.must(r.Show(code+"\r", redeem.FromSerial))
		},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				code := r.code(40 * dollar)
				r.must(r.Show(code, redeem.FromCamera))
				spoil(r, code)
				r.expectDecline(r.sell(5*dollar, ""), redeem.ReasonNoScan)
			})
		})
	}
}

func TestANewAmountReplacesOneThatIsStillWaiting(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		mistyped, corrected := r.enter(request(120*dollar, "")), r.enter(request(12*dollar, ""))
		r.must(r.Show(r.code(400*dollar), redeem.FromCamera))
		r.expectDecline(mistyped, redeem.ReasonReplaced)
		r.expect(corrected, redeem.Approved, redeem.SettlementCaptured)
		r.expectPaid(12 * dollar)
	})
}

func TestTheLiveBalanceCountsAndNotTheHint(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		poor, rich := r.sandbox.AddCustomer(10_009_999), r.sandbox.AddCustomer(90*dollar)
		partial := r.sell(20*dollar, r.sandbox.CodeWith(poor, 500*dollar, time.Hour))
		equal(r, "approved", partial.Approved, 10*dollar)
		equal(r, "remaining", partial.Remaining(), 10*dollar)
		equal(r, "approved", r.sell(20*dollar, r.sandbox.CodeWith(rich, 0, time.Hour)).Approved, 20*dollar)
	})
}

func TestABalanceSpentAtAnotherLaneSinceTheScanIsLookedUpAgain(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		fan, code := r.customer(40 * dollar)
		r.must(errOf(r.Scan(r.t.Context(), code)))
		r.sandbox.SetBalance(fan, 7*dollar)
		r.expect(r.sell(12*dollar, ""), redeem.Approved, redeem.SettlementCaptured)
		r.expectPaid(7 * dollar)
	})
}

func TestADeclineNamesItsCauseAndMovesNoMoney(t *testing.T) {
	for code, sell := range map[redeem.ReasonCode]func(r *rig) redeem.Sale{
		redeem.ReasonNotFanCash:   func(r *rig) redeem.Sale { return r.sell(dollar, "https://example.com") },
		redeem.ReasonEmptyBalance: func(r *rig) redeem.Sale { return r.sell(dollar, r.code(9_999)) },
		redeem.ReasonCodeRefused: func(r *rig) redeem.Sale {
			return r.sell(dollar, r.sandbox.CodeWith(r.sandbox.AddCustomer(dollar), dollar, -time.Minute))
		},
		redeem.ReasonEmailUnverified: func(r *rig) redeem.Sale {
			fan, code := r.customer(40 * dollar)
			r.sandbox.Unverify(fan)
			return r.sell(dollar, code)
		},
		redeem.ReasonInsufficientBalance: func(r *rig) redeem.Sale {
			req := request(12*dollar, r.code(5*dollar))
			req.AllowPartial = false
			return r.enter(req)
		},
		redeem.ReasonCredentialsRefused: func(r *rig) redeem.Sale {
			r.client.ClientSecret = "mistyped"
			r.restart()
			return r.sell(dollar, r.code(40*dollar))
		},
		redeem.ReasonBadIDToken: func(r *rig) redeem.Sale {
			r.client.Issuer = "https://other.example"
			r.restart()
			return r.sell(dollar, r.code(40*dollar))
		},
	} {
		for name, behaviour := range map[string]sandbox.Options{"kind": kind, "harsh": harsh} {
			t.Run(string(code)+" "+name, func(t *testing.T) {
				want := code
				if code == redeem.ReasonCredentialsRefused && behaviour.Harsh {
					want = redeem.ReasonNeverReached // a bare refusal may be a gateway's
				}
				scenario(t, behaviour, func(r *rig) {
					r.expectDecline(sell(r), want)
					equal(r, "the number of holds", len(r.sandbox.Ledger()), 0)
				})
			})
		}
	}
}

func TestAMissingAuthScopeIsNamed(t *testing.T) {
	scenario(t, sandbox.Options{WithheldScopes: []string{"fancash:auth"}}, func(r *rig) {
		r.expectDecline(r.sell(dollar, r.code(40*dollar)), redeem.ReasonScopeMissing)
	})
}

func TestAKeyGivesTheSameSaleAlsoAfterARestart(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		req := request(12*dollar, r.code(40*dollar))
		first := r.enter(req)
		again := r.enter(req)
		equal(r, "the id", again.ID, first.ID)
		equal(r, "only the second is marked as a replay", again.Replayed && !first.Replayed, true)
		r.settled(first)
		r.restart()
		req.Code = "]Q1" + req.Code
		equal(r, "the id", r.enter(req).ID, first.ID)
		equal(r, "the lane's last sale", r.Lane().Sale.ID, first.ID)
		req.Amount++
		r.expectRefusal(errOf(r.Sell(req)), redeem.ReasonBadAmount)
		req.Amount = 13 * dollar
		clash := errOf(r.Sell(req))
		r.expectRefusal(clash, redeem.ReasonKeyReused)
		equal(r, "the clash names the sale", strings.Contains(clash.Error(), string(first.ID)), true)
		req.Key, req.OrderID = "new", strings.Repeat("x", redeem.MaxNameLength+1)
		r.expectRefusal(errOf(r.Sell(req)), redeem.ReasonBadRequest)
		r.expectPaid(12 * dollar)
	})
}

func TestStoppingFinishesTheSaleInFlightAndDeclinesTheOneWithNoScan(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		inFlight, noScan := r.enter(request(12*dollar, r.code(40*dollar))), r.enter(request(5*dollar, ""))
		r.stop()
		r.expectPaid(12 * dollar)
		r.start()
		r.expectDecline(noScan, redeem.ReasonInterrupted)
		r.expect(inFlight, redeem.Approved, redeem.SettlementCaptured)
	})
}
