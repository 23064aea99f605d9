package settler

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// Live is the lane's side of a sale that a cashier is waiting for. Its methods
// are called without the settler's lock.
type Live interface {
	// Balance looks up the balance with access, or fills access in from a
	// lookup that began before the sale did.
	Balance(ctx context.Context, access *link.Access) (sale.BalanceReading, error)
	// OutOfReach must give the sale its outcome without Fanatics.
	OutOfReach(cause error)
}

// StartLive starts on a waiting sale at once, ahead of the queue.
func (s *Settler) StartLive(id sale.ID, live Live) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e := s.waiting(id); e != nil {
		s.startWorker(e, live)
	}
}

// While the cashier waits, an auth with an unknown result is sent again this
// often before the offline policy decides.
const (
	liveResends     = 2
	liveResendPause = 50 * time.Millisecond
)

// maxRejectedTokens ends a call that Fanatics turns down with the customer's
// token, a renewed one, the server token and a renewed one.
const maxRejectedTokens = 4

// flagAfter failures in a row, some three seconds, tell a sale that is blocked
// from one that met a gateway's hiccup.
const flagAfter = 3

// worker makes the calls for one sale, one after another, until the sale is
// settled or has to wait. A sale has at most one worker at a time.
type worker struct {
	s      *Settler
	e      *entry
	live   Live // nil unless a cashier is, or just was, waiting
	access link.Access

	partner Partner
	stored  sale.Credentials     // those of access that the sale has too
	seen    *sale.BalanceReading // the lookup that is not yet in the sale
	chosen  sale.Sale            // the sale, when the current task was chosen
	slot    bool                 // it counts against maxSettling; guarded by s.mu
}

// startWorker needs s.mu held.
func (s *Settler) startWorker(e *entry, live Live) {
	e.busy = true
	w := &worker{s: s, e: e, live: live, partner: s.partner, access: s.opts.Link.Access(e.sale.Fan, e.sale.Credentials), stored: e.sale.Credentials}
	if w.slot = live == nil; w.slot {
		s.settling++
	}
	s.opts.Link.Go(func(ctx context.Context) { w.finish(ctx, w.run(ctx)) })
}

func (w *worker) run(ctx context.Context) error {
	resends := 0
	for {
		var now sale.Sale
		var stop bool
		w.locked(func() {
			now = w.e.sale
			stop = w.s.opts.Writes.isBroken() || (w.s.stopping && w.live == nil) || !w.s.mayCall(&now)
		})
		t := sale.Next(&now)
		w.chosen, w.seen = now, nil
		if t == (sale.Task{}) || stop {
			return nil
		}
		var err error
		switch {
		case t.NeedsLookup:
			err = w.newHold(ctx, t)
		case w.mustWithhold(&now, t):
			w.record(t, func(e sale.Edit) { e.WithholdRefund(t) })
		default:
			err = w.send(ctx, t, 0)
		}
		outage, ok := errors.AsType[*sale.Outage](err)
		if ok && !outage.NoEffect && now.Outcome == sale.Waiting && resends < liveResends && w.authInDoubt() {
			resends++
			wait.Sleep(ctx, liveResendPause)
			continue
		}
		if err != nil {
			return err
		}
	}
}

// mustWithhold reports whether t is a refund that may have been paid, and would be again.
func (w *worker) mustWithhold(now *sale.Sale, t sale.Task) bool {
	return t.Op == sale.OpRefund && now.Refunds[t.Index].Call.State == sale.CallUnknown && !w.s.opts.ResendRefunds
}

func (w *worker) authInDoubt() (doubt bool) {
	w.locked(func() { doubt = !sale.Next(&w.e.sale).NeedsLookup })
	return doubt
}

func (w *worker) newHold(ctx context.Context, t sale.Task) error {
	seen, err := w.balance(ctx)
	if err != nil {
		return w.abandon(t, err)
	}
	w.seen = &seen
	now := w.s.opts.Link.Now()
	informed, _ := sale.Edited(w.chosen, now, infallible(w.saveTokensAndBalance))
	amount, err := sale.HoldAmount(&informed, seen.Balance, now)
	if errors.Is(err, sale.ErrHeldByUs) && !w.chosen.NeedsAttention() {
		w.record(t, w.saveTokensAndBalance) // this balance is the first sign of that hold
	}
	if err == nil && sale.TakesNewReference(&w.chosen, t) {
		err = w.partner.PermitNewHold(ctx, &w.chosen)
	}
	if err != nil {
		return w.abandon(t, err)
	}
	return w.send(ctx, t, amount)
}

func (w *worker) balance(ctx context.Context) (sale.BalanceReading, error) {
	if w.live != nil && w.chosen.Outcome == sale.Waiting {
		return w.live.Balance(ctx, &w.access)
	}
	return w.access.Balance(ctx)
}

