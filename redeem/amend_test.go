package redeem_test

import (
	"crypto/rand"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
	"fancash-kiosk/store"
)

func TestCancellingLeavesTheCustomerWholeInEveryState(t *testing.T) {
	// after enters a sale and lets so many half round trips pass: the exchange
	// with its lookup, the auth and the capture take two each.
	after := func(halves time.Duration, call string, faults ...sandbox.Fault) func(r *rig) redeem.Sale {
		return func(r *rig) redeem.Sale {
			r.Plan(call, faults...)
			defer time.Sleep(halves * roundTrip / 2)
			return r.enter(request(12*dollar, r.code(40*dollar)))
		}
	}
	for name, c := range map[string]struct {
		reach func(r *rig) redeem.Sale
		want  redeem.Settlement
	}{
		"waiting for a scan":   {func(r *rig) redeem.Sale { return r.enter(request(dollar, "")) }, redeem.SettlementNone},
		"declined":             {func(r *rig) redeem.Sale { return r.sell(dollar, r.code(0)) }, redeem.SettlementNone},
		"queued":               {func(r *rig) redeem.Sale { r.goOffline(); return r.sell(dollar, r.code(dollar)) }, redeem.SettlementNone},
		"during the lookup":    {after(1, ""), redeem.SettlementNone},
		"during the auth":      {after(3, ""), redeem.SettlementVoided},
		"auth reply lost":      {after(3, "auth", sandbox.LoseReply), redeem.SettlementVoided},
		"during the capture":   {after(5, ""), redeem.SettlementRefunded},
		"capture request lost": {after(7, "capture", sandbox.LoseRequest), redeem.SettlementVoided},
		"capture reply lost":   {after(7, "capture", sandbox.LoseReply), redeem.SettlementRefunded},
		"void reply lost":      {after(3, "void", sandbox.LoseReply), redeem.SettlementVoided},
		"captured":             {after(20, ""), redeem.SettlementRefunded},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				sale := c.reach(r)
				r.must(errOf(r.Cancel(sale.ID, "Cashier 1")))
				r.must(errOf(r.Cancel(sale.ID, "Cashier 1")))
				r.goOnline()
				r.expect(sale, redeem.Cancelled, c.want)
				r.expectPaid(0)
				equal(r, "what is held", r.sandbox.Ledger().Totals().Held, 0)
			})
		})
	}
}

func refund(amount redeem.Amount) redeem.RefundRequest {
	return redeem.RefundRequest{Key: rand.Text(), Amount: amount, Reason: "returned", By: "Manager 1"}
}

func TestRefundsDaysLaterNeverExceedTheCapture(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		sale := r.settled(r.sell(12*dollar, r.code(40*dollar)))
		r.stop()
		time.Sleep(72 * time.Hour)
		r.start()
		r.expectRefusal(errOf(r.Cancel(sale.ID, "")), redeem.ReasonTooLateToCancel)
		part := refund(5 * dollar)
		r.must(errOf(r.Refund(sale.ID, part)))
		r.must(errOf(r.Refund(sale.ID, part)))
		r.expectRefusal(errOf(r.Refund(sale.ID, refund(7*dollar+redeem.Cent))), redeem.ReasonRefundTooLarge)
		r.expect(sale, redeem.Approved, redeem.SettlementCaptured)
		r.expectPaid(7 * dollar)
		part.Amount = 7 * dollar
		r.expectRefusal(errOf(r.Refund(sale.ID, part)), redeem.ReasonKeyReused)

		r.goOffline()
		r.must(errOf(r.Refund(sale.ID, refund(7*dollar))))
		r.Set(sandbox.LoseRequest) // no refund may be risked on this
		time.Sleep(5 * time.Minute)
		r.goOnline()
		r.expect(sale, redeem.Approved, redeem.SettlementRefunded)
		r.expectPaid(0)
	})
}

func resolution(finding redeem.Finding, captureID string) redeem.Resolution {
	return redeem.Resolution{By: "Manager 1", Note: "asked support", Finding: finding, CaptureID: captureID}
}

