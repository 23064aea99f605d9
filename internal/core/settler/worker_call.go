package settler

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// maxRejectedTokens ends a call that Fanatics turns down with the customer's
// token, a renewed one, the server token and a renewed one.
const maxRejectedTokens = 4

// send writes a call down, makes it and records the answer. amount is used only
// for a new hold. It returns an error if the same call has to wait for another try.
func (w *worker) send(ctx context.Context, t sale.Task, amount sale.Amount) error {
	for {
		token, err := w.access.Token(ctx, t.Op, w.e.rejected)
		if err != nil {
			return w.abandon(t, err)
		}
		now, err := w.attempt(ctx, t, amount, token)
		if now == nil {
			return err
		}
		next := sale.Next(now)
		switch {
		case sale.IsOutage(err), sale.IsRefusal(err, sale.RefusedCredentials):
			return err
		case err == nil, next.Op != t.Op, next.Index != t.Index:
			return nil
		case w.s.mustWithhold(now, t):
			return nil
		case !sale.IsRefusal(err, sale.RefusedToken), len(w.e.rejected) == 0:
			return err
		}
	}
}

// attempt makes the call once, with that token. It returns the sale after the answer, with
// the call's error. If the call was not made, the sale is nil.
func (w *worker) attempt(ctx context.Context, t sale.Task, amount sale.Amount, token sale.Secret) (*sale.Sale, error) {
	var check *refundCheck
	if t.Op == sale.OpRefund {
		check = w.newRefundCheck(t, token)
		if err := check.readBefore(ctx); err != nil {
			w.noteTokenResult(token, err)
			return nil, err
		}
	}
	if ctx.Err() != nil {
		return nil, &sale.Outage{Cause: "the kiosk is stopping", NoEffect: true}
	}
	request, repeat, err := w.writeAhead(t, amount, check)
	if err != nil || request == (sale.CallRequest{}) {
		return nil, err
	}
	result, sentAt := sale.Result{Task: t, Repeat: repeat, Resumed: w.e.resumed}, time.Now()
	result.Receipt, result.Err = w.callFanatics(ctx, token, request)
	var held sale.Amount
	switch {
	case t.Op == sale.OpRefund:
		w.locked(func() { w.s.refunds.noteResult(sentAt, result.Err) })
		w.s.wake.Send()
	case t.Op == sale.OpAuth && sale.MayBeLackOfFunds(result.Err):
		held = w.heldBesides(ctx, t, sentAt)
		result.HeldByUs = held > 0
	case sale.NeedsBalance(&w.chosen, result):
		w.addBalance(ctx, &result)
	}
	now := w.recordAnswer(result)
	w.noteTokenResult(token, result.Err)
	if t.Op == sale.OpRefund {
		w.watchIfInReview()
	}
	if result.HeldByUs && now.Outcome != sale.Waiting {
		return &now, sale.OwnHold(held)
	}
	return &now, result.Err
}

// addBalance adds the live balance to a result. If Fanatics is out of reach, it makes
// the result unknown, so that the call is repeated.
func (w *worker) addBalance(ctx context.Context, r *sale.Result) {
	if seen, err := w.access.Balance(ctx); err == nil {
		r.BalanceAfter = &seen.Balance
	} else if sale.IsOutage(err) {
		r.Err = &sale.Outage{Cause: "the balance that would explain its answer is not to be had: " + err.Error()}
	}
}

// noteTokenResult remembers a token that may have caused a refusal, so that the next
// try takes another. After maxRejectedTokens it starts again with the first.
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
// cashier nor the queue wait longer than Options.CallTimeout.
func (w *worker) callFanatics(ctx context.Context, token sale.Secret, request sale.CallRequest) (sale.Receipt, error) {
	overdue := time.AfterFunc(w.s.rules.Load().timeout, func() {
		w.outOfReach(ctx, &sale.Outage{Cause: "the call timed out"})
		w.locked(w.freeSlot)
	})
	defer overdue.Stop()
	return w.s.opts.Link.Move(token, request)
}

// writeAhead stores that the call is about to be sent, and returns it. It returns an
// empty request if the sale no longer needs t. In a [SharedJournal],
// another settler may even have sent it since it was chosen.
// A refund comes with its check, and must pass the gate.
func (w *worker) writeAhead(t sale.Task, amount sale.Amount, check *refundCheck) (request sale.CallRequest, repeat bool, err error) {
	w.locked(func() {
		if check != nil && !w.s.refunds.isOpen() {
			err = errRefundMustWait
			return
		}
		err = w.s.commit(w.e, func(e sale.Edit) error {
			if !w.stillNeeds(e.Sale, t) || w.s.mustWithhold(e.Sale, t) {
				return sale.ErrAlreadyDone
			}
			w.saveTokensAndBalance(e)
			w.partner.BeforeCall(e, t)
			request, repeat = e.PrepareCall(t, amount)
			if check != nil && !repeat {
				check.refund = e.Refunds[t.Index]
				e.Refunds[t.Index].BalanceBefore = check.before
			}
			return nil
		})
		if check == nil || err != nil {
			return
		}
		w.s.refunds.inFlight++
		if !repeat {
			w.e.refundCheck = check
		}
	})
	if errors.Is(err, sale.ErrAlreadyDone) {
		return sale.CallRequest{}, false, nil
	}
	return request, repeat, err
}

// recordAnswer records an answer, and returns the sale. An approval that cannot be
// written becomes a decline, and its hold is voided.
func (w *worker) recordAnswer(r sale.Result) (now sale.Sale) {
	learn := func(e sale.Edit) {
		uncaptured := e.Captured() == 0
		e.RecordAnswer(r)
		if uncaptured && e.Captured() > 0 && e.Seen != nil {
			// Only a code issued after this moment is sure to show the sale.
			e.Seen = &sale.BalanceReading{Balance: e.Seen.Balance, Held: e.Seen.Held, At: w.s.opts.Link.FanaticsNow()}
		}
	}
	w.seen, w.stored = nil, w.access.Credentials
	w.locked(func() {
		written := false
		if w.e.sale.Outcome == sale.Waiting {
			err := w.s.commit(w.e, infallible(func(e sale.Edit) {
				learn(e)
				e.ApproveIfHeld()
			}))
			written = err == nil
		}
		if !written {
			w.s.record(w.e, func(e sale.Edit) {
				learn(e)
				e.Decline(sale.Because(sale.ReasonJournalFailed)) // only a sale that is still waiting
			})
		}
		now = w.e.sale
	})
	return now
}