// send writes a call down, makes it and records the answer. amount is that of
// a fresh auth. It returns an error if the same call has to wait for another try.
func (w *worker) send(ctx context.Context, t sale.Task, amount sale.Amount) error {
	for {
		token, err := w.access.Token(ctx, t.Op, w.e.rejected)
		if err != nil {
			return w.abandon(t, err)
		}
		if t.Op == sale.OpRefund {
			if err := w.access.TestRoute(ctx, token); err != nil {
				w.noteTokenResult(token, err)
				return err
			}
		}
		move, repeat, err := w.writeAhead(t, amount)
		if err != nil || move == (sale.CallRequest{}) {
			return err
		}
		result := sale.Result{Task: t, Repeat: repeat, Resumed: w.e.resumed}
		if result.Receipt, result.Err = w.callFanatics(ctx, token, move); sale.NeedsBalance(&w.chosen, result) {
			w.addBalance(ctx, &result)
		}
		now, err := w.recordAnswer(result), result.Err
		w.noteTokenResult(token, err)
		next := sale.Next(&now)
		switch {
		case sale.IsOutage(err), sale.IsRefusal(err, sale.RefusedCredentials):
			return err
		case err == nil, next.Op != t.Op, next.Index != t.Index:
			return nil
		case w.mustWithhold(&now, t):
			return nil
		case !sale.IsRefusal(err, sale.RefusedToken), len(w.e.rejected) == 0:
			return err
		}
	}
}

// addBalance leaves the call's result unknown if Fanatics is out of reach, so that it is asked again.
func (w *worker) addBalance(ctx context.Context, r *sale.Result) {
	if seen, err := w.access.Balance(ctx); err == nil {
		r.BalanceAfter = &seen.Balance
	} else if sale.IsOutage(err) {
		r.Err = &sale.Outage{Cause: "the balance that would explain its answer is not to be had: " + err.Error()}
	}
}

// noteTokenResult has the next try take another token after a refusal that
// may be the token's fault. After maxRejectedTokens the round begins anew.
func (w *worker) noteTokenResult(token sale.Secret, err error) {
	w.access.DropIfRejected(token, err)
	switch {
	case err != nil && !sale.IsRefusal(err, sale.RefusedToken) && !sale.IsRefusal(err, sale.RefusedUnexplained):
	case err == nil, len(w.e.rejected)+1 == maxRejectedTokens:
		w.e.rejected = nil
	default:
		w.e.rejected = append(w.e.rejected, token)
	}
}

// callFanatics waits for the answer as long as the gateway does, but lets neither a
// cashier nor the queue wait longer than Options.Patience.
func (w *worker) callFanatics(ctx context.Context, token sale.Secret, callFanatics sale.CallRequest) (sale.Receipt, error) {
	overdue := time.AfterFunc(w.s.opts.CallTimeout, func() {
		w.outOfReach(ctx, &sale.Outage{Cause: "the call timed out"})
		w.locked(w.freeSlot)
	})
	defer overdue.Stop()
	return w.s.opts.Link.Move(ctx, token, callFanatics)
}

func (w *worker) freeSlot() {
	if w.slot {
		w.slot = false
		w.s.settling--
	}
	w.s.wake.Send()
}

// stillNeeds reports whether t has outlasted a cancellation, a refund or an
// offline decision since it was chosen. It needs s.mu held.
func (w *worker) stillNeeds(now *sale.Sale, t sale.Task) bool {
	return sale.Next(now) == t && w.s.mayCall(now) && now.Outcome == w.chosen.Outcome && len(now.Deductions) == len(w.chosen.Deductions)
}

// writeAhead returns no movement if the sale no longer needs t. In a [SharedJournal]
// journal, another settler may even have sent it since it was chosen.
func (w *worker) writeAhead(t sale.Task, amount sale.Amount) (move sale.CallRequest, repeat bool, err error) {
	w.locked(func() {
		err = w.s.commit(w.e, func(e sale.Edit) error {
			if !w.stillNeeds(e.Sale, t) || w.mustWithhold(e.Sale, t) {
				return sale.ErrAlreadyDone
			}
			w.saveTokensAndBalance(e)
			move, repeat = e.PrepareCall(t, amount)
			return nil
		})
	})
	if errors.Is(err, sale.ErrAlreadyDone) {
		err = nil
	}
	return move, repeat, err
}

// saveTokensAndBalance puts in the sale what the worker has found out beside its
// calls: new tokens, which may outlast the code, and the balance.
func (w *worker) saveTokensAndBalance(e sale.Edit) {
	if w.access.Credentials != w.stored {
		e.Fan, e.Credentials = w.access.Fan, w.access.Credentials
	}
	if w.seen != nil {
		e.RecordBalance(*w.seen)
	}
}

