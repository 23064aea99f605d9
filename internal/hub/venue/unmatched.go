package venue

import (
	"slices"
	"strings"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// While its hub is away, a lane takes a return for any sale id. If the hub turns out to have no such sale, a
// manager must see that a customer was left waiting. The hub then keeps a stand-in: a record with no lane and no
// money, whose rejected refunds need attention. If the sale is uploaded after all, it takes those refunds over.

func (r *record) isStandIn() bool { return r.lane == "" }

const noSuchSaleText = "The hub has no sale with this id, so the id was mistyped or the sale's lane has not uploaded it yet. " +
	"In that case the refund is sent when the sale arrives, unless you have resolved this."

const lostSaleText = "The hub was restored and has no sale with this id, so the id was mistyped or the sale's lane has not uploaded it again yet. " +
	"In that case the refund may have been paid before the restore."

// keepUnmatched adds a refund to the stand-in for its sale. r is nil if there is none yet.
func (t *txn) keepUnmatched(r *record, req protocol.RefundRequest) error {
	id, asked := sale.ID(strings.ToUpper(string(req.Sale))), req.Refund
	// A person who is still waiting is told at once. Unless the hub has just been restored, a refund of
	// another era is one that the lane took at another venue.
	ofAnotherHub := asked.Era != t.Era && t.restoredAt == 0
	if !req.Late || ofAnotherHub || !saleID.MatchString(string(id)) {
		return nil
	}
	if r == nil {
		now, why := t.v.Now(), sale.Because(sale.ReasonNoSuchSale)
		r = &record{sale: sale.Sale{ID: id, Site: t.v.opts.Setup.Site, Lane: asked.Lane, CreatedAt: now, DecidedAt: now, Outcome: sale.Declined, Reason: &why}}
	}
	if asked.Era != t.Era {
		return t.keepRejected(r, asked, lostSaleText)
	}
	return t.keepRejected(r, asked, noSuchSaleText)
}

// keepRejected shows a manager a return that the hub will not send, and whose customer has gone.
func (t *txn) keepRejected(r *record, asked sale.Refund, why string) error {
	isKept := sale.HasRequest(slices.Concat(r.sale.Deductions, r.sale.Refunds), asked)
	if isKept || len(r.sale.Refunds) >= maxRefunds/2 {
		return nil
	}
	return t.amend(r, func(e sale.Edit) error {
		e.Refunds = append(e.Refunds, requestOf(asked))
		e.NoteWith(sale.Step{Kind: sale.StepRefundAsked, Amount: asked.Amount, By: asked.By, Lane: asked.Lane}, asked.Reason)
		merge.RejectRefund(e, len(e.Refunds)-1, why)
		return nil
	})
}

// requestOf is a refund as it was asked for, without what has become of it.
func requestOf(r sale.Refund) sale.Refund {
	return sale.Refund{Key: r.Key, Amount: r.Amount, Reason: r.Reason, By: r.By, Lane: r.Lane, CreatedAt: r.CreatedAt, Era: r.Era}
}

// answerToUnmatched is final once a manager has resolved the refund. Until then it lets the lane ask again.
func answerToUnmatched(standIn *record, asked sale.Refund) error {
	if standIn != nil {
		if i := sale.IndexOfRequest(standIn.sale.Refunds, asked); i >= 0 && isResolved(&standIn.sale, standIn.sale.Refunds[i]) {
			return sale.Saying(sale.ReasonNotCaptured, "The hub has no sale with that id, and a manager has resolved the refund there.")
		}
	}
	return sale.ErrNoSuchSale
}

func isResolved(s *sale.Sale, refund sale.Refund) bool {
	return !slices.ContainsFunc(s.Concerns(), func(c sale.Concern) bool { return c.Reference == refund.Call.Reference })
}

// replaceStandIn makes way for the real sale. A refund that a manager has resolved stays rejected,
// since the customer may have been paid another way.
func (t *txn) replaceStandIn(standIn, arrived *record) error {
	for _, refund := range standIn.sale.Refunds {
		if isResolved(&standIn.sale, refund) {
			arrived.sale.Refunds, arrived.sale.Resolved = append(arrived.sale.Refunds, refund), standIn.sale.Resolved
		}
	}
	if err := t.exec(`DELETE FROM records WHERE number = $1`, standIn.number); err != nil {
		return err
	}
	return t.exec(`DELETE FROM sales WHERE number = $1`, standIn.number)
}

// admitUnmatched gives the sale that has arrived its stand-in's other refunds. The hub cannot
// wait for the lanes that took them to ask again, since those may have died or given up.
func (t *txn) admitUnmatched(standIn, arrived *record) error {
	for _, refund := range standIn.sale.Refunds {
		var answer error
		err := t.amend(arrived, func(e sale.Edit) error {
			answer = addLanesRefund(e, protocol.RefundRequest{Refund: refund, Late: true}, t.Era)
			return answer
		})
		if answer != nil {
			err = t.keepRejected(arrived, refund, "The sale could not take a refund when it reached the hub.")
		}
		if err != nil {
			return err
		}
	}
	return nil
}
