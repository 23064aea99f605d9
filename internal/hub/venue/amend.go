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
		return sale.Sale{}, Explain(err)
	}
	return r.public(), nil
}

// Await returns the sale once done says so, or as it is when ctx ends.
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

// Cancel is as on a lane.
func (v *Venue) Cancel(ctx context.Context, id sale.ID, by string) (sale.Sale, error) {
	return v.amend(ctx, id, sale.Cancel(by, v.opts.CancelWindow))
}

// Refund is as on a lane, and needs no lane.
func (v *Venue) Refund(ctx context.Context, id sale.ID, req sale.RefundRequest) (sale.Sale, error) {
	return v.amend(ctx, id, sale.AddRefund(req))
}

// Resolve is as on a lane. A finding about a capture holds unless the lane has
// meanwhile learned more from Fanatics.
func (v *Venue) Resolve(ctx context.Context, id sale.ID, resolution sale.Resolution) (sale.Sale, error) {
	return v.amend(ctx, id, sale.Resolve(resolution))
}

// Retry has the sale's lane try again, or the hub if it has taken the sale over
// or the lane is retired.
func (v *Venue) Retry(ctx context.Context, id sale.ID, by string) (sale.Sale, error) {
	return v.amend(ctx, id, sale.Retry(by))
}

// amend does not heed the end of ctx, which is how long the caller waits for the money.
func (v *Venue) amend(ctx context.Context, id sale.ID, change sale.Amendment) (amended sale.Sale, err error) {
	err = v.write(context.WithoutCancel(ctx), func(t *txn) (err error) { amended, err = t.amendByID(id, change); return err })
	return amended, err
}

func (t *txn) amendByID(id sale.ID, change sale.Amendment) (sale.Sale, error) {
	r, err := t.record(id)
	if err != nil {
		return sale.Sale{}, err
	}
	var gone, retired bool
	if err := t.row(`SELECT EXISTS (SELECT 1 FROM branches WHERE lane = $1 AND id = $2 AND gone = 1),
		EXISTS (SELECT 1 FROM members WHERE lane = $1 AND state = $3) AND NOT EXISTS (SELECT 1 FROM members WHERE lane = $1 AND state = $4)`,
		r.lane, r.branch, Retired, Active).Scan(&gone, &retired); err != nil {
		return sale.Sale{}, err
	}
	if gone {
		return sale.Sale{}, sale.Saying(sale.ReasonLaneLeft, "Lane %q has left the hub, and sends its own refunds. Change the sale there.", r.lane)
	}
	err = t.amend(r, func(e sale.Edit) error {
		err := change(e)
		e.Taken = e.Taken || (retired && merge.Collecting(e.Sale))
		return err
	})
	amended := r.public()
	if amended.Replayed = errors.Is(err, sale.ErrAlreadyDone); amended.Replayed {
		err = nil
	}
	return amended, err
}

// refundFrom takes a refund that a lane has written down for another lane's sale.
func (v *Venue) refundFrom(ctx context.Context, from *member, req protocol.RefundRequest) (done protocol.RefundReply, err error) {
	err = v.writeAs(ctx, from, func(t *txn) (err error) {
		done.Sale, err = t.amendByID(req.Sale, func(e sale.Edit) error { return giveBack(e, req, t.Era) })
		return err
	})
	done.Replayed = done.Sale.Replayed
	return done, err
}

func giveBack(e sale.Edit, req protocol.RefundRequest, era sale.Era) error {
	asked, before := req.Refund, len(e.Refunds)
	asked.Call, asked.Withheld = sale.Call{}, ""
	err := sale.AddRefund(sale.RefundRequest{Key: asked.Key, Amount: asked.Amount, Reason: asked.Reason, By: asked.By})(e)
	reason, _ := errors.AsType[sale.Reason](err)
	unfit := slices.Contains([]sale.ReasonCode{sale.ReasonNotCaptured, sale.ReasonCaptureIDMissing, sale.ReasonRefundTooLarge}, reason.Code) && before < maxRefunds/2
	switch {
	case asked.Era != era && (unfit || len(e.Refunds) > before): // it may have been paid, whether it fits now or not
		e.Refunds = e.Refunds[:before]
		merge.AdmitRefund(e, asked, era)
		return nil
	case unfit && req.Late && e.Outcome == sale.Waiting: // it overtook the outcome, and waits as for a sale that has yet to arrive
		return sale.ErrNoSuchSale
	case unfit && req.Late:
		e.Refunds = append(e.Refunds, asked)
		merge.RejectRefund(e, before, reason.Message)
		return nil
	}
	return err
}
