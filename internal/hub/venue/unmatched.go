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
// money, whose rejected refunds need attention. The lane goes on asking, since the sale may yet be uploaded.

func (r *record) isStandIn() bool { return r.lane == "" }

const noSuchSaleText = "The hub has no sale with this id, so the id was mistyped or the sale's lane has not uploaded it yet. " +
	"In that case the refund is sent when the sale arrives, unless you have resolved this."

// keepUnmatched adds a refund to the stand-in for its sale. r is nil if there is none yet.
func (t *txn) keepUnmatched(r *record, req protocol.RefundRequest) error {
	id, asked := sale.ID(strings.ToUpper(string(req.Sale))), req.Refund
	// A person who is still waiting is told at once. A refund of an earlier era had its sale before the restore.
	if !req.Late || asked.Era != t.Era || !saleID.MatchString(string(id)) {
		return nil
	}
	if err := sale.CheckRefund(sale.RefundRequest{Key: asked.Key, Amount: asked.Amount, Reason: asked.Reason, By: asked.By}); err != nil {
		return err
	}
	if r == nil {
		now, why := t.v.Now(), sale.Because(sale.ReasonNoSuchSale)
		r = &record{sale: sale.Sale{ID: id, Site: t.v.opts.Setup.Site, Lane: asked.Lane, CreatedAt: now, DecidedAt: now, Outcome: sale.Declined, Reason: &why}}
	}
	if indexOfRequest(r, asked) >= 0 || len(r.sale.Refunds) >= maxRefunds/2 {
		return nil
	}
	return t.amend(r, func(e sale.Edit) error {
		e.Refunds = append(e.Refunds, sale.Refund{Key: asked.Key, Amount: asked.Amount, Reason: asked.Reason, By: asked.By, Lane: asked.Lane, CreatedAt: asked.CreatedAt, Era: asked.Era})
		e.NoteWith(sale.Step{Kind: sale.StepRefundAsked, Amount: asked.Amount, By: asked.By, Lane: asked.Lane}, asked.Reason)
		merge.RejectRefund(e, len(e.Refunds)-1, noSuchSaleText)
		return nil
	})
}

func indexOfRequest(r *record, asked sale.Refund) int {
	return slices.IndexFunc(r.sale.Refunds, func(kept sale.Refund) bool { return sale.SameRequest(kept, asked) })
}

// answerToUnmatched is final once a manager has resolved the refund. Until then it lets the lane ask again.
func answerToUnmatched(standIn *record, asked sale.Refund) error {
	if standIn != nil {
		if i := indexOfRequest(standIn, asked); i >= 0 && isResolved(&standIn.sale, standIn.sale.Refunds[i]) {
			return sale.Saying(sale.ReasonNotCaptured, "The hub has no sale with that id, and a manager has resolved the refund there.")
		}
	}
	return sale.ErrNoSuchSale
}

func isResolved(s *sale.Sale, refund sale.Refund) bool {
	return !slices.ContainsFunc(s.Concerns(), func(c sale.Concern) bool { return c.Reference == refund.Call.Reference })
}

// replaceStandIn makes way for the real sale. A refund that a manager has resolved stays rejected,
// since the customer may have been paid another way. The lanes send the others again.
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
