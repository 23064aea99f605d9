package redeem_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

var (
	loyaltyCalls = []string{"lookup", "auth", "capture", "void", "refund"}
	behaviours   = map[string]sandbox.Options{"kind": kind, "harsh": harsh}
)

func TestAStrangersAnswerNeverEndsADebt(t *testing.T) {
	for _, c := range []struct {
		status int
		body   string
		calls  []string
	}{
		{403, `{"message":"Forbidden"}`, loyaltyCalls},
		{404, `404 page not found`, loyaltyCalls},
		{404, `{"message":"account not found"}`, loyaltyCalls},
		{400, `{"errors":[{"message":"insufficient funds"}]}`, []string{"auth"}},
		{409, `already captured`, []string{"capture"}},
		{403, `{"message":"Forbidden"}`, []string{"capture", "void"}},
		{201, `{"result":"nok","capture_transaction_id":"c-1"}`, []string{"capture"}},
		{400, `{"error":"invalid_request"}`, []string{"jwt_bearer"}},
		{403, `your assertion has expired: invalid_grant`, []string{"jwt_bearer"}},
		{400, `{"error":"invalid_grant"}`, nil},
	} {
		for name, behaviour := range behaviours {
			t.Run(fmt.Sprint(name, c), func(t *testing.T) {
				scenario(t, behaviour, func(r *rig) {
					r.goOffline()
					sales := []redeem.Sale{r.sell(25*dollar, r.code(25*dollar)), r.sell(25*dollar, r.code(25*dollar))}
					mend := r.answerWith(c.status, c.body, c.calls...)
					r.goOnline()
					mend()
					time.Sleep(time.Minute)
					for _, sale := range sales {
						r.expect(sale, redeem.AcceptedOffline, redeem.SettlementCaptured)
					}
					equal(r, "the number of holds", len(r.sandbox.Ledger()), 2)
				})
			})
		}
	}
}

func TestAStrangerInFanaticsPlaceIsAnOutage(t *testing.T) {
	for name, behaviour := range behaviours {
		for calls, status := range map[string]int{"": 404, "lookup auth": 404, "lookup auth capture": 403, "jwt_bearer client_credentials": 401} {
			t.Run(name+" "+calls, func(t *testing.T) {
				scenario(t, behaviour, func(r *rig) {
					r.settled(r.sell(dollar, r.code(dollar)))
					mend := r.answerWith(status, `{"message":"invalid client"}`, strings.Fields(calls)...)
					equal(r, "the outcome", r.sell(dollar, r.code(dollar)).Outcome, redeem.AcceptedOffline)
					r.goOffline()
					mend()
					equal(r, "the outcome once the link has died too", r.sell(dollar, r.code(dollar)).Outcome, redeem.AcceptedOffline)
				})
			})
		}
	}
}

func TestAnExchangeThatKeepsFailingIsFlaggedAsOursUntilAManagerGivesUp(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		sale := r.sell(12*dollar, r.code(40*dollar))
		r.answerWith(400, `{"error":"invalid_request"}`, "jwt_bearer")
		r.goOnline()
		live := r.sell(dollar, r.code(dollar))
		r.expectDecline(live, redeem.ReasonExchangeRefused)
		equal(r, "the customer is blamed", strings.Contains(live.Reason.Message, "sign in"), false)
		sale = r.await(sale, (*redeem.Sale).NeedsAttention)
		equal(r, "the sale", fmt.Sprint(sale.Settlement(), sale.Findings()), "pending[uncollectable]")
		r.must(errOf(r.Resolve(sale.ID, resolution(redeem.FoundUncollectable, ""))))
		r.expect(sale, redeem.AcceptedOffline, redeem.SettlementUncollected)
	})
}

func TestACallThatIsDeliveredTwiceChargesOnce(t *testing.T) {
	const captured, review = redeem.SettlementCaptured, redeem.SettlementReview
	doubt := []redeem.ConcernKind{redeem.ConcernCaptureUnknown}
	for name, c := range map[string]struct {
		sandbox    sandbox.Options
		call       string
		settlement redeem.Settlement
		concerns   []redeem.ConcernKind
		paid       redeem.Amount
	}{
		"kind capture":  {kind, "capture", captured, nil, 20 * dollar},
		"harsh capture": {harsh, "capture", review, doubt, 20 * dollar},
		"kind auth":     {kind, "auth", captured, nil, 20 * dollar},
		"harsh auth":    {harsh, "auth", review, doubt, 0},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, c.sandbox, func(r *rig) {
				r.goOffline()
				sale := r.sell(20*dollar, r.code(90*dollar))
				r.Plan(c.call, sandbox.Twice)
				r.goOnline()
				r.expect(sale, redeem.AcceptedOffline, c.settlement, c.concerns...)
				r.expectPaid(c.paid)
				equal(r, "the number of holds", len(r.sandbox.Ledger()), 1)
			})
		})
	}
}

