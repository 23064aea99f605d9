package books

import "fancash-kiosk/internal/core/sale"

// showRefunds lists the deductions, and then the other refunds. Every request that was accepted is
// listed under its key, for as long as the sale exists.
//
// A deduction that was made after the hold cannot lower the capture. The kiosk pays it back with an
// automatic refund, which has no key and may cover several deductions. Each deduction is therefore
// shown with its share of that refund, and the automatic refund only with what is left of it.
func showRefunds(s *sale.Sale) (shown []Refund) {
	unclaimed := make([]sale.Amount, len(s.Refunds))
	for i, refund := range s.Refunds {
		unclaimed[i] = refund.Amount
	}
	// Together the deductions count for no more than was approved, although a lane and its hub may both
	// have deducted the same money.
	approved, neverCaptured := s.Approved, max(0, s.Approved-s.Captured())
	for _, deduction := range s.Deductions {
		left := min(deduction.Amount, approved)
		approved -= left
		// show lists as much of the deduction as the source has, and takes that from the source.
		show := func(source *sale.Amount, state RefundState, paidBy sale.Refund) {
			amount := min(left, *source)
			if amount > 0 {
				shown = append(shown, showRefund(deduction, paidBy, amount, state))
				left, *source = left-amount, *source-amount
			}
		}
		show(&neverCaptured, RefundDeducted, sale.Refund{})
		for i, refund := range s.Refunds {
			if sale.CauseOf(refund) != sale.CauseRequest {
				show(&unclaimed[i], refundState(s, refund), refund)
			}
		}
		show(new(left), RefundPending, sale.Refund{}) // the automatic refund waits, as for the capture's id
	}
	for i, refund := range s.Refunds {
		if unclaimed[i] > 0 {
			shown = append(shown, showRefund(refund, refund, unclaimed[i], refundState(s, refund)))
		}
	}
	return shown
}

// showRefund takes the request from asked, and the call to Fanatics from paidBy.
func showRefund(asked, paidBy sale.Refund, amount sale.Amount, state RefundState) Refund {
	till, sentKey := sale.SplitKey(asked.Key)
	return Refund{
		Key: sentKey, Till: till, Amount: amount, State: state, Reason: asked.Reason, By: asked.By, CreatedAt: asked.CreatedAt,
		Lane: asked.Lane, Unverified: asked.Unverified,
		Reference: paidBy.Call.Reference, BalanceBefore: balanceOf(paidBy.BalanceBefore), BalanceAfter: balanceOf(paidBy.BalanceAfter),
	}
}

func balanceOf(reading *sale.BalanceReading) *sale.Amount {
	if reading == nil {
		return nil
	}
	return new(reading.Balance.WholeCents())
}

func refundState(s *sale.Sale, r sale.Refund) RefundState {
	switch {
	case r.Call.State == sale.CallDone:
		return RefundPaid
	case r.Call.State == sale.CallRefused:
		return RefundRefused
	case r.Call.State == sale.CallUnprovable, s.Restored:
		return RefundUnknown
	}
	return RefundPending
}
