package redeem_test

import (
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

func TestAnUnknownResultIsSettledByTheRules(t *testing.T) {
	const captured, review = redeem.SettlementCaptured, redeem.SettlementReview
	for _, c := range []struct {
		name       string
		sandbox    sandbox.Options
		call       string
		fault      sandbox.Fault
		settlement redeem.Settlement
		holds      int
		concerns   []redeem.ConcernKind
	}{
		{"a lost auth request is resent", harsh, "auth", sandbox.LoseRequest, captured, 1, nil},
		{"a kind refusal gives the first hold", kind, "auth", sandbox.LoseReply, captured, 1, nil},
		{"so it does after a 500", kind, "auth", sandbox.FailAfter, captured, 1, nil},
		{"and after half a reply", kind, "auth", sandbox.CutReply, captured, 1, nil},
		{"a harsh one strands it", harsh, "auth", sandbox.LoseReply, captured, 2, []redeem.ConcernKind{redeem.ConcernStrandedHold}},
		{"a lost capture request is resent", harsh, "capture", sandbox.LoseRequest, captured, 1, nil},
		{"a portal's 200 is no capture", harsh, "capture", sandbox.Portal, captured, 1, nil},
		{"already captured settles it", kind, "capture", sandbox.LoseReply, captured, 1, nil},
		{"a bare refusal does not", harsh, "capture", sandbox.LoseReply, review, 1, []redeem.ConcernKind{redeem.ConcernCaptureUnknown}},
	} {
		t.Run(c.name, func(t *testing.T) {
			scenario(t, c.sandbox, func(r *rig) {
				r.Plan(c.call, c.fault)
				r.expect(r.sell(12*dollar, r.code(40*dollar)), redeem.Approved, c.settlement, c.concerns...)
				r.expectPaid(12 * dollar)
				equal(r, "the number of holds", len(r.sandbox.Ledger()), c.holds)
			})
		})
	}
}

func TestAVoidThatSucceedsProvesThatNothingWasCaptured(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		mend := r.answerWith(http.StatusForbidden, `{"message":"Forbidden"}`, "capture")
		sale := r.expect(r.sell(12*dollar, r.code(40*dollar)), redeem.Approved, redeem.SettlementReview, redeem.ConcernCaptureUnknown)
		time.Sleep(59 * time.Minute)
		equal(r, "the number of void calls within the hour", r.Count("void"), 0)
		time.Sleep(5 * time.Minute)
		mend()
		time.Sleep(3 * time.Minute) // after an hour of failures, a sale pauses for up to two
		r.expect(sale, redeem.Approved, redeem.SettlementCaptured)
		ledger := r.sandbox.Ledger()
		equal(r, "a voided hold and a second one", len(ledger) == 2 && ledger[0].Voided, true)
	})
}

func TestAHoldThatExpiredBeforeAnyCaptureLeftIsMadeAgain(t *testing.T) {
	scenario(t, sandbox.Options{HoldLifetime: time.Minute}, func(r *rig) {
		r.Plan("capture", unplugged)
		sale := r.sell(12*dollar, r.code(40*dollar))
		r.Set(unplugged)
		time.Sleep(2 * time.Minute)
		r.goOnline()
		r.expect(sale, redeem.Approved, redeem.SettlementCaptured)
		equal(r, "the number of holds", len(r.sandbox.Ledger()), 2)
	})
}

func TestASlowHoldIsUsedThoughTheCashierWasToldOffline(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.must(errOf(r.Scan(r.t.Context(), r.code(40*dollar))))
		r.SetLatency(5 * time.Second)
		confirmed := time.Now()
		sale := r.sell(12*dollar, "")
		equal(r, "the wait", time.Since(confirmed), 3*time.Second)
		r.expect(sale, redeem.AcceptedOffline, redeem.SettlementCaptured)
		equal(r, "the number of auth calls", r.Count("auth"), 1)
	})
}

func TestASlowHoldIsVoidedIfTheCashierWasToldNo(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.must(errOf(r.Scan(r.t.Context(), r.code(90*dollar))))
		r.SetLatency(12 * time.Second)
		defer r.SetLatency(roundTrip)
		r.expect(r.sell(60*dollar, ""), redeem.Declined, redeem.SettlementVoided)
	})
}

