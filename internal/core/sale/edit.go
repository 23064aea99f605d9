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
	s.Resolved, s.History = slices.Clone(s.Resolved), slices.Clone(s.History)
	e := Edit{&s, at}
	if err := change(e); err != nil {
		return Sale{}, err
	}
	e.tidy()
	return s, nil
}

func (e Edit) tidy() {
	causedByCancel := func(r Refund) bool { return r.Key == "" }
	if e.Outcome == Cancelled && !e.Restored && e.CaptureID() != "" && e.Refundable() > 0 &&
		!slices.ContainsFunc(e.Refunds, causedByCancel) {
		e.Refunds = append(e.Refunds, Refund{Amount: e.Refundable(), Reason: "sale cancelled", CreatedAt: e.At})
	}
	if e.Settled() {
		e.Credentials, e.Blocked = Credentials{}, ""
	}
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

// Attach gives the sale its customer.
func (e Edit) Attach(customer string, assertion Secret) {
	e.Customer, e.Credentials.Assertion = customer, assertion
	e.Note("code read")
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
// and returns that call. newHold is the amount if it asks for a new hold, and
// random a new UUID, for a call that needs one.
func (e Edit) Send(t Task, newHold Amount, random string) (move Movement, repeat bool) {
	if newHold > 0 {
		e.Holds = append(e.Holds, Hold{Amount: newHold, Auth: Call{Reference: e.reference(t.Index)}})
	}
	call := e.call(t)
	repeat, call.State = call.State == CallUnknown, CallUnknown
	if t.Op != OpCapture && call.Reference == "" {
		call.Reference = random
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
