package sale

import (
	"fmt"
	"slices"
	"time"
)

// Edit is a sale that is being changed, at one moment.
type Edit struct {
	*Sale
	At time.Time
}

// Edited returns a changed copy of the sale, with the consequences drawn.
func Edited(s Sale, at time.Time, change Amendment) (Sale, error) {
	s.Holds, s.Refunds = slices.Clone(s.Holds), slices.Clone(s.Refunds)
	s.Deductions = slices.Clone(s.Deductions)
	s.Resolved, s.History = slices.Clone(s.Resolved), slices.Clone(s.History)
	e := Edit{&s, at}
	if err := change(e); err != nil {
		return Sale{}, err
	}
	e.tidy()
	return s, nil
}

func (e Edit) tidy() {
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

// The reasons of the refunds that nobody asked for in so many words.
const (
	refundOfCancelled = "sale cancelled"
	refundOfDeducted  = "returned while queued"
)

// refundExcess gives back, once, what was captured beyond what is due: all of
// a cancelled sale, or what was deducted when the hold was already made. A
// deduction at a hub may reach the lane after that, and is given back too.
func (e Edit) refundExcess() {
	amount, reason := e.excess()
	for _, made := range e.Refunds {
		if made.Key == "" && made.Reason == reason {
			if amount -= made.Amount; reason == refundOfCancelled {
				return
			}
		}
	}
	if amount = min(amount, e.Refundable()); amount > 0 && !e.Restored && e.CaptureID() != "" {
		e.Refunds = append(e.Refunds, Refund{Amount: amount, Reason: reason, CreatedAt: e.At})
	}
}

func (s *Sale) excess() (Amount, string) {
	switch {
	case s.Outcome == Cancelled:
		return s.Refundable(), refundOfCancelled
	case len(s.Deductions) > 0:
		return s.Captured() - s.due(), refundOfDeducted
	}
	return 0, ""
}

// keepCredentials is how long a manager has to retry a loss.
const keepCredentials = 7 * 24 * time.Hour

// NeedsCredentials reports whether a settled sale's credentials may still collect it.
func NeedsCredentials(s *Sale, now time.Time) bool {
	return !s.LostAt.IsZero() && s.Captured() == 0 && now.Sub(s.LostAt) < keepCredentials &&
		s.WriteOff != reasonSupportSaysUnpaid && s.WriteOff != reasonResolved && s.NeedsAttention()
}

// A sale that is retried for days keeps its first and its latest retries.
const (
	maxHistory  = 120
	keptHistory = 40
)

// Note adds a line to the history.
func (e Edit) Note(format string, args ...any) *Step {
	if len(e.History) >= maxHistory {
		byMachine := func(step Step) bool { return step.By == "" }
		if i := slices.IndexFunc(e.History[keptHistory:], byMachine); i >= 0 {
			e.History = slices.Delete(e.History, keptHistory+i, keptHistory+i+1)
		}
	}
	e.History = append(e.History, Step{At: e.At, Text: fmt.Sprintf(format, args...)})
	return &e.History[len(e.History)-1]
}

const attachedStep = "code read"

// Waited is how long the sale took from having its customer to its outcome.
func Waited(s *Sale) time.Duration {
	if i := slices.IndexFunc(s.History, func(step Step) bool { return step.Text == attachedStep }); i >= 0 {
		return max(0, s.DecidedAt.Sub(s.History[i].At))
	}
	return 0
}

// Attach gives the sale its customer.
func (e Edit) Attach(customer string, assertion Secret) {
	e.Customer, e.Credentials.Assertion = customer, assertion
	e.Note(attachedStep)
}

func (e Edit) accept(outcome Outcome, amount Amount) {
	e.Outcome, e.Approved, e.DecidedAt = outcome, amount, e.At
}

// AcceptOffline gives a waiting sale its outcome at the shop's risk.
func (e Edit) AcceptOffline(amount Amount, cause string) {
	e.accept(AcceptedOffline, amount)
	e.Note("accepted offline for %s: %s", amount, cause)
}

// Decline ends a sale that is still waiting, and leaves any other alone.
func (e Edit) Decline(reason Reason) {
	if e.Outcome == Waiting {
		e.Outcome, e.Reason, e.DecidedAt = Declined, &reason, e.At
		e.Note("declined: %s", words(reason.Code))
	}
}

// Send puts the sale in the state that must be on disk before a call leaves,
// and returns that call. amount is that of a fresh auth.
func (e Edit) Send(t Task, amount Amount) (move Movement, repeat bool) {
	if t.Fresh {
		if t.Index == len(e.Holds) {
			e.Holds = append(e.Holds, Hold{})
		}
		if hold := &e.Holds[t.Index]; hold.Contested {
			hold.Auth.State = CallUnknown // it may stand, so the same is asked again
		} else {
			hold.Amount = amount
		}
	}
	call := e.call(t)
	if repeat = call.State == CallUnknown || call.retrying(); !repeat {
		call.State = CallUnknown
	}
	if call.Reference == "" {
		call.Reference = Reference(e.Sale, t)
	}
	move = e.movement(t)
	e.Note("sending %s of %s", t.Op, move.Amount)
	return move, repeat
}

// WithholdRefund gives up on a refund whose result is unknown.
func (e Edit) WithholdRefund(t Task) {
	e.call(t).State = CallUnprovable
	e.Note("refund not sent again, since Fanatics might pay it twice")
}
