package merge

import (
	"fancash-kiosk/internal/core/sale"
)

// HubCallsNext reports whether the next call for a joined lane's sale is the hub's to make.
func HubCallsNext(s *sale.Sale) bool {
	next := sale.Next(s)
	return next.Op == sale.OpRefund || (s.Taken && next != sale.Task{})
}

// Collecting reports whether a sale still waits for its outcome, or has a call left that is no refund.
func Collecting(s *sale.Sale) bool { return !s.Settled() && sale.Next(s).Op != sale.OpRefund }
