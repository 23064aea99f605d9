package sale

import (
	"strings"
	"time"
)

// Move is money that provably moved.
type Move struct {
	Op     Operation // OpCapture or OpRefund
	Index  int       // into Holds or Refunds
	Amount Amount    // above zero for both
	At     time.Time // when it was proven
	ID, By string
}

// Moved lists the sale's capture, and then its refunds that were paid.
func Moved(s *Sale) (moves []Move) {
	for i, hold := range s.Holds {
		if hold.Capture.State == CallDone {
			at := s.dateOf(hold.Capture, s.CreatedAt, 0, "capture done", "capture refused: "+string(RefusedCaptured),
				"void refused: "+string(RefusedCaptured), "capture refused: "+string(RefusedDuplicate), "resolved as "+string(FoundCaptured))
			moves = append(moves, Move{OpCapture, i, hold.Amount, at, hold.Capture.ID, s.Cashier})
		}
	}
	paid := 0
	for i, refund := range s.Refunds {
		if refund.Call.State == CallDone {
			at := s.dateOf(refund.Call, refund.CreatedAt, paid, "refund done", "refund refused: "+string(RefusedDuplicate), "resolved as "+string(FoundRefunded))
			moves = append(moves, Move{OpRefund, i, refund.Amount, at, refund.Call.ID, s.askedBy(refund)})
			paid++
		}
	}
	return moves
}

// dateOf dates a call. Journal format 1 kept no date with it, so there it is
// that of the nth line of the history that begins with one of the proofs.
func (s *Sale) dateOf(call Call, otherwise time.Time, n int, proofs ...string) time.Time {
	if !call.At.IsZero() {
		return call.At
	}
	for _, step := range s.History {
		for _, proof := range proofs {
			if strings.HasPrefix(step.Text, proof) {
				if n--; n < 0 {
					return step.At
				}
			}
		}
	}
	return otherwise
}

// askedBy names whoever cancelled the sale, or last deducted from it, for the
// refund that this caused.
func (s *Sale) askedBy(refund Refund) string {
	if n := len(s.Deductions); n > 0 && refund.Key == "" && refund.Reason == refundOfDeducted {
		return s.Deductions[n-1].By
	}
	for _, step := range s.History {
		if refund.By == "" && refund.Key == "" && step.Text == cancelledStep {
			return step.By
		}
	}
	return refund.By
}