func TestARefundOfUnknownResultIsNotSentAgain(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		sale := r.settled(r.sell(12*dollar, r.code(40*dollar)))
		r.Plan("refund", sandbox.LoseReply, sandbox.LoseRequest)
		r.answerWith(http.StatusForbidden, `{"errors": [{"code": "NO_LOOKUPS"}], "rc": "rc-1"}`, "lookup") // so the balance proves nothing
		r.must(errOf(r.Refund(sale.ID, refund(5*dollar))))
		r.settled(sale)
		r.must(errOf(r.Refund(sale.ID, refund(7*dollar))))
		r.expect(sale, redeem.Approved, redeem.SettlementReview, redeem.ConcernRefundUnknown, redeem.ConcernRefundUnknown)
		equal(r, "the number of refund calls", r.Count("refund"), 2)
		r.expectRefusal(errOf(r.Refund(sale.ID, refund(dollar))), redeem.ReasonRefundTooLarge)

		r.must(errOf(r.Resolve(sale.ID, resolution(redeem.FoundRefunded, ""))))
		r.expect(sale, redeem.Approved, redeem.SettlementReview, redeem.ConcernRefundUnknown)
		r.must(errOf(r.Resolve(sale.ID, resolution(redeem.FoundNotRefunded, ""))))
		r.expect(sale, redeem.Approved, redeem.SettlementCaptured, redeem.ConcernRefundRefused)
		r.must(errOf(r.Refund(sale.ID, refund(7*dollar))))
		r.settled(sale)
		r.expectPaid(0)
	})
}

func TestARefundIsSentAgainOnceRepeatsAreKnownToBeRejected(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.opts.ResendRefunds = true
		r.restart()
		sale := r.settled(r.sell(12*dollar, r.code(40*dollar)))
		r.Plan("refund", sandbox.LoseReply)
		r.must(errOf(r.Refund(sale.ID, refund(5*dollar))))
		sale = r.expect(sale, redeem.Approved, redeem.SettlementCaptured)
		equal(r, "refunded", sale.Refunded(), 5*dollar)
		r.expectPaid(7 * dollar)
	})
}

func TestSupportsAnswerClosesADoubtfulCapture(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.Plan("capture", sandbox.LoseReply)
		sale := r.settled(r.sell(12*dollar, r.code(40*dollar)))
		equal(r, "the reference", sale.Concerns()[0].Reference, r.sandbox.Ledger()[0].Reference)
		r.expectRefusal(errOf(r.Refund(sale.ID, refund(dollar))), redeem.ReasonNotCaptured)
		r.expectRefusal(errOf(r.Resolve(sale.ID, redeem.Resolution{Note: "no name"})), redeem.ReasonBadRequest)
		r.expectRefusal(errOf(r.Resolve(sale.ID, resolution(redeem.FoundRefunded, ""))), redeem.ReasonBadRequest)

		r.must(errOf(r.Resolve(sale.ID, resolution(redeem.FoundCaptured, ""))))
		sale = r.expect(sale, redeem.Approved, redeem.SettlementCaptured)
		equal(r, "who is on record", sale.History[len(sale.History)-1].By, "Manager 1")
		r.expectRefusal(errOf(r.Refund(sale.ID, refund(dollar))), redeem.ReasonCaptureIDMissing)
		r.expectRefusal(errOf(r.Resolve(sale.ID, resolution("", ""))), redeem.ReasonNothingToResolve)

		r.must(errOf(r.Cancel(sale.ID, "")))
		r.expect(sale, redeem.Cancelled, redeem.SettlementCaptured, redeem.ConcernCaptureIDMissing)
		r.must(errOf(r.Resolve(sale.ID, resolution("", r.sandbox.Ledger()[0].CaptureID))))
		r.expect(sale, redeem.Cancelled, redeem.SettlementRefunded)
		r.expectPaid(0)
	})
}

