package sale

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
)

// Task is the next call for a sale; the zero Task is none.
type Task struct {
	Op          Operation
	Index       int  // into Refunds for a refund, else into Holds
	NeedsLookup bool // an auth whose amount is still to be found, by a lookup
}

// TakesNewReference reports whether t would give a sale that has its outcome a
// further hold reference, which another copy of the sale would not know of.
func TakesNewReference(s *Sale, t Task) bool {
	return t.NeedsLookup && t.Index > 0 && t.Index == len(s.Holds) && s.Outcome != Waiting
}

// Limits on one sale's holds. A refusal may pass, as when another lane held
// the money for a moment, but each stranded hold ties up more of it.
const (
	maxLiveHolds = 4  // while the cashier waits
	maxHolds     = 16 // in all; it takes that many to expire or be voided
	maxRefusals  = 4
	maxStranded  = 2
	// holdLifetime is how long we assume that a stranded hold lasts.
	holdLifetime = 25 * time.Hour
)

// Next decides, from the sale's facts alone, which call brings the money closer
// to the outcome. A new reference is used only once no earlier hold can have
// been captured, which is why no sale is ever captured twice.
func Next(s *Sale) Task {
	if s.Restored {
		return Task{}
	}
	collecting := s.due() > 0 && s.WriteOff == ""
	for i, hold := range s.Holds {
		if op := hold.next(collecting && hold.Amount <= s.Approved); op != "" {
			return Task{Op: op, Index: i}
		}
	}
	if i := slices.IndexFunc(s.Refunds, func(r Refund) bool { return r.Call.open() }); i >= 0 {
		return Task{Op: OpRefund, Index: i}
	}
	hasCustomer := s.Outcome == Waiting && s.Customer != ""
	if (hasCustomer || collecting) && s.Captured() == 0 && !s.captureInDoubt() {
		n := len(s.Holds)
		if collecting && n > 0 && s.Holds[n-1].Auth.State == CallRefused {
			n-- // a refusal earns no new reference
		}
		return Task{OpAuth, n, true}
	}
	return Task{}
}

func (h Hold) next(wanted bool) Operation {
	switch {
	case h.Auth.open(), wanted && h.Auth.retrying():
		// An open one also for an unwanted hold: voiding it takes its id.
		return OpAuth
	case h.Auth.State != CallDone, h.Capture.State == CallDone, h.Void.State == CallDone:
		return ""
	case h.Gone && h.Capture.State != CallUnknown && !h.captureInDoubt():
		return ""
	case wanted && (h.Capture.open() || h.Capture.retrying()):
		return OpCapture
	case h.Void.open(), h.Void.retrying():
		// A void that succeeds also proves that no capture went through.
		return OpVoid
	case h.Capture.State == CallUnknown:
		// The void failed, so the capture is asked again for its id, to refund it.
		return OpCapture
	}
	return ""
}

// InReview reports whether the sale's next call is only tried in the hope of
// lifting a doubt that the manager has been shown.
func InReview(s *Sale) bool {
	t := Next(s)
	return t != Task{} && !t.NeedsLookup && (s.call(t).retrying() || s.captureInDoubt())
}

func (s *Sale) stranded() (holds int, total Amount) {
	for _, hold := range s.Holds {
		if hold.stranded() {
			holds, total = holds+1, total+hold.Amount
		}
	}
	return holds, total
}

func (s *Sale) call(t Task) *Call {
	switch t.Op {
	case OpAuth:
		return &s.Holds[t.Index].Auth
	case OpCapture:
		return &s.Holds[t.Index].Capture
	case OpVoid:
		return &s.Holds[t.Index].Void
	default:
		return &s.Refunds[t.Index].Call
	}
}

func (s *Sale) callRequest(t Task) CallRequest {
	move := CallRequest{Op: t.Op, Fan: s.Fan, Reference: s.call(t).Reference}
	if t.Op == OpRefund {
		refund := s.Refunds[t.Index]
		move.Amount, move.Target, move.Reason = refund.Amount, s.CaptureID(), refund.Reason
		return move
	}
	move.Amount, move.Target = s.Holds[t.Index].Amount, s.Holds[t.Index].Auth.ID
	if t.Op == OpVoid {
		move.Reason = "hold not needed"
	}
	return move
}

// Reference derives a call's reference from its sale. If an image of the whole
// disk is restored, which the journal cannot notice, the sale then makes the
// same call as before, and Fanatics can reject it as a duplicate.
func Reference(s *Sale, t Task) string {
	name := fmt.Sprintf("%s %s %d", s.ID, Digest(s.Site, s.Lane, s.Key, s.CreatedAt.Format(time.RFC3339Nano)), t.Index)
	switch t.Op {
	case OpCapture:
		return ""
	case OpVoid:
		name += " void"
	case OpRefund:
		name += " refund " + Digest(s.Refunds[t.Index].Key, s.Refunds[t.Index].Amount.String())
	case OpAuth:
	}
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte("fancash-kiosk:"+name)).String()
}

// Payable is how much of the sale a balance pays.
func Payable(s *Sale, balance Amount) (Amount, error) {
	due, balance := s.Requested, balance.WholeCents()
	if s.Outcome != Waiting {
		due = s.due()
	}
	switch {
	case balance <= 0:
		return 0, Because(ReasonEmptyBalance)
	case balance < due && s.Outcome == Waiting && !s.AllowPartial:
		return 0, WithFigures(ReasonInsufficientBalance, Figures{Balance: balance, Due: due})
	}
	return min(due, balance), nil
}

// ErrHeldByUs says that the customer may be short only by the sale's own
// stranded hold. That is no verdict on them, so the sale waits for it to expire.
var ErrHeldByUs = errors.New("the sale's own stranded hold may tie up the money")

// HoldAmount is how much a fresh auth asks for: as much of what is due as the
// live balance covers.
func HoldAmount(s *Sale, balance Amount, now time.Time) (Amount, error) {
	amount, err := Payable(s, balance)
	var last Hold
	if n := len(s.Holds); n > 0 {
		last = s.Holds[n-1]
	}
	stranded, tied := s.stranded()
	refused := last.Auth.State == CallRefused
	if s.Outcome == Waiting {
		// Asking again makes sense only if a changed balance explains the refusal.
		if (refused && last.Amount == amount) || (err != nil && tied > 0) || stranded >= maxStranded || len(s.Holds) >= maxLiveHolds {
			return 0, Because(ReasonHoldRefused)
		}
		return amount, err
	}
	exhausted := refused && last.Refusals >= maxRefusals
	switch {
	case tied > 0 && (amount < s.due() || exhausted) && balance+tied >= s.due() && now.Sub(s.DecidedAt) < holdLifetime:
		return 0, ErrHeldByUs
	case err == nil && (exhausted || len(s.Holds) >= maxHolds):
		return 0, Because(ReasonHoldRefused)
	}
	return amount, err
}
