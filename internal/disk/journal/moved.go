package journal

import (
	"cmp"
	"iter"
	"strings"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

// movementsOf yields what a sale proves to have moved, without numbers. The
// capture has place 0, and the refunds follow in the order in which they were asked for.
func movementsOf(s *redeem.Sale) iter.Seq2[int, daybook.Movement] {
	return func(yield func(int, daybook.Movement) bool) {
		movement := func(kind daybook.Kind, amount redeem.Amount, call redeem.Call, by string, asked time.Time) daybook.Movement {
			at := asked
			for _, step := range s.History {
				if at = step.At; !step.At.Before(asked) && strings.HasPrefix(step.Text, string(kind)+" done") {
					break
				}
			}
			return daybook.Movement{
				At: at, Kind: kind, Amount: amount, SaleID: s.ID, OrderID: s.OrderID, Site: s.Site, Lane: s.Lane,
				Cashier: s.Cashier, By: by, Reference: call.Reference, FanaticsID: call.ID,
			}
		}
		for _, hold := range s.Holds {
			hold.Capture.Reference = cmp.Or(hold.Capture.Reference, hold.Auth.Reference)
			if hold.Capture.State == redeem.CallDone && !yield(0, movement(daybook.Capture, hold.Amount, hold.Capture, s.Cashier, s.CreatedAt)) {
				return
			}
		}
		for i, refund := range s.Refunds {
			if refund.Call.State == redeem.CallDone && !yield(1+i, movement(daybook.Refund, refund.Amount, refund.Call, refund.By, refund.CreatedAt)) {
				return
			}
		}
	}
}
