package books

import (
	"fmt"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Concern is a concern as the API shows it.
type Concern struct {
	sale.Concern
	Evidence []string `json:"evidence"` // sentences for people
}

func showConcerns(s *sale.Sale) (shown []Concern) {
	for _, concern := range s.Concerns() {
		shown = append(shown, Concern{concern, evidenceFor(s, concern)})
	}
	return shown
}

// refundOf finds the refund that a concern is about.
func refundOf(s *sale.Sale, c sale.Concern) (sale.Refund, bool) {
	i := slices.IndexFunc(s.Refunds, func(r sale.Refund) bool { return r.Call.Reference == c.Reference })
	if i < 0 || (c.Kind != sale.ConcernRefundUnknown && c.Kind != sale.ConcernRefundRefused) {
		return sale.Refund{}, false
	}
	return s.Refunds[i], true
}

func evidenceFor(s *sale.Sale, c sale.Concern) (lines []string) {
	refund, aboutRefund := refundOf(s, c)
	switch {
	case aboutRefund && c.Kind == sale.ConcernRefundUnknown:
		lines = append(lines, balanceLine("before the refund", refund.BalanceBefore), balanceLine("after it", refund.BalanceAfter), whatBalancesSuggest(refund))
	case aboutRefund:
		lines = append(lines, "The refund was asked for at "+utc(refund.CreatedAt)+".")
	default:
		lines = append(lines, balanceLine("last seen for this sale", s.Seen))
	}
	if step, ok := lastFailure(s, aboutRefund); ok {
		lines = append(lines, fmt.Sprintf("Last failure, at %s: %s%s", utc(step.At), step.Text, labelled("; trace id ", step.TraceID)))
	}
	return lines
}

func balanceLine(when string, reading *sale.BalanceReading) string {
	if reading == nil {
		return "Balance " + when + ": not known."
	}
	return fmt.Sprintf("Balance %s: $%s, at %s.", when, reading.Balance.WholeCents(), utc(reading.At))
}

func whatBalancesSuggest(r sale.Refund) string {
	if r.BalanceBefore == nil || r.BalanceAfter == nil {
		return "Without both balances, only Fanatics can tell whether it was paid."
	}
	rise := r.BalanceAfter.Balance.WholeCents() - r.BalanceBefore.Balance.WholeCents()
	if rise == 0 {
		return "The balance did not rise, which suggests that it was not paid. That is no proof: it may have been paid later, or the customer may have spent as much."
	}
	if rise == r.Amount {
		return "The balance rose by exactly the refund, which suggests that it was paid. That is no proof: another refund, or a hold that ended, could explain the rise."
	}
	return "The balance changed by another amount, so something else moved it too. That proves nothing either way."
}

// lastFailure finds the newest step in which a call failed: a refund, or else any other call.
func lastFailure(s *sale.Sale, ofRefund bool) (sale.Step, bool) {
	failures := []sale.StepKind{sale.StepCallRefused, sale.StepCallUnknown, sale.StepCustomerRefused, sale.StepBlocked}
	for _, step := range slices.Backward(s.History) {
		if slices.Contains(failures, step.Kind) && (step.Op == sale.OpRefund) == ofRefund {
			return step, true
		}
	}
	return sale.Step{}, false
}

func utc(t time.Time) string { return t.UTC().Format(time.DateTime) + " UTC" }

func labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + value
}
