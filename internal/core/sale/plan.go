package sale

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
)

// Task is the next call for a sale; the zero Task is none.
type Task struct {
	Op          Operation
	Index       int  // into Refunds for a refund, else into Holds
	NeedsLookup bool // an auth whose amount depends on a balance lookup, which comes first
}

// TakesNewReference reports whether t makes a second or later hold for a sale
// that already has its outcome. Another copy of the sale would not know that hold's reference.
func TakesNewReference(s *Sale, t Task) bool {
	return t.NeedsLookup && t.Index > 0 && t.Index == len(s.Holds) && s.Outcome != Waiting
}

// Next decides, from the sale's facts alone, which call brings the money closer
// to the outcome. A new reference is used only once no earlier hold can have
// been captured, which is why no sale is ever captured twice.
func Next(s *Sale) Task {
	if s.Restored {
		return Task{}
	}
	collecting := s.collecting()
	for i, hold := range s.Holds {
		if op := hold.next(s.wants(hold)); op != "" {
			return Task{Op: op, Index: i}
		}
	}
	if i := s.nextRefund(); i >= 0 {
		return Task{Op: OpRefund, Index: i}
	}
	hasCustomer := s.Outcome == Waiting && s.Customer != ""
	if (hasCustomer || collecting) && s.Captured() == 0 && !s.captureInDoubt() {
		n := len(s.Holds)
		if collecting && n > 0 && s.Holds[n-1].Auth.State == CallRefused {
			n-- // try the refused reference again, in case it did make a hold
		}
		return Task{OpAuth, n, true}
	}
	return Task{}
}

// nextRefund gives the index of the refund to work on, or -1. One that may have been sent comes
// first. A new cancellation's comes next, since a joined lane may send it while the others wait for the hub.
func (s *Sale) nextRefund() int {
	if i := slices.IndexFunc(s.Refunds, func(r Refund) bool { return r.Call.State == CallUnknown }); i >= 0 {
		return i
	}
	if i := slices.IndexFunc(s.Refunds, IsNewCancellation); i >= 0 {
		return i
	}
	return slices.IndexFunc(s.Refunds, func(r Refund) bool { return r.Call.open() })
}

// IsNewCancellation reports whether a refund is an open one for a cancellation, and has not been handed to a hub.
func IsNewCancellation(r Refund) bool {
	return r.Call.open() && r.Era == 0 && r.Resends == 0 && CauseOf(r) == CauseCancellation
}

// next gives the hold's next call, or "". wanted says that the sale should still be paid from it.
func (h Hold) next(wanted bool) Operation {
	switch {
	case h.Auth.open(), wanted && h.Auth.retrying():
		// Even an unwanted hold repeats its auth, because a void needs the hold's id.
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
		// The void failed, so the hold may be captured. Repeat the capture to learn its id, which a refund needs.
		return OpCapture
	}
	return ""
}

// InReview reports whether the manager has been shown a doubt about the sale,
// and its next call is made only because a success would end that doubt.
func InReview(s *Sale) bool {
	t := Next(s)
	return t != Task{} && !t.NeedsLookup && (s.call(t).retrying() || s.captureInDoubt())
}

// collecting reports whether the kiosk is still to get money for the sale, unless it has already.
func (s *Sale) collecting() bool { return s.due() > 0 && s.WriteOff == "" }

// wants reports whether the sale should be paid from that hold.
func (s *Sale) wants(h Hold) bool { return s.collecting() && h.Amount <= s.Approved }

func (s *Sale) strandedHolds() (count int) {
	for _, hold := range s.Holds {
		if hold.stranded() {
			count++
		}
	}
	return count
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
	request := CallRequest{Op: t.Op, Fan: s.Fan, Reference: s.call(t).Reference, Mode: s.Service.Mode}
	if t.Op == OpRefund {
		refund := s.Refunds[t.Index]
		request.Amount, request.Target, request.Reason = refund.Amount, s.CaptureID(), refund.Reason
		return request
	}
	request.Amount, request.Target = s.Holds[t.Index].Amount, s.Holds[t.Index].Auth.ID
	if t.Op == OpVoid {
		request.Reason = "hold not needed"
	}
	return request
}

// Reference derives a call's reference from its sale, rather than drawing a random one.
// The journal cannot notice that an image of the whole disk was restored. The sale
// then repeats its call under the same reference, which Fanatics can reject as a duplicate.
func Reference(s *Sale, t Task) string {
	name := fmt.Sprintf("%s %s %d", s.ID, Digest(s.Site, s.Lane, s.Key, s.CreatedAt.Format(time.RFC3339Nano)), t.Index)
	switch t.Op {
	case OpCapture:
		return ""
	case OpVoid:
		name += " void"
	case OpRefund:
		name += " refund " + Digest(s.Refunds[t.Index].Key, s.Refunds[t.Index].Amount.String())
		if s.Refunds[t.Index].SentByLane { // the hub may send one of its own, and the books must tell the two apart
			name += " at the lane"
		}
	case OpAuth:
	}
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte("fancash-kiosk:"+name)).String()
}
