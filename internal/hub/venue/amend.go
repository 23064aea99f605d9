package venue

import (
	"context"
	"errors"
	"slices"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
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
	var hasLeft, retired bool
	if err := t.row(`SELECT EXISTS (SELECT 1 FROM branches WHERE lane = $1 AND id = $2 AND gone = 1),
		EXISTS (SELECT 1 FROM members WHERE lane = $1 AND state = $3) AND NOT EXISTS (SELECT 1 FROM members WHERE lane = $1 AND state = $4)`,
		r.lane, r.branch, Retired, Active).Scan(&hasLeft, &retired); err != nil {
		return sale.Sale{}, err
	}
	if hasLeft {
		return sale.Sale{}, sale.Saying(sale.ReasonLaneLeft, "Lane %q has left the hub, and sends its own refunds. Change the sale there.", r.lane)
	}
	err = t.amend(r, func(e sale.Edit) error {
		err := change(e)
		e.Taken = e.Taken || (retired && merge.Collecting(e.Sale))
		return err
	})
	amended := r.withoutCredentials()
	amended.Replayed = errors.Is(err, sale.ErrAlreadyDone)
	if amended.Replayed {
		err = nil
	}
	return amended, err
}

// refundFrom accepts a refund that one lane has recorded for another lane's sale.
func (v *Venue) refundFrom(ctx context.Context, from *member, req protocol.RefundRequest) (done protocol.RefundReply, err error) {
	err = v.writeAs(ctx, from, "refund", func(t *txn) (err error) {
		done.Sale, err = t.amendByID(req.Sale, sale.IfUnchanged(req.Shown, func(e sale.Edit) error { return addLanesRefund(e, req, t.Era) }))
		return err
	})
	done.Replayed = done.Sale.Replayed
	return done, err
}

func addLanesRefund(e sale.Edit, req protocol.RefundRequest, era sale.Era) error {
	asked, before := req.Refund, len(e.Refunds)
	asked.Call, asked.Withheld = sale.Call{}, ""
	err := sale.AddRefund(sale.RefundRequest{Key: asked.Key, Amount: asked.Amount, Reason: asked.Reason, By: asked.By})(e)
	reason, _ := errors.AsType[sale.Reason](err)
	added := len(e.Refunds) > before
	doesNotFit := slices.Contains([]sale.ReasonCode{sale.ReasonNotCaptured, sale.ReasonCaptureIDMissing, sale.ReasonRefundTooLarge}, reason.Code)
	// A refund that does not fit is still recorded, unless the sale already has very many.
	keepUnfit := doesNotFit && before < maxRefunds/2
	switch {
	case asked.Era != era && (keepUnfit || added):
		// The hub was restored since, and may have paid this refund, whether or not it fits now.
		e.Refunds = e.Refunds[:before]
		merge.AdmitRefund(e, asked, era)
		return nil
	case keepUnfit && req.Late && e.Outcome == sale.Waiting:
		// The refund arrived before the sale's outcome. This error makes the lane ask again later.
		return sale.ErrNoSuchSale
	case keepUnfit && req.Late:
		e.Refunds = append(e.Refunds, asked)
		merge.RejectRefund(e, before, reason.Message)
		return nil
	}
	return err
}
