package venue

import (
	"context"
	"errors"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
)

// Sale returns a sale as the hub has it. Letter case does not matter in an id.
func (v *Venue) Sale(ctx context.Context, id sale.ID) (sale.Sale, error) {
	r, err := v.record(ctx, v.db, id)
	if err != nil {
		return sale.Sale{}, Explain(failed("read a sale", err))
	}
	return r.withoutCredentials(), nil
}

// Await returns the sale once done returns true, or as it is when ctx ends.
func (v *Venue) Await(ctx context.Context, id sale.ID, done func(*sale.Sale) bool) (sale.Sale, error) {
	for {
		changed, timeIsUp := v.changed.Next(), ctx.Err() != nil
		now, err := v.Sale(context.WithoutCancel(ctx), id)
		if err != nil || done(&now) || timeIsUp {
			return now, err
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
}

// Cancel cancels a sale, by the same rules as a lane.
func (v *Venue) Cancel(ctx context.Context, id sale.ID, by string) (sale.Sale, error) {
	return v.Amend(ctx, id, sale.Cancel(by, v.opts.CancelWindow))
}

// Refund refunds a sale, by the same rules as a lane. The sale's lane need not be running.
func (v *Venue) Refund(ctx context.Context, id sale.ID, req sale.RefundRequest) (sale.Sale, error) {
	return v.Amend(ctx, id, sale.AddRefund(req))
}

// RefundIfUnchanged is [Venue.Refund], if the sale still has the revision that was shown.
func (v *Venue) RefundIfUnchanged(ctx context.Context, id sale.ID, shown sale.Revision, req sale.RefundRequest) (sale.Sale, error) {
	return v.Amend(ctx, id, sale.IfUnchanged(shown, sale.AddRefund(req)))
}

// Resolve records a manager's resolution, by the same rules as a lane. A finding
// about a capture stands unless the lane has meanwhile learned more from Fanatics.
func (v *Venue) Resolve(ctx context.Context, id sale.ID, resolution sale.Resolution) (sale.Sale, error) {
	return v.Amend(ctx, id, sale.Resolve(resolution))
}

// Retry has the sale's lane try again, or the hub if it has taken the sale over
// or the lane is retired.
func (v *Venue) Retry(ctx context.Context, id sale.ID, by string) (sale.Sale, error) {
	return v.Amend(ctx, id, sale.Retry(by))
}

// Amend makes a person's change. It stores the change even if ctx has ended, because ctx
// only limits how long the caller waits for the money to move.
func (v *Venue) Amend(ctx context.Context, id sale.ID, change sale.Amendment) (amended sale.Sale, err error) {
	err = v.write(context.WithoutCancel(ctx), "change a sale", func(t *txn) (err error) {
		amended, err = t.amendByID(id, change)
		return err
	})
	return amended, err
}

func (t *txn) amendByID(id sale.ID, change sale.Amendment) (sale.Sale, error) {
	r, err := t.record(id)
	if err != nil {
		return sale.Sale{}, err
	}
	var hasLeft, retired, superseded bool
	if err := t.row(`SELECT EXISTS (SELECT 1 FROM branches WHERE lane = $1 AND id = $2 AND gone = 1),
		EXISTS (SELECT 1 FROM members WHERE lane = $1 AND retired_at <> 0) AND NOT EXISTS (SELECT 1 FROM members WHERE lane = $1 AND state = $3),
		EXISTS (SELECT 1 FROM branches own, branches newer WHERE own.lane = $1 AND own.id = $2 AND newer.lane = $1 AND newer.began_at > own.began_at)`,
		r.lane, r.branch, Active).Scan(&hasLeft, &retired, &superseded); err != nil {
		return sale.Sale{}, err
	}
	if hasLeft {
		return sale.Sale{}, sale.Saying(sale.ReasonLaneLeft, "This sale's lane, %q, has left the hub and sends its own refunds. Change the sale there. "+
			"If that machine no longer sells here, have the hub take its sales over with fancash-hub retire.", r.sale.Lane)
	}
	err = t.amend(r, func(e sale.Edit) error {
		// A newer journal of the lane may lack the sale, so nobody else would act on a retry.
		isOrphan := retired || (superseded && !merge.Collecting(e.Sale))
		err := change(e)
		e.Taken = e.Taken || (isOrphan && merge.Collecting(e.Sale))
		return err
	})
	amended := r.withoutCredentials()
	amended.Replayed = errors.Is(err, sale.ErrAlreadyDone)
	if amended.Replayed {
		err = nil
	}
	return amended, err
}
