package redeem

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
)

// task is the next call for a sale; the zero task is none. An auth whose index
// is past the last hold asks for a new hold.
type task struct {
	op    Operation
	index int // into Refunds for a refund, else into Holds
}

// Limits on new holds for one sale. A refusal may pass, as when another lane
// held the money for a moment, but each stranded hold ties up more of it.
const (
	maxHolds    = 4
	maxStranded = 2
)

// next decides, from the sale's facts alone, which call brings the money closer
// to the outcome. A new hold is asked for only once every earlier one is
// finished with, which is why no sale is ever captured twice.
func (s *Sale) next() task {
	if s.Restored {
		return task{}
	}
	for i, hold := range s.Holds {
		wanted := s.owed() && hold.Amount <= s.Approved
		if op := hold.next(wanted); op != "" {
			return task{op, i}
		}
	}
	if i := slices.IndexFunc(s.Refunds, func(r Refund) bool { return r.Call.open() }); i >= 0 {
		return task{OpRefund, i}
	}
	hasCustomer := s.Outcome == Waiting && s.Customer != ""
	if (hasCustomer || s.owed()) && s.WriteOff == "" && s.Captured() == 0 && !s.captureInDoubt() {
		return task{OpAuth, len(s.Holds)}
	}
	return task{}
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

func (s *Sale) mayHoldAgain() bool {
	stranded := 0
	for _, hold := range s.Holds {
		if hold.stranded() {
			stranded++
		}
	}
	return len(s.Holds) < maxHolds && stranded < maxStranded
}

func (s *Sale) call(t task) *Call {
	switch t.op {
	case OpAuth:
		return &s.Holds[t.index].Auth
	case OpCapture:
		return &s.Holds[t.index].Capture
	case OpVoid:
		return &s.Holds[t.index].Void
	default:
		return &s.Refunds[t.index].Call
	}
}

func (s *Sale) movement(t task) Movement {
	move := Movement{Op: t.op, Fan: s.Fan, Reference: s.call(t).Reference}
	if t.op == OpRefund {
		refund := s.Refunds[t.index]
		move.Amount, move.Target, move.Reason = refund.Amount, s.CaptureID(), refund.Reason
		return move
	}
	move.Amount, move.Target = s.Holds[t.index].Amount, s.Holds[t.index].Auth.ID
	if t.op == OpVoid {
		move.Reason = "hold not needed"
	}
	return move
}

// tidy draws the consequences of any change to the sale, before it is written.
func (s *Sale) tidy(at time.Time) {
	causedByCancel := func(r Refund) bool { return r.Key == "" }
	if s.Outcome == Cancelled && !s.Restored && s.CaptureID() != "" && s.Refundable() > 0 &&
		!slices.ContainsFunc(s.Refunds, causedByCancel) {
		s.Refunds = append(s.Refunds, Refund{Amount: s.Refundable(), Reason: "sale cancelled", CreatedAt: at})
	}
	if s.Settled() {
		s.Credentials, s.Blocked = Credentials{}, ""
	}
}

// markSent is the state that must be on disk before the call leaves.
func (s *Sale) markSent(at time.Time, t task) {
	call := s.call(t)
	call.State = CallUnknown
	if t.op != OpCapture && call.Reference == "" {
		call.Reference = s.reference(t)
	}
	s.note(at, "sending %s of %s", t.op, s.movement(t).Amount)
}

// reference derives a hold's reference from its sale. If an image of the whole
// disk is restored, which the journal cannot notice, a queued sale then asks
// for the same hold as before, and Fanatics rejects it as a duplicate.
func (s *Sale) reference(t task) string {
	if t.op != OpAuth {
		return uuid.NewString()
	}
	name := fmt.Sprintf("%s %s %d", s.ID, digest(s.Site, s.Lane, s.Key, s.CreatedAt.Format(time.RFC3339Nano)), t.index)
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte("fancash-kiosk:"+name)).String()
}
