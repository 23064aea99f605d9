package sale

import (
	"errors"
	"slices"
)

// Result is the answer to one call that moves money.
type Result struct {
	Task    Task
	Repeat  bool // an earlier attempt at the same call has an unknown result
	Receipt Receipt
	Err     error
}

// Learn records what the answer proves, and no more.
func (e Edit) Learn(r Result) {
	op := r.Task.Op
	if r.Err == nil {
		e.markDone(r.Task, r.Receipt.TransactionID)
		e.Note("%s done", op).TraceID = r.Receipt.TraceID
		return
	}
	if refusal, ok := errors.AsType[*Refusal](r.Err); ok {
		e.Note("%s refused: %v", op, refusal).TraceID = refusal.TraceID
		if refusal.Kind == RefusedToken || refusal.Kind == RefusedCredentials {
			e.markUnheard(r)
		} else {
			e.markRefused(r, refusal)
		}
		return
	}
	outage, ok := errors.AsType[*Outage](r.Err)
	if !ok {
		outage = &Outage{Cause: r.Err.Error()}
	}
	if outage.NoEffect {
		e.markUnheard(r)
		e.Note("%s not delivered: %v", op, outage).TraceID = outage.TraceID
		return
	}
	e.Note("%s has an unknown result: %v", op, outage).TraceID = outage.TraceID
}

func (e Edit) markDone(t Task, id string) {
	call := e.call(t)
	call.State, call.ID = CallDone, id
	if t.Op == OpCapture || t.Op == OpRefund {
		call.At = e.At
	}
	if t.Op == OpVoid && e.Holds[t.Index].Capture.State != CallUnsent {
		e.Holds[t.Index].Capture.State = CallRefused
	}
}

// markUnheard takes back an attempt that Fanatics never acted on. The doubt
// about an earlier attempt stays.
func (e Edit) markUnheard(r Result) {
	switch {
	case r.Repeat:
	case r.Task.Op == OpAuth:
		e.Holds = slices.Delete(e.Holds, r.Task.Index, r.Task.Index+1)
	default:
		e.call(r.Task).State = CallUnsent
	}
}

func (e Edit) markRefused(r Result, refusal *Refusal) {
	t := r.Task
	e.call(t).State = CallRefused
	if r.Repeat {
		e.call(t).State = CallUnprovable
	}
	onHold := t.Op == OpCapture || t.Op == OpVoid
	firstWentThrough := r.Repeat && refusal.Kind != RefusedCaptured && refusal.FirstID != ""
	switch {
	case t.Op == OpAuth && !r.Repeat && refusal.Kind == RefusedDuplicate:
		// Fanatics knows a reference that this journal never sent.
		e.call(t).State = CallUnknown
		e.Quarantine(e.At)
	case onHold && refusal.Kind == RefusedCaptured:
		e.markDone(Task{OpCapture, t.Index}, refusal.FirstID)
	case onHold && refusal.Kind == RefusedHoldGone, t.Op == OpVoid && firstWentThrough:
		e.Holds[t.Index].Gone = true
	case firstWentThrough:
		e.markDone(t, refusal.FirstID)
	case t.Op == OpCapture && refusal.Kind == RefusedDuplicate:
		// Fanatics has seen a capture of this hold, whatever we remember.
		e.call(t).State = CallUnprovable
	}
}

// ApproveIfHeld gives a waiting sale its outcome once it has a hold.
func (e Edit) ApproveIfHeld() {
	if e.Outcome != Waiting || len(e.Holds) == 0 {
		return
	}
	if hold := e.Holds[len(e.Holds)-1]; hold.Auth.State == CallDone {
		e.accept(Approved, hold.Amount)
		e.Note("approved for %s", hold.Amount)
	}
}

// Abandon ends an auth that the customer's code or account rules out.
func (e Edit) Abandon(t Task, cause error) {
	if t.Index < len(e.Holds) {
		e.call(t).State = CallUnprovable
	}
	if refusal, ok := errors.AsType[*Refusal](cause); ok {
		e.Note("Fanatics refused: %v", refusal).TraceID = refusal.TraceID
	}
	e.giveUp(ReasonFor(cause))
}

// giveUp ends the search for a hold: with a decline while the cashier still
// waits, and otherwise as the shop's loss.
func (e Edit) giveUp(reason Reason) {
	switch {
	case e.Outcome == Waiting:
		e.Decline(reason)
	case e.owed():
		e.WriteOff = reason.Code
		e.Note("cannot collect: %s", words(reason.Code))
	}
}
