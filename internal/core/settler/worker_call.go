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
		if t.Op == sale.OpRefund {
			if err := w.access.TestRoute(ctx, token); err != nil {
				w.noteTokenResult(token, err)
				return err
			}
		}
		request, repeat, err := w.writeAhead(t, amount)
		if err != nil || request == (sale.CallRequest{}) {
			return err
		}
		result := sale.Result{Task: t, Repeat: repeat, Resumed: w.e.resumed}
		result.Receipt, result.Err = w.callFanatics(ctx, token, request)
		if sale.NeedsBalance(&w.chosen, result) {
			w.addBalance(ctx, &result)
		}
		now := w.recordAnswer(result)
		err = result.Err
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
	overdue := time.AfterFunc(w.s.opts.CallTimeout, func() {
		w.outOfReach(ctx, &sale.Outage{Cause: "the call timed out"})
		w.locked(w.freeSlot)
	})
	defer overdue.Stop()
	return w.s.opts.Link.Move(ctx, token, request)
}

// writeAhead stores that the call is about to be sent, and returns it. It returns an
// empty request if the sale no longer needs t. In a [SharedJournal],
// another settler may even have sent it since it was chosen.
func (w *worker) writeAhead(t sale.Task, amount sale.Amount) (request sale.CallRequest, repeat bool, err error) {
	w.locked(func() {
		err = w.s.commit(w.e, func(e sale.Edit) error {
			if !w.stillNeeds(e.Sale, t) || w.mustWithhold(e.Sale, t) {
				return sale.ErrAlreadyDone
			}
			w.saveTokensAndBalance(e)
			request, repeat = e.PrepareCall(t, amount)
			return nil
		})
	})
	if errors.Is(err, sale.ErrAlreadyDone) {
		err = nil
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
			e.Seen = &sale.BalanceReading{Balance: e.Seen.Balance, At: w.s.opts.Link.FanaticsNow()}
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

// mustWithhold reports whether t is a refund that may have been paid, and would be again.
func (w *worker) mustWithhold(now *sale.Sale, t sale.Task) bool {
	return t.Op == sale.OpRefund && now.Refunds[t.Index].Call.State == sale.CallUnknown && !w.s.opts.ResendRefunds
}