func TestAMistypedCaptureIDCanBeCorrected(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.Plan("capture", sandbox.LoseReply)
		sale := r.settled(r.sell(12*dollar, r.code(40*dollar)))
		r.must(errOf(r.Resolve(sale.ID, resolution("", "mistyped"))))
		r.must(errOf(r.Refund(sale.ID, refund(12*dollar))))
		r.expect(sale, redeem.Approved, redeem.SettlementReview, redeem.ConcernRefundUnknown)
		r.must(errOf(r.Resolve(sale.ID, resolution(redeem.FoundNotRefunded, ""))))
		r.expect(sale, redeem.Approved, redeem.SettlementCaptured, redeem.ConcernRefundRefused)
		r.must(errOf(r.Resolve(sale.ID, resolution("", r.sandbox.Ledger()[0].CaptureID))))
		r.must(errOf(r.Refund(sale.ID, refund(12*dollar))))
		r.expect(sale, redeem.Approved, redeem.SettlementRefunded)
	})
}

func TestARestoredJournalChargesNobodyAgain(t *testing.T) {
	for name, save := range map[string]func(r *rig, path string){
		"from a backup": func(r *rig, path string) { r.must(errOf(store.SaveBackup(path, r.journal.Snapshot))) },
		"from a plain copy": func(r *rig, path string) {
			content, err := os.ReadFile(filepath.Join(r.dir, "journal.db"))
			r.must(err)
			r.must(os.WriteFile(path, content, 0o600))
		},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, kind, func(r *rig) {
				settled := r.settled(r.sell(dollar, r.code(dollar)))
				r.goOffline()
				paid, unpaid := r.sell(12*dollar, r.code(40*dollar)), r.sell(5*dollar, r.code(40*dollar))
				saved := filepath.Join(r.dir, "saved")
				save(r, saved)
				r.must(errOf(r.Cancel(unpaid.ID, "")))
				r.goOnline()
				r.stop()
				r.must(os.Rename(saved, filepath.Join(r.dir, "journal.db")))
				r.start()
				r.goOnline()

				r.expect(settled, redeem.Approved, redeem.SettlementCaptured)
				r.expect(paid, redeem.AcceptedOffline, redeem.SettlementReview, redeem.ConcernRestored)
				r.must(errOf(r.Resolve(paid.ID, resolution(redeem.FoundCaptured, ""))))
				r.expect(paid, redeem.AcceptedOffline, redeem.SettlementCaptured)
				r.must(errOf(r.Resolve(unpaid.ID, resolution(redeem.FoundNotCaptured, ""))))
				r.expect(unpaid, redeem.AcceptedOffline, redeem.SettlementUncollected, redeem.ConcernUncollected)

				r.goOffline()
				later := r.sell(2*dollar, r.code(40*dollar))
				r.restart()
				r.goOnline()
				r.expect(later, redeem.AcceptedOffline, redeem.SettlementCaptured)
				r.expectPaid(15 * dollar)
			})
		})
	}
}

func TestAnImageOfTheWholeFolderChargesNobodyAgain(t *testing.T) {
	for name, c := range map[string]struct {
		sandbox sandbox.Options
		first   sandbox.Fault // what the image's own first auth meets
	}{"kind": {sandbox: kind}, "harsh": {sandbox: harsh}, "harsh, and its first auth is lost": {harsh, sandbox.LoseRequest}} {
		t.Run(name, func(t *testing.T) {
			scenario(t, c.sandbox, func(r *rig) {
				r.goOffline()
				sale, image := r.sell(20*dollar, r.code(90*dollar)), filepath.Join(r.t.TempDir(), "image")
				r.must(os.CopyFS(image, os.DirFS(r.dir)))
				r.goOnline()
				r.dir = image
				r.Plan("auth", c.first)
				r.restart()
				r.expect(sale, redeem.AcceptedOffline, redeem.SettlementReview, redeem.ConcernCaptureUnknown)
				r.must(errOf(r.Retry(sale.ID, "Manager 1")))
				time.Sleep(10 * time.Minute)
				r.expectPaid(20 * dollar)
			})
		})
	}
}

