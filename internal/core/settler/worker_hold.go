package settler

import (
	"context"
	"errors"

	"fancash-kiosk/internal/core/sale"
)

// newHold looks up the balance, and holds as much of what is due as it covers.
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

// abandon ends an auth that the customer's code or account rules out. If waiting or
// a technician could mend the error, it returns the error instead, so that the call is retried.
func (w *worker) abandon(t sale.Task, err error) error {
	if t.Op != sale.OpAuth || sale.IsOutage(err) || sale.IsOurFault(sale.ReasonFor(err).Code) {
		return err
	}
	w.record(t, func(e sale.Edit) {
		w.saveTokensAndBalance(e)
		e.Abandon(t, err)
	})
	return nil
}
