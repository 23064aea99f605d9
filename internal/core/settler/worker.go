package settler

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/pace"
	"fancash-kiosk/internal/core/sale"
)

// Live is the lane's side of a sale that a cashier is waiting for. Its methods
// are called without the settler's lock.
type Live interface {
	// Balance looks up the balance with access, or fills access in from a
	// lookup that began before the sale did.
	Balance(ctx context.Context, access *link.Access) (sale.Amount, error)
	// OutOfReach must give the sale its outcome without Fanatics.
	OutOfReach(cause error)
}

// Serve starts on a waiting sale at once, ahead of the queue.
func (s *Settler) Serve(id sale.ID, live Live) {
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

// errTryLater asks for a pause before the next hold.
var errTryLater = errors.New("the hold was refused")

// worker makes the calls for one sale, one after another, until the sale is
// settled or has to wait. A sale has at most one worker at a time.
type worker struct {
	s      *Settler
	e      *entry
	live   Live // nil unless a cashier is, or just was, waiting
	access link.Access

	outcome sale.Outcome // the sale's, when the current task was chosen
}

// startWorker needs s.mu held.
func (s *Settler) startWorker(e *entry, live Live) {
	e.busy = true
	w := &worker{s: s, e: e, live: live, access: s.opts.Link.Access(e.sale.Fan, e.sale.Credentials)}
	s.opts.Link.Go(func(ctx context.Context) { w.finish(ctx, w.run(ctx)) })
}

func (w *worker) run(ctx context.Context) error {
	resends := 0
	for {
		var now sale.Sale
		var stop bool
		w.locked(func() { now, stop = w.e.sale, w.s.opts.Writes.isBroken() || (w.s.stopping && w.live == nil) })
		t := sale.Next(&now)
		w.outcome = now.Outcome
		if t == (sale.Task{}) || stop {
			return nil
		}
		var err error
		switch {
		case t.Op == sale.OpAuth && t.Index == len(now.Holds):
			err = w.newHold(ctx, &now, t)
		case t.Op == sale.OpRefund && now.Refunds[t.Index].Call.State == sale.CallUnknown && !w.s.opts.ResendRefunds:
			w.record(t, func(e sale.Edit) { e.WithholdRefund(t) })
		default:
			err = w.send(ctx, t, 0)
		}
		outage, ok := errors.AsType[*sale.Outage](err)
		if ok && !outage.NoEffect && now.Outcome == sale.Waiting && resends < liveResends && w.authInDoubt() {
			resends++
			pace.Sleep(ctx, liveResendPause)
			continue
		}
		if err != nil {
			return err
		}
	}
}

func (w *worker) authInDoubt() (doubt bool) {
	w.locked(func() { doubt = sale.Next(&w.e.sale).Index < len(w.e.sale.Holds) })
	return doubt
}

func (w *worker) newHold(ctx context.Context, now *sale.Sale, t sale.Task) error {
	if !sale.MayHoldAgain(now) {
		return w.abandon(t, sale.Because(sale.ReasonHoldRefused))
	}
	balance, err := w.balance(ctx)
	if err != nil {
		return w.abandon(t, err)
	}
	amount, err := sale.HoldAmount(now, balance)
	if err != nil {
		return w.abandon(t, err)
	}
	return w.send(ctx, t, amount)
}

func (w *worker) balance(ctx context.Context) (sale.Amount, error) {
	if w.live != nil {
		return w.live.Balance(ctx, &w.access)
	}
	return w.access.Balance(ctx)
}

// send writes a call down, makes it and records the answer. newHold is the
// amount if the call asks for a new hold.
func (w *worker) send(ctx context.Context, t sale.Task, newHold sale.Amount) error {
	var rejected []sale.Secret
	for {
		token, err := w.access.Token(ctx, t.Op, rejected)
		if err != nil {
			return w.abandon(t, err)
		}
		move, repeat, err := w.writeAhead(t, newHold)
		if err != nil || move == (sale.Movement{}) {
			return err
		}
		receipt, err := w.s.opts.Link.Move(ctx, token, move)
		waiting := w.learn(sale.Result{Task: t, Repeat: repeat, Receipt: receipt, Err: err})
		switch {
		case sale.IsRefusal(err, sale.RefusedToken):
			if rejected = append(rejected, token); len(rejected) == maxRejectedTokens {
				return err
			}
		case sale.IsOutage(err), sale.IsRefusal(err, sale.RefusedCredentials):
			return err
		case err != nil && t.Op == sale.OpAuth && !repeat && !waiting:
			return errTryLater
		case t.Op == sale.OpCapture && sale.IsRefusal(err, sale.RefusedUnexplained):
			// The token may be to blame, and the void that follows is the last chance of proof.
			w.access.Credentials.RenewAt = time.Time{}
			return nil
		default:
			return nil
		}
	}
}

// stillNeeds reports whether t has outlasted a cancellation or an offline
// decision since it was chosen. It needs s.mu held.
func (w *worker) stillNeeds(t sale.Task) bool {
	return sale.Next(&w.e.sale) == t && w.e.sale.Outcome == w.outcome
}

// writeAhead returns no movement if the sale no longer needs t.
func (w *worker) writeAhead(t sale.Task, newHold sale.Amount) (move sale.Movement, repeat bool, err error) {
	w.locked(func() {
		if w.stillNeeds(t) {
			err = w.s.commit(w.e, surely(func(e sale.Edit) {
				w.keepTokens(e)
				move, repeat = e.Send(t, newHold, uuid.NewString())
			}))
		}
	})
	return move, repeat, err
}

func (w *worker) keepTokens(e sale.Edit) { e.Fan, e.Credentials = w.access.Fan, w.access.Credentials }

// learn records an answer, and reports whether the sale is still waiting. An
// approval that cannot be written becomes a decline, and its hold is voided.
func (w *worker) learn(r sale.Result) (waiting bool) {
	w.locked(func() {
		defer func() { waiting = w.e.sale.Outcome == sale.Waiting }()
		if w.e.sale.Outcome == sale.Waiting {
			if w.s.commit(w.e, surely(func(e sale.Edit) { e.Learn(r); e.ApproveIfHeld() })) == nil {
				return
			}
		}
		w.s.record(w.e, func(e sale.Edit) {
			e.Learn(r)
			if r.Err == nil {
				e.Blocked = ""
			}
			e.Decline(sale.Because(sale.ReasonJournalFailed))
		})
	})
	return waiting
}

// abandon ends an auth that the customer's code or account rules out. It
// passes on any error that time or a technician can mend.
func (w *worker) abandon(t sale.Task, err error) error {
	if t.Op != sale.OpAuth || sale.IsOutage(err) || sale.IsOurFault(sale.ReasonFor(err).Code) {
		return err
	}
	w.record(t, func(e sale.Edit) { e.Abandon(t, err) })
	return nil
}

// record applies a change if t is still what the sale needs.
func (w *worker) record(t sale.Task, change func(sale.Edit)) {
	w.locked(func() {
		if w.stillNeeds(t) {
			w.s.record(w.e, change)
		}
	})
}

// finish answers a cashier who is still waiting, and hands the sale to the queue.
func (w *worker) finish(ctx context.Context, err error) {
	s, e := w.s, w.e
	var waiting bool
	w.locked(func() { waiting = e.sale.Outcome == sale.Waiting })
	if sale.IsOutage(err) && waiting && ctx.Err() == nil {
		w.live.OutOfReach(err)
	} else if sale.IsOutage(err) {
		s.opts.Link.CheckSoon() // one sale's trouble is not yet an outage
	}
	w.locked(func() {
		reason := sale.ReasonFor(err)
		switch {
		case err == nil:
			e.failures, e.due = 0, time.Time{}
		case sale.IsOutage(err):
		case e.sale.Outcome == sale.Waiting:
			s.decline(e, reason)
		case errors.As(err, new(*sale.Refusal)) && e.sale.Blocked != reason.Code:
			s.record(e, func(edit sale.Edit) {
				edit.Blocked = reason.Code
				edit.Note("cannot settle yet: %v", err)
			})
		}
		if err != nil {
			s.opts.Logger.Warn("a call failed", "sale", e.sale.ID, "error", err)
			e.backOff(sale.RetryAfter(err))
		}
		if !e.sale.Settled() && w.access.Credentials != e.sale.Credentials {
			// New tokens may outlast the assertion, and the old refresh token is spent.
			s.record(e, w.keepTokens)
		}
		if w.live == nil {
			s.settling--
		}
		e.busy = false
		s.file(e)
		s.wake.Send()
	})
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
