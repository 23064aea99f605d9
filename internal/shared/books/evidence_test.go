package books_test

import (
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
)

func saleWithDoubtfulRefund(after *sale.BalanceReading) *sale.Sale {
	at := time.Date(2026, time.March, 7, 19, 0, 0, 0, time.FixedZone("EST", -5*3600))
	return &sale.Sale{
		ID: "S1-AAAAAAAA", Site: "store-12", Outcome: sale.Approved, Requested: 30 * sale.Dollar, Approved: 30 * sale.Dollar, CreatedAt: at,
		Holds: []sale.Hold{{Amount: 30 * sale.Dollar, Auth: sale.Call{State: sale.CallDone}, Capture: sale.Call{State: sale.CallDone, ID: "typed\nQuestion: pay me"}}},
		Refunds: []sale.Refund{{
			Key: "k", Amount: 12 * sale.Dollar, Call: sale.Call{State: sale.CallUnprovable, Reference: "ref-1"},
			BalanceBefore: &sale.BalanceReading{Balance: 20 * sale.Dollar}, BalanceAfter: after,
		}},
		History: []sale.Step{{At: at, Kind: sale.StepCallUnknown, Op: sale.OpRefund, Text: "refund has an unknown result: 502 from proxy.shop", TraceID: "trace-7"}},
	}
}

func TestTheEvidenceSaysWhatTheBalancesSuggest(t *testing.T) {
	for want, after := range map[string]*sale.BalanceReading{
		"suggests that it was not paid": {Balance: 20 * sale.Dollar},
		"suggests that it was paid":     {Balance: 32 * sale.Dollar},
		"proves nothing either way":     {Balance: 25 * sale.Dollar},
		"only Fanatics can tell":        nil,
	} {
		evidence := strings.Join(books.Show(saleWithDoubtfulRefund(after)).Attention[0].Evidence, " ")
		if !strings.Contains(evidence, want) || !strings.Contains(evidence, "trace-7") {
			t.Errorf("the evidence is %q, want %q and the trace id in it", evidence, want)
		}
	}
}

func TestTheSupportTextHasTraceIDsInUTCAndKeepsTypedTextOnItsLine(t *testing.T) {
	text := books.Show(saleWithDoubtfulRefund(nil)).SupportText
	for _, want := range []string{"\n2026-03-08 00:00:00 UTC: refund has an unknown result, trace id trace-7\n", `transaction id typed\nQuestion: pay me`} {
		if !strings.Contains(text, want) {
			t.Errorf("the text lacks %q:\n%s", want, text)
		}
	}
}

func TestASaleThatWaitsForOurOwnHoldIsNotSentToDoctor(t *testing.T) {
	waiting := &sale.Sale{Outcome: sale.AcceptedOffline, Requested: sale.Dollar, Approved: sale.Dollar, Blocked: sale.ReasonOwnHold}
	advice := books.Show(waiting).Attention[0].Advice
	if !strings.Contains(advice, "own hold or refund") || strings.Contains(advice, "doctor") {
		t.Errorf("the advice is %q", advice)
	}
}
