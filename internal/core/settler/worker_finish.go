package settler

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// A sale is flagged as blocked after flagAfter failures in a row, which take about
// three seconds. Fewer may be a gateway's passing fault.
const flagAfter = 3

// outOfReach lets the offline policy answer a cashier who is still waiting.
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
		w.seen = nil
		if !e.sale.Settled() && w.access.Credentials != w.stored && w.access.Credentials != e.sale.Credentials {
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
	case cause == sale.ReasonOwnHold:
		after = flagAfter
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

func (w *worker) freeSlot() {
	if w.slot {
		w.slot = false
		w.s.settling--
	}
	w.s.wake.Send()
}
