package sale

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
)

// Task is the next call for a sale; the zero Task is none. An auth whose index
// is past the last hold asks for a new hold.
type Task struct {
	Op    Operation
	Index int // into Refunds for a refund, else into Holds
}

// Limits on new holds for one sale. A refusal may pass, as when another lane
// held the money for a moment, but each stranded hold ties up more of it.
const (
	maxHolds    = 4
	maxStranded = 2
)

// Next decides, from the sale's facts alone, which call brings the money closer
// to the outcome. A new hold is asked for only once every earlier one is
// finished with, which is why no sale is ever captured twice.
func Next(s *Sale) Task {
	if s.Restored {
		return Task{}
	}
	for i, hold := range s.Holds {
		wanted := s.owed() && hold.Amount <= s.Approved
		if op := hold.next(wanted); op != "" {
			return Task{op, i}
		}
	}
	if i := slices.IndexFunc(s.Refunds, func(r Refund) bool { return r.Call.open() }); i >= 0 {
		return Task{OpRefund, i}
	}
	hasCustomer := s.Outcome == Waiting && s.Customer != ""
	if (hasCustomer || s.owed()) && s.WriteOff == "" && s.Captured() == 0 && !s.captureInDoubt() {
		return Task{OpAuth, len(s.Holds)}
	}
	return Task{}
}

func (h Hold) next(wanted bool) Operation {
	switch {
	case h.Auth.open():
		// Also for an unwanted hold: voiding it takes its id.
		return OpAuth
	case h.Auth.State != CallDone, h.Capture.State == CallDone, h.Void.State == CallDone:
		return ""
	case h.Gone && h.Capture.State != CallUnknown && !h.captureInDoubt():
		return ""
	case wanted && h.Capture.open():
		return OpCapture
	case h.Void.open():
		// A void that succeeds also proves that no capture went through.
		return OpVoid
	case h.Capture.State == CallUnknown:
		// The void failed, so the capture is asked again for its id, to refund it.
		return OpCapture
	}
	return ""
}

// MayHoldAgain reports whether the sale is within the limits on new holds.
func MayHoldAgain(s *Sale) bool {
	stranded := 0
	for _, hold := range s.Holds {
		if hold.stranded() {
			stranded++
		}
	}
	return len(s.Holds) < maxHolds && stranded < maxStranded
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

func (s *Sale) movement(t Task) Movement {
	move := Movement{Op: t.Op, Fan: s.Fan, Reference: s.call(t).Reference}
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

// reference derives a hold's reference from its sale. If an image of the whole
// disk is restored, which the journal cannot notice, a queued sale then asks
// for the same hold as before, and Fanatics rejects it as a duplicate.
func (s *Sale) reference(hold int) string {
	name := fmt.Sprintf("%s %s %d", s.ID, Digest(s.Site, s.Lane, s.Key, s.CreatedAt.Format(time.RFC3339Nano)), hold)
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte("fancash-kiosk:"+name)).String()
}

// Payable is how much of the sale a balance pays.
func Payable(s *Sale, balance Amount) (Amount, error) {
	due, balance := s.Requested, balance.WholeCents()
	if s.Outcome != Waiting {
		due = s.Approved
	}
	switch {
	case balance <= 0:
		return 0, Because(ReasonEmptyBalance)
	case balance < due && s.Outcome == Waiting && !s.AllowPartial:
		return 0, Saying(ReasonInsufficientBalance, "The FanCash balance is $%s, less than the $%s due."+AnotherTender, balance, due)
	}
	return min(due, balance), nil
}

// HoldAmount is how much a new hold asks for: as much of what is due as the
// live balance covers.
func HoldAmount(s *Sale, balance Amount) (Amount, error) {
	amount, err := Payable(s, balance)
	if n := len(s.Holds); err == nil && s.Outcome == Waiting && n > 0 &&
		s.Holds[n-1].Auth.State == CallRefused && s.Holds[n-1].Amount == amount {
		return 0, Because(ReasonHoldRefused) // a changed balance does not explain the refusal
	}
	return amount, err
}