func TestTheServerTokenFinishesASaleButNeverStartsOne(t *testing.T) {
	scenario(t, sandbox.Options{AssertionLifetime: 3 * time.Minute, TokenLifetime: time.Minute}, func(r *rig) {
		r.Plan("capture", unplugged)
		held := r.sell(12*dollar, r.code(40*dollar))
		r.goOffline()
		queued := r.sell(5*dollar, r.code(40*dollar))
		time.Sleep(10 * time.Minute)
		r.goOnline()
		r.expect(held, redeem.Approved, redeem.SettlementCaptured)
		r.expect(queued, redeem.AcceptedOffline, redeem.SettlementUncollected, redeem.ConcernUncollected)
		r.expectPaid(12 * dollar)
	})
}

func TestARefreshTokenOutlastsTheAssertionAndARestart(t *testing.T) {
	scenario(t, sandbox.Options{AssertionLifetime: 90 * time.Second, TokenLifetime: time.Minute}, func(r *rig) {
		sale := r.enter(request(12*dollar, r.code(40*dollar)))
		time.Sleep(roundTrip * 3 / 2) // the exchange gets through, and nothing after it
		r.Set(unplugged)
		equal(r, "the outcome", r.outcome(sale).Outcome, redeem.AcceptedOffline)
		time.Sleep(2 * time.Minute)
		r.restart()
		r.goOnline()
		r.expect(sale, redeem.AcceptedOffline, redeem.SettlementCaptured)
		equal(r, "the number of exchanges", r.Count("jwt_bearer"), 1)
	})
}

func TestAMissingCaptureScopeKeepsTheSaleAndFlagsIt(t *testing.T) {
	scenario(t, sandbox.Options{WithheldScopes: []string{"fancash:capture"}}, func(r *rig) {
		sale := r.await(r.sell(12*dollar, r.code(40*dollar)), (*redeem.Sale).NeedsAttention)
		equal(r, "the settlement", sale.Settlement(), redeem.SettlementPending)
		equal(r, "the advice names the cause", strings.Contains(sale.Concerns()[0].Advice, "scope missing"), true)
		r.must(errOf(r.Cancel(sale.ID, "")))
		r.expect(sale, redeem.Cancelled, redeem.SettlementVoided)
	})
}

func TestAFullDiskDeclinesBeforeMoneyMoves(t *testing.T) {
	failWhen := func(r *rig, when func(s redeem.Sale) bool) {
		r.with(func() {
			r.failWrite = func(s redeem.Sale) error {
				if when(s) {
					return syscall.ENOSPC
				}
				return nil
			}
		})
	}
	scenario(t, kind, func(r *rig) {
		failWhen(r, func(redeem.Sale) bool { return true })
		r.expectRefusal(errOf(r.Sell(request(dollar, r.code(40*dollar)))), redeem.ReasonJournalFailed)
		equal(r, "the status has the error", r.Status().JournalError != nil, true)

		failWhen(r, func(s redeem.Sale) bool { return s.ID != "" })
		r.expectDecline(r.sell(dollar, r.code(40*dollar)), redeem.ReasonJournalFailed)
		equal(r, "the number of auth calls", r.Count("auth"), 0)

		failWhen(r, func(s redeem.Sale) bool { return s.Outcome == redeem.Approved })
		r.expect(r.sell(dollar, r.code(40*dollar)), redeem.Declined, redeem.SettlementVoided)
		r.expectPaid(0)
	})
}

func TestAWriteOfUnknownResultTellsNobodyAnything(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.with(func() {
			r.failWrite = func(s redeem.Sale) error {
				if s.Outcome != redeem.Waiting {
					return redeem.ErrJournalUncertain
				}
				return nil
			}
		})
		sale := r.sell(12*dollar, r.code(40*dollar))
		equal(r, "the outcome", sale.Outcome, redeem.Waiting)
		r.with(func() { r.failWrite = nil })
		r.restart()
		r.expect(sale, redeem.Declined, redeem.SettlementVoided)
	})
}
