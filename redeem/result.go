package redeem

import (
	"errors"
	"slices"
	"time"
)

// result is the answer to one call that moves money.
type result struct {
	task    task
	repeat  bool // an earlier attempt at the same call has an unknown result
	receipt Receipt
	err     error
}

// learn records what the answer proves, and no more.
func (s *Sale) learn(at time.Time, r result) {
	op := r.task.op
	if r.err == nil {
		s.markDone(r.task, r.receipt.TransactionID)
		s.note(at, "%s done", op).TraceID = r.receipt.TraceID
		return
	}
	if refusal, ok := errors.AsType[*Refusal](r.err); ok {
		s.note(at, "%s refused: %v", op, refusal).TraceID = refusal.TraceID
		if refusal.Kind == RefusedToken || refusal.Kind == RefusedCredentials {
			s.markUnheard(r)
		} else {
			s.markRefused(at, r, refusal)
		}
		return
	}
	outage, ok := errors.AsType[*Outage](r.err)
	if !ok {
		outage = &Outage{Cause: r.err.Error()}
	}
	if outage.NoEffect {
		s.markUnheard(r)
		s.note(at, "%s not delivered: %v", op, outage).TraceID = outage.TraceID
		return
	}
	s.note(at, "%s has an unknown result: %v", op, outage).TraceID = outage.TraceID
}

func (s *Sale) markDone(t task, id string) {
	call := s.call(t)
	call.State, call.ID = CallDone, id
	if t.op == OpVoid && s.Holds[t.index].Capture.State != CallUnsent {
		s.Holds[t.index].Capture.State = CallRefused
	}
}

// markUnheard takes back an attempt that Fanatics never acted on. The doubt
// about an earlier attempt stays.
func (s *Sale) markUnheard(r result) {
	switch {
	case r.repeat:
	case r.task.op == OpAuth:
		s.Holds = slices.Delete(s.Holds, r.task.index, r.task.index+1)
	default:
		s.call(r.task).State = CallUnsent
	}
}

func (s *Sale) markRefused(at time.Time, r result, refusal *Refusal) {
	t := r.task
	s.call(t).State = CallRefused
	if r.repeat {
		s.call(t).State = CallUnprovable
	}
	onHold := t.op == OpCapture || t.op == OpVoid
	firstWentThrough := r.repeat && refusal.Kind != RefusedCaptured && refusal.FirstID != ""
	switch {
	case t.op == OpAuth && !r.repeat && refusal.Kind == RefusedDuplicate:
		// Fanatics knows a reference that this journal never sent.
		s.call(t).State = CallUnknown
		s.Quarantine(at)
	case onHold && refusal.Kind == RefusedCaptured:
		s.markDone(task{OpCapture, t.index}, refusal.FirstID)
	case onHold && refusal.Kind == RefusedHoldGone, t.op == OpVoid && firstWentThrough:
		s.Holds[t.index].Gone = true
	case firstWentThrough:
		s.markDone(t, refusal.FirstID)
	case t.op == OpCapture && refusal.Kind == RefusedDuplicate:
		// Fanatics has seen a capture of this hold, whatever we remember.
		s.call(t).State = CallUnprovable
	}
}

// approveIfHeld gives a waiting sale its outcome once it has a hold.
func (s *Sale) approveIfHeld(at time.Time) {
	if s.Outcome != Waiting || len(s.Holds) == 0 {
		return
	}
	if hold := s.Holds[len(s.Holds)-1]; hold.Auth.State == CallDone {
		s.accept(at, Approved, hold.Amount)
		s.note(at, "approved for %s", hold.Amount)
	}
}

// giveUp ends the search for a hold: with a decline while the cashier still
// waits, and otherwise as the shop's loss.
func (s *Sale) giveUp(at time.Time, reason Reason) {
	switch {
	case s.Outcome == Waiting:
		s.decline(at, reason)
	case s.owed():
		s.WriteOff = reason.Code
		s.note(at, "cannot collect: %s", words(reason.Code))
	}
}