// recordAnswer records an answer, and returns the sale. An approval that cannot be
// written becomes a decline, and its hold is voided.
func (w *worker) recordAnswer(r sale.Result) (now sale.Sale) {
	learn := func(e sale.Edit) {
		uncaptured := e.Captured() == 0
		if e.RecordAnswer(r); uncaptured && e.Captured() > 0 && e.Seen != nil {
			// Only a code issued after this moment is sure to show the sale.
			e.Seen = &sale.BalanceReading{Balance: e.Seen.Balance, At: w.s.opts.Link.FanaticsNow()}
		}
	}
	w.seen, w.stored = nil, w.access.Credentials
	w.locked(func() {
		if w.e.sale.Outcome != sale.Waiting || w.s.commit(w.e, infallible(func(e sale.Edit) { learn(e); e.ApproveIfHeld() })) != nil {
			w.s.record(w.e, func(e sale.Edit) { learn(e); e.Decline(sale.Because(sale.ReasonJournalFailed)) })
		}
		now = w.e.sale
	})
	return now
}

// abandon ends an auth that the customer's code or account rules out. It
// passes on any error that time or a technician can mend.
func (w *worker) abandon(t sale.Task, err error) error {
	if t.Op != sale.OpAuth || sale.IsOutage(err) || sale.IsOurFault(sale.ReasonFor(err).Code) {
		return err
	}
	w.record(t, func(e sale.Edit) { w.saveTokensAndBalance(e); e.Abandon(t, err) })
	return nil
}

// record applies a change if t is still what the sale needs.
func (w *worker) record(t sale.Task, change func(sale.Edit)) {
	w.locked(func() {
		if w.stillNeeds(&w.e.sale, t) {
			w.s.record(w.e, func(e sale.Edit) {
				if w.stillNeeds(e.Sale, t) { // a shared journal may have a newer copy
					change(e)
				}
			})
		}
	})
}

// outOfReach has a cashier who is still waiting answered without Fanatics.
func (w *worker) outOfReach(ctx context.Context, cause error) {
	var waiting bool
	w.locked(func() { waiting = w.e.sale.Outcome == sale.Waiting })
	if waiting && ctx.Err() == nil {
		w.live.OutOfReach(cause)
	} else {
		w.s.opts.Link.CheckSoon() // one sale's trouble is not yet an outage
	}
}

// finish answers a cashier who is still waiting, and hands the sale to the queue.
func (w *worker) finish(ctx context.Context, err error) {
	s, e := w.s, w.e
	if sale.IsOutage(err) {
		w.outOfReach(ctx, err)
	}
	w.locked(func() {
		if err == nil {
			e.failures, e.due = 0, time.Time{}
		} else {
			s.opts.Logger.Warn("a call failed", "sale", e.sale.ID, "error", err)
			if !sale.IsOutage(err) {
				s.decline(e, sale.ReasonFor(err))
			}
			e.backOff(sale.RetryAfter(err))
			w.flagIfBlocked(err)
		}
		if w.seen = nil; !e.sale.Settled() && w.access.Credentials != w.stored && w.access.Credentials != e.sale.Credentials {
			s.record(e, w.saveTokensAndBalance)
		}
		e.busy = false
		s.updateOpenSales(e)
		w.freeSlot()
	})
}

// flagIfBlocked shows the manager a sale that keeps failing for no fault of its
// customer's, though Fanatics is in reach. It needs s.mu held.
func (w *worker) flagIfBlocked(err error) {
	e, cause, after := w.e, sale.ReasonFor(err).Code, 1
	switch {
	case sale.IsOutage(err):
		cause, after = sale.ReasonNoVerdict, stuckAfter
	case !errors.As(err, new(*sale.Refusal)) || !sale.IsOurFault(cause):
		return
	case cause == sale.ReasonNoVerdict, cause == sale.ReasonExchangeRefused:
		after = flagAfter
	}
	inReach := w.s.opts.Link.Status().State == link.Up || !sale.IsOutage(err)
	if inReach && e.failures >= after && e.sale.Blocked != cause && e.sale.Settlement() == sale.SettlementPending {
		w.s.record(e, func(edit sale.Edit) {
			edit.Blocked = cause
			edit.NoteWith(sale.Step{Kind: sale.StepBlocked, Reason: cause}, err.Error())
		})
	}
}

func (w *worker) locked(f func()) {
	if w.live == nil {
		w.s.background.Lock()
		defer w.s.background.Unlock()
	}
	w.s.mu.Lock()
	defer w.s.mu.Unlock()
	f()
}
