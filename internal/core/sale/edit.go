package sale

import (
	"slices"
	"time"
)

// Edit is a sale that is being changed, at one moment.
type Edit struct {
	*Sale
	At time.Time
}

// Edited returns a changed copy of the sale. The original is left as it is.
func Edited(s Sale, at time.Time, change Amendment) (Sale, error) {
	s.Holds, s.Refunds = slices.Clone(s.Holds), slices.Clone(s.Refunds)
	s.Deductions = slices.Clone(s.Deductions)
	s.Resolved, s.History = slices.Clone(s.Resolved), slices.Clone(s.History)
	e := Edit{&s, at}
	if err := change(e); err != nil {
		return Sale{}, err
	}
	e.drawConsequences()
	return s, nil
}

// drawConsequences updates the fields that follow from the other facts.
func (e Edit) drawConsequences() {
	e.refundExcess()
	if e.Seen != nil && e.Outcome != Waiting {
		e.BalanceAfter = new(max(0, e.Seen.Balance-e.Captured()-e.Pending()-e.Unproven()).WholeCents())
	}
	if e.Uncollected()+e.Unproven() == 0 {
		e.LostAt = time.Time{}
	} else if e.LostAt.IsZero() {
		e.LostAt = e.At
	}
	if e.Settled() || InReview(e.Sale) {
		e.Blocked = ""
	}
	if e.Settled() && !NeedsCredentials(e.Sale, e.At) {
		e.Credentials = Credentials{}
	}
}

// automaticRefundTexts are the reasons that Fanatics and the receipt get for an automatic refund.
var automaticRefundTexts = map[RefundCause]string{
	CauseCancellation: "sale cancelled",
	CauseDeduction:    "returned while queued",
}

// refundExcess adds a refund for what was captured beyond what is due. A
// cancellation causes one such refund at most. Deductions can cause several,
// since one that was made at a hub may reach the lane late.
func (e Edit) refundExcess() {
	amount, cause := e.excess()
	for _, earlier := range e.Refunds {
		if CauseOf(earlier) != cause {
			continue
		}
		if cause == CauseCancellation {
			return
		}
		amount -= earlier.Amount
	}
	amount = min(amount, e.Refundable())
	if amount > 0 && !e.Restored && e.CaptureID() != "" {
		e.Refunds = append(e.Refunds, Refund{Amount: amount, Cause: cause, Reason: automaticRefundTexts[cause], CreatedAt: e.At})
	}
}

// excess is what was captured beyond what is due, and why.
func (s *Sale) excess() (Amount, RefundCause) {
	switch {
	case s.Outcome == Cancelled:
		return s.Refundable(), CauseCancellation
	case len(s.Deductions) > 0:
		return s.Captured() - s.due(), CauseDeduction
	}
	return 0, CauseRequest
}

// keepCredentials is how long a manager has to retry a loss.
const keepCredentials = 7 * 24 * time.Hour

// NeedsCredentials reports whether a settled sale's credentials may still collect it.
func NeedsCredentials(s *Sale, now time.Time) bool {
	return !s.LostAt.IsZero() && s.Captured() == 0 && now.Sub(s.LostAt) < keepCredentials &&
		s.WriteOff != ReasonSupportSaysUnpaid && s.WriteOff != ReasonResolved && s.NeedsAttention()
}

// Attach gives the sale its customer.
func (e Edit) Attach(customer string, assertion Secret) {
	e.Customer, e.Credentials.Assertion = customer, assertion
	e.Note(Step{Kind: StepCodeRead})
}

func (e Edit) accept(outcome Outcome, amount Amount) {
	e.Outcome, e.Approved, e.DecidedAt = outcome, amount, e.At
}

// AcceptOffline gives a waiting sale its outcome at the shop's risk.
func (e Edit) AcceptOffline(amount Amount, cause string) {
	e.accept(AcceptedOffline, amount)
	e.NoteWith(Step{Kind: StepAcceptedOffline, Amount: amount}, cause)
}

// Decline ends a sale that is still waiting, and leaves any other alone.
func (e Edit) Decline(reason Reason) {
	if e.Outcome == Waiting {
		e.Outcome, e.Reason, e.DecidedAt = Declined, &reason, e.At
		e.Note(Step{Kind: StepDeclined, Reason: reason.Code})
	}
}

// PrepareCall puts the sale in the state that must be on disk before a call leaves,
// and returns that call. amount is used only for a new hold.
func (e Edit) PrepareCall(t Task, amount Amount) (request CallRequest, repeat bool) {
	if t.NeedsLookup {
		if t.Index == len(e.Holds) {
			e.Holds = append(e.Holds, Hold{})
		}
		if hold := &e.Holds[t.Index]; hold.Contested {
			hold.Auth.State = CallUnknown // the hold may exist, so ask for the same amount again
		} else {
			hold.Amount = amount
		}
	}
	call := e.call(t)
	repeat = call.State == CallUnknown || call.retrying()
	if !repeat {
		call.State = CallUnknown
	}
	if call.Reference == "" {
		call.Reference = Reference(e.Sale, t)
	}
	if t.Op == OpAuth && !repeat {
		call.At = e.At
	}
	request = e.callRequest(t)
	e.Note(Step{Kind: StepSending, Op: t.Op, Amount: request.Amount})
	return request, repeat
}