func TestAQueuedSaleCanBeRefundedAndItsCustomerPaysTheRest(t *testing.T) {
	for name, c := range map[string]struct {
		held       bool
		back       redeem.Amount
		settlement redeem.Settlement
		refunds    int
	}{
		"part":                     {false, 8 * dollar, redeem.SettlementCaptured, 0},
		"all":                      {false, 20 * dollar, redeem.SettlementRefunded, 0},
		"part, with the hold made": {true, 8 * dollar, redeem.SettlementCaptured, 1},
		"all, with the hold made":  {true, 20 * dollar, redeem.SettlementRefunded, 0},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, harsh, func(r *rig) {
				r.Plan("capture", unplugged, unplugged, unplugged)
				if !c.held {
					r.goOffline()
				}
				sale := r.sell(20*dollar, r.code(40*dollar))
				r.goOffline()
				time.Sleep(16 * time.Minute)
				back := refund(c.back)
				r.must(errOf(r.Refund(sale.ID, back)))
				r.must(errOf(r.Refund(sale.ID, back)))
				r.expectRefusal(errOf(r.Refund(sale.ID, refund(20*dollar-c.back+redeem.Cent))), redeem.ReasonRefundTooLarge)
				r.restart()
				r.goOnline()
				r.expect(sale, sale.Outcome, c.settlement)
				r.expectPaid(20*dollar - c.back)
				equal(r, "the number of refund calls", r.Count("refund"), c.refunds)
			})
		})
	}
}

func TestAManagerCanRetryALossForSevenDaysOrUntilItIsResolved(t *testing.T) {
	scenario(t, sandbox.Options{AssertionLifetime: 1000 * time.Hour}, func(r *rig) {
		r.opts.ProbeInterval = time.Hour
		r.goOffline()
		fan, code := r.customer(40 * dollar)
		retried, resolved, late := r.sell(5*dollar, code), r.sell(6*dollar, code), r.sell(7*dollar, code)
		r.sandbox.SetBalance(fan, 0)
		r.goOnline()
		r.expect(retried, redeem.AcceptedOffline, redeem.SettlementUncollected, redeem.ConcernUncollected)
		r.restart()
		r.sandbox.SetBalance(fan, 40*dollar)

		r.must(errOf(r.Retry(retried.ID, "Manager 1")))
		r.expect(retried, redeem.AcceptedOffline, redeem.SettlementCaptured)
		r.expectRefusal(errOf(r.Retry(retried.ID, "")), redeem.ReasonCannotRetry)
		r.must(errOf(r.Resolve(resolved.ID, resolution("", ""))))
		r.expectRefusal(errOf(r.Retry(resolved.ID, "")), redeem.ReasonCannotRetry)
		kept := func(sale redeem.Sale) bool {
			stored, err := r.journal.Sale(sale.ID)
			r.must(err)
			return stored.Credentials != redeem.Credentials{}
		}
		equal(r, "only the open loss keeps its credentials", !kept(retried) && !kept(resolved) && kept(late), true)

		r.stop()
		time.Sleep(7 * 24 * time.Hour)
		r.start()
		r.expectRefusal(errOf(r.Retry(late.ID, "")), redeem.ReasonCannotRetry)
		time.Sleep(2 * time.Minute)
		equal(r, "credentials are kept after seven days", kept(late), false)
		r.expectPaid(5 * dollar)
	})
}

func TestResolvingADoubtStopsTheKioskFromCollecting(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		mend := r.answerWith(http.StatusForbidden, "", "capture")
		sale := r.settled(r.sell(12*dollar, r.code(40*dollar)))
		r.must(errOf(r.Resolve(sale.ID, redeem.Resolution{By: "Manager 1", Note: "paid in cash"})))
		mend()
		time.Sleep(2 * time.Minute)
		equal(r, "the ledger", r.sandbox.Ledger().Totals(), sandbox.Totals{})
	})
}
