package books

import (
	"cmp"
	"fmt"
	"strings"

	"fancash-kiosk/internal/core/sale"
)

// maxSupportTraces keeps the text short for a sale that was retried for days.
const maxSupportTraces = 10

// supportText is the message for Fanatics support about one sale, or empty if it has no concerns. It leaves
// the shop, so it has no credentials, names, order id, reasons or notes. Each value stays on its own line.
func supportText(s *sale.Sale, concerns []Concern) string {
	if len(concerns) == 0 {
		return ""
	}
	var text strings.Builder
	line := func(format string, args ...any) { text.WriteString(Printable(fmt.Sprintf(format, args...)) + "\n") }
	line("FanCash sale %s, site %s, lane %s", s.ID, s.Site, s.Lane)
	for _, concern := range concerns {
		line("Question: %s", questionFor(s, concern.Concern))
	}
	line("Customer id: %s", cmp.Or(string(s.Fan), "not known"))
	line("Sale of $%s, made at %s", s.Requested, utc(s.CreatedAt))
	call := func(name string, amount sale.Amount, c sale.Call) {
		if c.Reference+c.ID != "" {
			line("%s of $%s%s%s%s", name, amount, labelled(", external_reference_id ", c.Reference), labelled(", transaction id ", c.ID), callTime(c))
		}
	}
	for _, hold := range s.Holds {
		call("Hold", hold.Amount, hold.Auth)
		call("Capture", hold.Amount, hold.Capture)
		call("Void", hold.Amount, hold.Void)
	}
	for _, refund := range s.Refunds {
		call("Refund", refund.Amount, refund.Call)
	}
	calls := callsIn(s.History)
	for _, step := range calls[max(0, len(calls)-maxSupportTraces):] {
		line("%s: %s%s%s", utc(step.At), callWords(step), labelled(", trace id ", step.TraceID), labelled(" at ", step.TraceTime))
	}
	return text.String()
}

func callTime(c sale.Call) string {
	if c.At.IsZero() {
		return ""
	}
	return ", at " + utc(c.At)
}

// callsIn picks the steps that support can look up: those with a trace id, and the calls that got no answer.
func callsIn(history []sale.Step) (calls []sale.Step) {
	for _, step := range history {
		if step.TraceID != "" || step.Kind == sale.StepCallUnknown {
			calls = append(calls, step)
		}
	}
	return calls
}

// callWords describes a step without its detail, which may name an address inside the shop's network.
func callWords(step sale.Step) string {
	words, _, _ := strings.Cut(step.Text, ": ")
	return words
}

func questionFor(s *sale.Sale, c sale.Concern) string {
	reference := labelled(" with external_reference_id ", c.Reference)
	switch c.Kind {
	case sale.ConcernRestored:
		return fmt.Sprintf("Which holds, captures and refunds do you have for this sale of $%s%s, and what are their transaction ids?", c.Amount, reference)
	case sale.ConcernCaptureUnknown:
		return fmt.Sprintf("Was the hold of $%s%s captured? If so, what is the capture's transaction id?", c.Amount, reference)
	case sale.ConcernStrandedHold:
		return fmt.Sprintf("Is the hold of $%s%s still open? If so, please release it. We will not capture it.", c.Amount, reference)
	case sale.ConcernUncollected:
		return fmt.Sprintf("We could not collect $%s of this sale. What on the customer's account prevented it?", c.Amount)
	case sale.ConcernRefundUnknown:
		return fmt.Sprintf("Was the refund of $%s%s paid to the customer?", c.Amount, reference)
	case sale.ConcernRefundRefused:
		if refund, _ := refundOf(s, c); refund.Withheld != "" {
			return "Which refunds of this sale were paid to the customer?"
		}
		return fmt.Sprintf("Why was the refund of $%s%s refused, and can it be sent again?", c.Amount, reference)
	case sale.ConcernRefundsCrossed:
		return fmt.Sprintf("We may have refunded $%s more than this sale. Which refunds were paid, and can you take that amount back?", c.Amount)
	case sale.ConcernRefundClash:
		return "Under which references were this sale's refunds paid?"
	case sale.ConcernCaptureIDMissing:
		return fmt.Sprintf("What is the transaction id of the capture of the hold%s? We need it to refund $%s.", reference, c.Amount)
	case sale.ConcernBlocked:
		if s.Blocked == sale.ReasonOwnHold {
			return "Which holds from this site are still open on this customer's account? Please list their references and amounts."
		}
	}
	return fmt.Sprintf("Why do our calls to collect $%s for this sale fail?", c.Amount)
}