func TestACopyOfTheJournalDoesNotClaimAHoldWhoseAmountItWasNotTold(t *testing.T) {
	for name, faults := range map[string][]sandbox.Fault{"at once": nil, "after calls of unknown result": {sandbox.LoseRequest}} {
		t.Run(name, func(t *testing.T) {
			image := t.TempDir()
			scenario(t, kind, func(r *rig) {
				r.goOffline()
				fan, code := r.customer(20 * dollar)
				sale := r.sell(20*dollar, code)
				r.stop()
				r.must(os.CopyFS(image, os.DirFS(r.dir)))
				r.start()
				r.sandbox.SetBalance(fan, 3*dollar)
				r.goOnline()
				r.expect(sale, redeem.AcceptedOffline, redeem.SettlementUncollected, redeem.ConcernUncollected)

				r.sandbox.SetBalance(fan, 50*dollar)
				r.Plan("auth", faults...)
				r.Plan("capture", faults...)
				r.dir = image
				r.restart()
				r.expect(sale, redeem.AcceptedOffline, redeem.SettlementReview, redeem.ConcernCaptureUnknown)
				r.expectPaid(3 * dollar)
			})
		})
	}
}

func TestTheBalanceShowsThatARestartedKioskCapturedItsOwnHold(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		sale := r.sell(20*dollar, r.code(90*dollar))
		r.restart()
		r.Plan("auth", sandbox.LoseReply)
		r.Plan("capture", sandbox.LoseReply)
		r.goOnline()
		r.expect(sale, redeem.AcceptedOffline, redeem.SettlementCaptured)
	})
}

func TestAHoldThatFanaticsClearlyRefusedIsNotFlagged(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.goOffline()
		fan, code := r.customer(20 * dollar)
		sale := r.sell(20*dollar, code)
		r.Insert(func(call string, _ *http.Request) *http.Response {
			if call == "auth" {
				r.sandbox.SetBalance(fan, 0) // as a sale of the same amount at another lane would
			}
			return nil
		})
		r.goOnline()
		r.expect(sale, redeem.AcceptedOffline, redeem.SettlementUncollected, redeem.ConcernUncollected)
	})
}

func TestALiveHoldThatMayHaveBeenDeliveredTwiceIsFlagged(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.Plan("auth", sandbox.Twice)
		r.expect(r.sell(20*dollar, r.code(90*dollar)), redeem.Declined, redeem.SettlementNone, redeem.ConcernStrandedHold)
	})
}

func TestARefundIsNotSpentOnAStrangerNorBookedOnANok(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		sale := r.settled(r.sell(12*dollar, r.code(40*dollar)))
		mend := r.answerWith(403, `{"message":"Forbidden"}`, loyaltyCalls...)
		r.must(errOf(r.Refund(sale.ID, refund(5*dollar))))
		time.Sleep(3 * time.Second)
		mend()
		r.expect(sale, redeem.Approved, redeem.SettlementCaptured)

		r.answerWith(201, `{"result":"nok","refund_transaction_id":"r-1","rc":"trace-1","timestamp":"2026-03-31T10:00:00Z"}`, "refund")
		r.must(errOf(r.Refund(sale.ID, refund(2*dollar))))
		sale = r.expect(sale, redeem.Approved, redeem.SettlementCaptured, redeem.ConcernRefundRefused)
		equal(r, "refunded", sale.Refunded(), 5*dollar)
		last := sale.History[len(sale.History)-1]
		equal(r, "what support asks for", last.TraceID+" "+last.TraceTime, "trace-1 2026-03-31T10:00:00Z")
	})
}

func TestAnIDMayBeNamedTxnID(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		r.Insert(func(_ string, req *http.Request) *http.Response {
			reply := r.sandbox.Answer(req, sandbox.NoFault).Result()
			body, _ := io.ReadAll(reply.Body)
			return response(reply.StatusCode, regexp.MustCompile(`\w*transaction_id`).ReplaceAllString(string(body), "txn_id"))
		})
		r.expect(r.sell(12*dollar, r.code(40*dollar)), redeem.Approved, redeem.SettlementCaptured)
	})
}

func TestAHoldsSlowReplyIsWaitedFor(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.scan(r.code(20 * dollar))
		r.SetLatency(100 * time.Second)
		sale := r.sell(20*dollar, "")
		r.SetLatency(roundTrip)
		r.expect(sale, redeem.AcceptedOffline, redeem.SettlementCaptured)
		equal(r, "the number of auth calls", r.Count("auth"), 1)
	})
}

func TestTheScansTokenCollectsASaleWhoseCodeHasExpired(t *testing.T) {
	for _, life := range []time.Duration{2 * time.Minute, 30 * time.Second} {
		t.Run(life.String(), func(t *testing.T) {
			scenario(t, sandbox.Options{AssertionLifetime: life, TokenLifetime: time.Hour, NoRefreshTokens: true}, func(r *rig) {
				r.scan(r.code(40 * dollar))
				r.goOffline()
				sale := r.sell(12*dollar, "")
				time.Sleep(10 * time.Minute)
				r.restart()
				r.goOnline()
				r.expect(sale, redeem.AcceptedOffline, redeem.SettlementCaptured)
			})
		})
	}
}

func TestA429WithoutRetryAfterIsBackedOffFrom(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		before := r.Count("lookup")
		defer r.answerWith(429, `{}`, "lookup")()
		for range 15 {
			r.scan(r.code(dollar))
			r.sell(dollar, "")
			time.Sleep(2 * time.Second)
		}
		if calls := r.Count("lookup") - before; calls > 12 {
			r.t.Errorf("%d lookups in 30 s; want at most 12", calls)
		}
	})
}
