package merge

import (
	"fancash-kiosk/internal/core/sale"
)

// HubCallsNext reports whether the next call for a joined lane's sale is the hub's to make.
func HubCallsNext(s *sale.Sale) bool {
	next := sale.Next(s)
	return next.Op == sale.OpRefund || (s.Taken && next != sale.Task{})
}

// LaneCallsNext reports whether a joined lane makes the sale's next call. The hub sends all refunds, with one
// exception: the customer of a cancelled sale is waiting for the money, so the lane sends that refund while
// the hub is away. It does so only if the hub cannot have heard of the refund.
func LaneCallsNext(s *sale.Sale, hubIsAway bool) bool {
	next := sale.Next(s)
	if next.Op != sale.OpRefund || s.Taken {
		return !HubCallsNext(s)
	}
	refund := s.Refunds[next.Index]
	return sale.IsNewCancellation(refund) && (hubIsAway || refund.Call.State == sale.CallUnknown)
}

// ClaimRefund marks a refund that a joined lane is about to send itself.
func ClaimRefund(e sale.Edit, index int) {
	if refund := &e.Refunds[index]; !refund.SentByLane && refund.Call.State == sale.CallUnsent {
		refund.SentByLane = true
		e.Note(sale.Step{Kind: sale.StepRefundSentByLane, Amount: refund.Amount})
	}
}

// Collecting reports whether a sale still waits for its outcome, or has a call left that is no refund.
func Collecting(s *sale.Sale) bool { return !s.Settled() && sale.Next(s).Op != sale.OpRefund }
