package sale

import (
	"encoding/json"
	"testing"
	"time"
)

// cancelledAndRefunded is the same sale as a release stored it, in English alone, and
// as it is stored today, with its English replaced.
var cancelledAndRefunded = map[string]string{
	"released": `"refunds": [{"amount": "5.00", "reason": "sale cancelled", "call": {"state": "done", "at": "2026-01-01T10:02:00Z"}}],
		"history": [{"at": "2026-01-01T10:00:00Z", "text": "code read"}, {"at": "2026-01-01T10:01:00Z", "text": "cancelled", "by": "manager"}]`,
	"reworded": `"refunds": [{"amount": "5.00", "cause": "cancellation", "reason": "venta anulada", "call": {"state": "done", "at": "2026-01-01T10:02:00Z"}}],
		"history": [{"at": "2026-01-01T10:00:00Z", "kind": "code_read", "text": "leído"}, {"at": "2026-01-01T10:01:00Z", "kind": "cancelled", "text": "anulada", "by": "manager"}]`,
}

func TestASaleReadsTheSameFromAReleasesTextAsFromData(t *testing.T) {
	for name, fields := range cancelledAndRefunded {
		var s Sale
		if err := json.Unmarshal([]byte(`{"outcome": "cancelled", "approved": "5.00", "decided_at": "2026-01-01T10:00:02Z",
			"holds": [{"amount": "5.00", "auth": {"state": "done"}, "capture": {"state": "done", "id": "c"}}], `+fields+`}`), &s); err != nil {
			t.Fatal(err)
		}
		if refund := Movements(&s)[1]; refund.By != "manager" || Waited(&s) != 2*time.Second {
			t.Errorf("%s: refunded by %q, after a wait of %v", name, refund.By, Waited(&s))
		}
		s.Refunds[0].Call = Call{State: CallRefused}
		if edited, _ := Edited(s, time.Now(), func(Edit) error { return nil }); len(edited.Refunds) != 1 {
			t.Errorf("%s: the cancellation caused a second refund", name)
		}
	}
}

func TestAStepsDetailStaysAsItWasTyped(t *testing.T) {
	e := Edit{Sale: &Sale{}}
	e.NoteWith(Step{Kind: StepRefundAsked, Amount: Dollar}, "{amount} %s")
	if got := e.History[0].Text; got != "refund of 1.00 asked for: {amount} %s" {
		t.Error(got)
	}
}
