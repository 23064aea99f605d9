package books

import (
	"fmt"
	"strings"
	"testing"

	"fancash-kiosk/internal/core/sale"
)

func TestADeductionKeepsItsKeyHoweverItIsPaidBack(t *testing.T) {
	const dollar = sale.Dollar
	done := sale.Call{State: sale.CallDone, ID: "id"}
	captured := func(amount sale.Amount, capture sale.Call) []sale.Hold {
		return []sale.Hold{{Amount: amount, Auth: done, Capture: capture}}
	}
	automatic := func(amount sale.Amount, cause sale.RefundCause) []sale.Refund {
		return []sale.Refund{{Amount: amount, Cause: cause, Call: done}}
	}
	for name, c := range map[string]struct {
		sale       sale.Sale
		want       string
		refundable sale.Amount
	}{
		"queued":          {sale.Sale{Outcome: sale.AcceptedOffline}, "a 1.00 deducted, b 2.00 deducted", 7 * dollar},
		"cancelled early": {sale.Sale{Outcome: sale.Cancelled}, "a 1.00 deducted, b 2.00 deducted", 0},
		"both after the hold": {
			sale.Sale{Outcome: sale.Approved, Holds: captured(10*dollar, done), Refunds: automatic(3*dollar, sale.CauseDeduction)},
			"a 1.00 paid, b 2.00 paid", 7 * dollar,
		},
		"one after the hold": {
			sale.Sale{Outcome: sale.AcceptedOffline, Holds: captured(9*dollar, done), Refunds: automatic(2*dollar, sale.CauseDeduction)},
			"a 1.00 deducted, b 2.00 paid", 7 * dollar,
		},
		"cancelled during the capture": {
			sale.Sale{Outcome: sale.Cancelled, Holds: captured(10*dollar, done), Refunds: automatic(10*dollar, sale.CauseCancellation)},
			"a 1.00 paid, b 2.00 paid,  7.00 paid", 0,
		},
		"without the capture's id": {
			sale.Sale{Outcome: sale.Approved, Holds: captured(10*dollar, sale.Call{State: sale.CallDone})},
			"a 1.00 pending, b 2.00 pending", 0,
		},
	} {
		c.sale.Requested, c.sale.Approved = 10*dollar, 10*dollar
		c.sale.Deductions = []sale.Refund{{Key: "a", Amount: dollar}, {Key: sale.TillKey("front", "b"), Amount: 2 * dollar}}
		shown := Show(&c.sale)
		var refunds []string
		for _, r := range shown.Refunds {
			refunds = append(refunds, fmt.Sprintf("%s %s %s", r.Key, r.Amount, r.State))
		}
		if got := strings.Join(refunds, ", "); got != c.want || shown.Refundable != c.refundable {
			t.Errorf("%s: got %q with %s refundable, want %q with %s", name, got, shown.Refundable, c.want, c.refundable)
		}
	}
}
