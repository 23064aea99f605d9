package sale

import "slices"

// Settlement is where a sale's money is.
type Settlement string

// The settlements.
const (
	SettlementNone        Settlement = "none"
	SettlementPending     Settlement = "pending" // calls remain to be made
	SettlementCaptured    Settlement = "captured"
	SettlementVoided      Settlement = "voided"
	SettlementRefunded    Settlement = "refunded"    // in whole
	SettlementUncollected Settlement = "uncollected" // the shop was owed it, and lost all or part
	SettlementReview      Settlement = "review"      // we cannot prove where the money is
)

// Settlement says where the money is.
func (s *Sale) Settlement() Settlement {
	captured := s.Captured()
	switch {
	case Next(s) != Task{} && !InReview(s):
		return SettlementPending
	case s.Restored || s.captureInDoubt() || s.refundTotal(CallUnprovable) > 0:
		return SettlementReview
	case captured > 0 && s.Refunded() >= captured:
		return SettlementRefunded
	case s.Uncollected() > 0:
		return SettlementUncollected
	case captured > 0:
		return SettlementCaptured
	case slices.ContainsFunc(s.Holds, Hold.unreleased):
		return SettlementReview
	case s.owed() && s.due() == 0:
		return SettlementRefunded
	case slices.ContainsFunc(s.Holds, Hold.released):
		return SettlementVoided
	}
	return SettlementNone
}

// Settled reports whether the kiosk has nothing left to do for the sale.
func (s *Sale) Settled() bool { return s.Outcome != Waiting && Next(s) == Task{} }

// Remaining is what the customer must pay another way.
func (s *Sale) Remaining() Amount { return s.Requested - s.Approved }

// Captured is what Fanatics provably took from the customer, before refunds.
func (s *Sale) Captured() Amount {
	if hold := s.capturedHold(); hold != nil {
		return hold.Amount
	}
	return 0
}

// CaptureID is Fanatics' id for the capture, which a refund needs. It is empty
// if nothing was captured or the id was lost with the reply.
func (s *Sale) CaptureID() string {
	if hold := s.capturedHold(); hold != nil {
		return hold.Capture.ID
	}
	return ""
}

// Refunded is what provably went back to the customer.
func (s *Sale) Refunded() Amount { return s.refundTotal(CallDone) }

// Refundable is what is left to refund of the capture. A refund that may have been
// paid counts as paid.
func (s *Sale) Refundable() Amount {
	return s.Captured() - s.refundTotal(CallUnsent, CallUnknown, CallDone, CallUnprovable)
}

// deductible reports whether nothing has been collected yet, so that a refund can simply lower what is due.
func (s *Sale) deductible() bool { return s.owed() && s.Captured() == 0 && !s.inDoubt() }

// Deductible is what is left to refund of a sale that has not been captured yet.
func Deductible(s *Sale) Amount {
	if !s.deductible() {
		return 0
	}
	return s.due()
}

// Deducted is what was refunded before the capture, and so was never collected.
func Deducted(s *Sale) Amount {
	if !s.owed() {
		return 0
	}
	return s.Approved - max(s.due(), s.Captured())
}

// due is what the shop is owed.
func (s *Sale) due() Amount {
	if !s.owed() {
		return 0
	}
	due := s.Approved
	for _, deduction := range s.Deductions {
		due -= deduction.Amount
	}
	return max(0, due) // a lane and its hub may both have deducted the same money
}

// Pending is what the shop is owed and the kiosk is still collecting.
//
// For an approved or accepted sale, Approved is the sum of Captured, Pending,
// Unproven, Uncollected and what was refunded before it was collected.
func (s *Sale) Pending() Amount {
	if s.Captured() > 0 || s.Settled() || s.inDoubt() {
		return 0
	}
	return s.due()
}

// Queued is what the shop took at its own risk, offline, and is still collecting.
func Queued(s *Sale) Amount {
	if s.Outcome != AcceptedOffline {
		return 0
	}
	return s.Pending()
}

// Unproven is what the shop is owed and may or may not have collected.
func (s *Sale) Unproven() Amount {
	if s.Captured() > 0 || !s.inDoubt() {
		return 0
	}
	return s.due()
}

func (s *Sale) inDoubt() bool { return s.Restored || s.captureInDoubt() }

// Uncollected is what the shop was owed and has lost.
func (s *Sale) Uncollected() Amount {
	return max(0, s.due()-s.Captured()-s.Pending()-s.Unproven())
}

// owed reports whether the cashier was told to hand over the goods.
func (s *Sale) owed() bool { return s.Outcome == Approved || s.Outcome == AcceptedOffline }

func (s *Sale) capturedHold() *Hold {
	for i := range s.Holds {
		if s.Holds[i].Capture.State == CallDone {
			return &s.Holds[i]
		}
	}
	return nil
}

func (s *Sale) captureInDoubt() bool { return slices.ContainsFunc(s.Holds, Hold.captureInDoubt) }

func (s *Sale) refundTotal(states ...CallState) (total Amount) {
	for _, refund := range s.Refunds {
		if slices.Contains(states, refund.Call.State) {
			total += refund.Amount
		}
	}
	return total
}

// captureInDoubt reports a hold that may or may not have been captured. That
// Fanatics calls the hold gone does not end the doubt: it may say so of a captured hold too.
func (h Hold) captureInDoubt() bool {
	return h.Capture.State == CallUnprovable || (h.Contested && h.Auth.State == CallUnprovable)
}

func (h Hold) released() bool { return h.Void.State == CallDone || h.Gone }

// unreleased reports a hold that we know of and failed to void.
func (h Hold) unreleased() bool {
	return !h.Void.open() && !h.released() && h.Capture.State != CallDone && !h.captureInDoubt()
}

// stranded reports a hold that may tie up the customer's money until it expires.
func (h Hold) stranded() bool {
	unproven := h.Auth.State == CallUnprovable || (h.Contested && h.Auth.State == CallRefused)
	return (unproven && !h.captureInDoubt()) || h.unreleased()
}
