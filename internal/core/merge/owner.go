// Package merge is how a lane and its hub keep one sale between them. The lane
// decides its course: the outcome and the holds. The hub decides its refunds.
// Either may be told the other's copy late or twice, and they end up agreeing.
package merge

import (
	"fancash-kiosk/internal/core/sale"
)

// HubCallsNext reports whether the next call for a joined lane's sale is the hub's to make.
func HubCallsNext(s *sale.Sale) bool {
	next := sale.Next(s)
	return next.Op == sale.OpRefund || (s.Taken && next != sale.Task{})
}

// Collecting reports whether a sale still has its outcome or a hold to see to.
func Collecting(s *sale.Sale) bool { return !s.Settled() && sale.Next(s).Op != sale.OpRefund }
