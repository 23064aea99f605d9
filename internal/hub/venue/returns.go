package venue

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// refundFrom accepts a refund that one lane has recorded for another lane's sale.
func (v *Venue) refundFrom(ctx context.Context, from *member, req protocol.RefundRequest) (done protocol.RefundReply, err error) {
	req.Refund.Lane = from.name
	if err := sale.CheckRefund(refundRequest(req.Refund)); err != nil {
		return done, err
	}
	var answer error // for the lane, though the transaction is committed
	err = v.writeAs(ctx, from, "refund", func(t *txn) error {
		r, err := t.record(req.Sale)
		if errors.Is(err, sale.ErrNoSuchSale) || (err == nil && r.isStandIn()) {
			answer = answerToUnmatched(r, req.Refund)
			return t.keepUnmatched(r, req)
		}
		done.Sale, err = t.amendByID(req.Sale, sale.IfUnchanged(req.Shown, func(e sale.Edit) error { return addLanesRefund(e, req, t.Era) }))
		if req.Late && sale.CodeOf(err) == sale.ReasonLaneLeft {
			answer = err
			return t.keepRejected(r, req.Refund, "The sale's lane had left the hub. Refund it there, or here after fancash-hub retire.")
		}
		return err
	})
	done.Replayed = done.Sale.Replayed
	return done, cmp.Or(err, answer)
}

func refundRequest(r sale.Refund) sale.RefundRequest {
	return sale.RefundRequest{Key: r.Key, Amount: r.Amount, Reason: r.Reason, By: r.By, Lane: r.Lane}
}

func addLanesRefund(e sale.Edit, req protocol.RefundRequest, era sale.Era) error {
	asked, before := requestOf(req.Refund), len(e.Refunds)
	err := sale.AddRefund(refundRequest(asked))(e)
	reason, _ := errors.AsType[sale.Reason](err)
	added := len(e.Refunds) > before
	doesNotFit := slices.Contains([]sale.ReasonCode{sale.ReasonNotCaptured, sale.ReasonCaptureIDMissing, sale.ReasonRefundTooLarge, sale.ReasonKeyReused}, reason.Code)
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
		if reason.Code == sale.ReasonKeyReused {
			reason.Message = merge.SameKeyText
		}
		merge.RejectRefund(e, before, reason.Message)
		return nil
	}
	return err
}

// saleForLane is the sale that a lane looks up for a return.
func (v *Venue) saleForLane(ctx context.Context, _ *member, id sale.ID) (sale.Sale, error) {
	r, err := v.record(ctx, v.db, id)
	if err == nil && r.isStandIn() {
		err = sale.ErrNoSuchSale
	}
	if err != nil {
		return sale.Sale{}, failed("read a sale", err)
	}
	return r.withoutCredentials(), nil
}
