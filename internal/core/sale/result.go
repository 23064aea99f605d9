package sale

import (
	"errors"
	"slices"
	"time"
)

// Result is the answer to one call that moves money.
type Result struct {
	Task    Task
	Repeat  bool // an earlier attempt at the same call has an unknown result
	Resumed bool // the sale was loaded from disk, so a copy of the journal may have got further with it
	// HeldByUs says that our other holds on the customer's money may be why an auth was refused.
	HeldByUs     bool
	Receipt      Receipt
	Err          error
	BalanceAfter *Amount // the balance after it, if [NeedsBalance] and Fanatics gave one
}

// NeedsBalance reports whether the answer is "already captured" for a contested hold.
// Another copy of the journal may have made that hold for another amount, and only the balance can tell.
func NeedsBalance(s *Sale, r Result) bool {
	return IsRefusal(r.Err, RefusedCaptured) && r.Task.Op != OpRefund && r.Task.Index < len(s.Holds) && s.Holds[r.Task.Index].Contested
}

// retryFor is how long a call is still tried after a refusal that proves nothing.
const retryFor = time.Hour

// RecordAnswer records what the answer proves, and no more.
func (e Edit) RecordAnswer(r Result) {
	if !e.hasCall(r.Task) {
		return // meanwhile a hub has taken the sale over, or the hub's database was restored
	}
	op, call := r.Task.Op, e.call(r.Task)
	if r.Err == nil {
		if op == OpAuth {
			e.Holds[r.Task.Index].Contested, e.Holds[r.Task.Index].Gone = false, false
		}
		e.markDone(r.Task, r.Receipt.TransactionID)
		e.Blocked = ""
		e.Note(Step{Kind: StepCallDone, Op: op, TraceID: r.Receipt.TraceID})
		return
	}
	if refusal, ok := errors.AsType[*Refusal](r.Err); ok {
		e.NoteWith(Step{Kind: StepCallRefused, Op: op, TraceID: refusal.TraceID, TraceTime: refusal.TraceTime}, refusal.Error())
		switch {
		case call.State != CallUnknown && !call.retrying():
			// A manager has resolved it meanwhile.
		case op == OpRefund && refusal.Anonymous:
			// A gateway may have paid it and then refused. It stays unknown, or it could be paid twice.
		case refusal.Kind == RefusedToken, refusal.Kind == RefusedCredentials:
			e.takeBackAttempt(r)
		case op == OpAuth:
			e.authRefused(r, refusal)
		case op == OpRefund:
			e.refundRefused(r, refusal)
		default:
			e.captureOrVoidRefused(r, refusal)
		}
		return
	}
	outage, ok := errors.AsType[*Outage](r.Err)
	if !ok {
		outage = &Outage{Cause: r.Err.Error()}
	}
	kind := StepCallUnknown
	if outage.NoEffect {
		e.takeBackAttempt(r)
		kind = StepCallNotDelivered
	}
	e.NoteWith(Step{Kind: kind, Op: op, TraceID: outage.TraceID, TraceTime: outage.TraceTime}, outage.Cause)
}

func (s *Sale) hasCall(t Task) bool {
	if t.Op == OpRefund {
		return t.Index < len(s.Refunds)
	}
	return t.Index < len(s.Holds)
}

// setState also ends any retries of the call.
func (c *Call) setState(state CallState) { c.State, c.RetryUntil = state, time.Time{} }

// markRefused records a refusal. If an earlier attempt has an unknown result, that doubt stays.
func (c *Call) markRefused(repeat bool) {
	c.setState(CallRefused)
	if repeat {
		c.State = CallUnprovable
	}
}

// markDoubtful puts the call in review at once, and has it tried again until the hour is over.
func (e Edit) markDoubtful(c *Call) {
	switch {
	case !c.retrying():
		c.State, c.RetryUntil = CallUnprovable, e.At.Add(retryFor)
	case e.At.After(c.RetryUntil):
		c.setState(CallUnprovable)
	}
}

func (e Edit) markDone(t Task, id string) {
	call := e.call(t)
	if call.State != CallDone && (t.Op == OpCapture || t.Op == OpRefund) {
		call.At = e.At
	}
	call.setState(CallDone)
	call.ID = id
	if t.Op == OpVoid && e.Holds[t.Index].Capture.State != CallUnsent {
		e.Holds[t.Index].Capture.setState(CallRefused)
	}
}

// takeBackAttempt takes back an attempt that Fanatics never acted on. The doubt
// about an earlier attempt stays.
func (e Edit) takeBackAttempt(r Result) {
	switch {
	case r.Repeat, e.call(r.Task).State != CallUnknown:
	case r.Task.Op == OpAuth:
		e.Holds = slices.Delete(e.Holds, r.Task.Index, r.Task.Index+1)
	default:
		e.call(r.Task).State = CallUnsent
	}
}

