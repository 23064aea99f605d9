package sale

import (
	"cmp"
	"time"
)

// Movement is money that provably moved.
type Movement struct {
	Op     Operation // OpCapture or OpRefund
	Index  int       // into Holds or Refunds
	Amount Amount    // above zero for both
	At     time.Time // when it was proven
	ID, By string
}

// Movements lists the sale's capture, and then its refunds that were paid.
func Movements(s *Sale) (movements []Movement) {
	for i, hold := range s.Holds {
		if hold.Capture.State != CallDone {
			continue
		}
		at := hold.Capture.At
		if at.IsZero() {
			at = cmp.Or(s.legacyDate(legacyCaptureProofs, 0), s.CreatedAt)
		}
		movements = append(movements, Movement{OpCapture, i, hold.Amount, at, hold.Capture.ID, s.Cashier})
	}
	paidBefore := 0
	for i, refund := range s.Refunds {
		if refund.Call.State != CallDone {
			continue
		}
		at := refund.Call.At
		if at.IsZero() {
			at = cmp.Or(s.legacyDate(legacyRefundProofs, paidBefore), refund.CreatedAt)
		}
		movements = append(movements, Movement{OpRefund, i, refund.Amount, at, refund.Call.ID, s.askedBy(refund)})
		paidBefore++
	}
	return movements
}

// askedBy names the person behind a refund. For an automatic refund, that is
// whoever cancelled the sale or made its last deduction.
func (s *Sale) askedBy(refund Refund) string {
	if n := len(s.Deductions); n > 0 && CauseOf(refund) == CauseDeduction {
		return s.Deductions[n-1].By
	}
	if cancelled, ok := s.firstStep(StepCancelled); ok && refund.By == "" && refund.Key == "" {
		return cancelled.By
	}
	return refund.By
}