func (e Edit) authRefused(r Result, refusal *Refusal) {
	hold := &e.Holds[r.Task.Index]
	mayExist := refusal.Kind == RefusedUnexplained || refusal.Kind == RefusedDuplicate
	// A copy of the journal may have sent this auth first. That cannot be so while the cashier waits.
	notOurs := e.Outcome != Waiting && (!r.Repeat || r.Resumed || hold.Contested)
	switch {
	case refusal.FirstID != "":
		hold.Contested = notOurs
		e.markDone(r.Task, refusal.FirstID)
	case mayExist && e.due() > 0 && (notOurs || e.strandedHolds()+1 >= maxStranded):
		hold.Contested = true
		if r.HeldByUs {
			hold.Auth.RetryUntil = time.Time{} // the hour starts again, so that the tries outlast those holds
		}
		e.markDoubtful(&hold.Auth)
	case r.Repeat:
		// Our own first attempt lost its reply. It may have made a hold, but nobody has captured that hold.
		hold.Auth.setState(CallUnprovable)
	default:
		hold.Auth.setState(CallRefused)
		hold.Contested = mayExist
		if !r.HeldByUs {
			hold.Refusals++
		}
	}
}

func (e Edit) captureOrVoidRefused(r Result, refusal *Refusal) {
	t, hold, call := r.Task, &e.Holds[r.Task.Index], e.call(r.Task)
	weMayHaveCaptured := hold.Capture.State == CallUnknown || hold.Capture.retrying()
	if t.Op == OpCapture {
		weMayHaveCaptured = r.Repeat
	}
	balanceShowsIt := r.BalanceAfter != nil && e.Seen != nil && r.BalanceAfter.WholeCents() <= e.Seen.Balance-hold.Amount
	switch {
	case refusal.Kind == RefusedCaptured && hold.Contested && (!weMayHaveCaptured || !balanceShowsIt):
		// Whoever made the hold has captured it, for an amount that we were not told.
		call.markRefused(r.Repeat)
		hold.Capture.setState(CallUnprovable)
	case refusal.Kind == RefusedCaptured:
		call.markRefused(r.Repeat)
		e.markDone(Task{Op: OpCapture, Index: t.Index}, refusal.FirstID)
	case refusal.Kind == RefusedHoldGone:
		call.markRefused(r.Repeat)
		hold.Gone = true
	case refusal.FirstID != "":
		e.markDone(t, refusal.FirstID)
	case t.Op == OpCapture:
		e.markDoubtful(call)
	case refusal.Anonymous:
		e.markDoubtful(call)
		if hold.Capture.State == CallUnknown {
			hold.Capture.State = CallUnprovable
		}
	default:
		call.markRefused(r.Repeat)
	}
}

func (e Edit) refundRefused(r Result, refusal *Refusal) {
	if refusal.FirstID != "" && refusal.Kind == RefusedDuplicate {
		e.markDone(r.Task, refusal.FirstID)
		return
	}
	sentBefore := r.Repeat || e.Refunds[r.Task.Index].Resends > 0
	e.call(r.Task).markRefused(sentBefore || refusal.Kind == RefusedDuplicate)
}

// ApproveIfHeld gives a waiting sale its outcome once it has a hold.
func (e Edit) ApproveIfHeld() {
	if e.Outcome != Waiting || len(e.Holds) == 0 {
		return
	}
	if hold := e.Holds[len(e.Holds)-1]; hold.Auth.State == CallDone {
		e.accept(Approved, hold.Amount)
		e.Note(Step{Kind: StepApproved, Amount: hold.Amount})
	}
}

// Abandon ends an auth that the customer's code or account rules out.
func (e Edit) Abandon(t Task, cause error) {
	if !t.NeedsLookup {
		e.call(t).setState(CallUnprovable)
	}
	if refusal, ok := errors.AsType[*Refusal](cause); ok {
		e.NoteWith(Step{Kind: StepCustomerRefused, TraceID: refusal.TraceID, TraceTime: refusal.TraceTime}, refusal.Error())
	}
	e.giveUp(ReasonFor(cause))
}

// giveUp stops trying to make a hold. If the cashier is still waiting, the sale
// is declined. Otherwise it is the shop's loss.
func (e Edit) giveUp(reason Reason) {
	switch {
	case e.Outcome == Waiting:
		e.Decline(reason)
	case e.due() > 0:
		e.WriteOff = reason.Code
		e.Note(Step{Kind: StepWrittenOff, Reason: reason.Code})
	}
}
