package merge

import (
	"fmt"
	"slices"

	"fancash-kiosk/internal/core/sale"
)

// certainty orders what may be known of a refund. Knowledge only grows.
func certainty(c sale.Call) int {
	return 1 + slices.Index([]sale.CallState{sale.CallUnprovable, sale.CallRefused, sale.CallDone}, c.State)
}

func moreCertain(a, b sale.Call) bool { return certainty(a) > certainty(b) }

func hasKey(refunds []sale.Refund, key string) bool {
	return slices.ContainsFunc(refunds, func(r sale.Refund) bool { return r.Key == key })
}

// isRefund keeps one request from counting both as a refund and as a deduction.
func isRefund(s *sale.Sale, key string) bool {
	return slices.ContainsFunc(s.Refunds, func(r sale.Refund) bool { return r.Key == key && r.Withheld == "" })
}

// indexOfSame gives the place in own of theirs[i], or -1. Those without a key, which a
// cancellation or a deduction causes, go by their reason and their order.
func indexOfSame(own, theirs []sale.Refund, i int) int {
	same := func(r sale.Refund) bool {
		return r.Key == theirs[i].Key && sale.CauseOf(r) == sale.CauseOf(theirs[i])
	}
	earlier := 0
	for _, r := range theirs[:i] {
		if same(r) {
			earlier++
		}
	}
	for at, r := range own {
		if same(r) {
			if earlier--; earlier < 0 {
				return at
			}
		}
	}
	return -1
}

// HasUnstampedRefund reports whether a sale has a refund to send that no hub can have heard of.
func HasUnstampedRefund(s *sale.Sale) bool { return slices.ContainsFunc(s.Refunds, unstamped) }

func unstamped(r sale.Refund) bool { return r.Call.State == sale.CallUnsent && r.Era == 0 }

// StampRefunds is on disk before a hub hears of a refund. A restored hub can then tell
// one that it may have sent and forgotten from one that waited for it.
func StampRefunds(s *sale.Sale, era sale.Era) {
	for i, refund := range s.Refunds {
		if unstamped(refund) {
			s.Refunds[i].Era = era
		}
	}
}

// AdmitRefund adds to the hub's copy a refund that was written down at a lane.
func AdmitRefund(e sale.Edit, refund sale.Refund, era sale.Era) {
	left := e.Refundable()
	e.Refunds = append(e.Refunds, refund)
	i := len(e.Refunds) - 1
	switch {
	case certainty(refund.Call) > 0:
	case refund.Call.State == sale.CallUnknown || refund.Era != era:
		markMayBePaid(e, i)
	case refund.Key == "" && left > 0:
		e.Refunds[i].Amount = min(refund.Amount, left)
	case refund.Key == "", hasKey(e.Deductions, refund.Key):
		RejectRefund(e, i, "It was given back already.")
		e.Resolved = append(e.Resolved, string(sale.ConcernRefundRefused)+":"+e.Refunds[i].Call.Reference)
	case refund.Amount > left:
		RejectRefund(e, i, fmt.Sprintf("Only $%s of the sale was left to refund.", max(0, left)))
	}
	rejectExcess(e)
}

// DoubtOpenRefunds is for a restored hub, which may have sent them since its backup.
func DoubtOpenRefunds(e sale.Edit) {
	for i, refund := range e.Refunds {
		if certainty(refund.Call) == 0 {
			markMayBePaid(e, i)
		}
	}
}

func markMayBePaid(e sale.Edit, i int) {
	closeUnsent(e, i, sale.CallUnprovable)
	e.Note(sale.Step{Kind: sale.StepRefundMayBePaid, Amount: e.Refunds[i].Amount, Hub: true})
}

// RejectRefund refuses a refund that was never sent.
func RejectRefund(e sale.Edit, i int, why string) {
	closeUnsent(e, i, sale.CallRefused)
	e.Refunds[i].Withheld = why
	e.NoteWith(sale.Step{Kind: sale.StepRefundRejected, Amount: e.Refunds[i].Amount, Hub: true}, why)
}

// closeUnsent gives the refund the reference that it would have been sent under, which names its concern.
func closeUnsent(e sale.Edit, i int, state sale.CallState) {
	call := &e.Refunds[i].Call
	if call.State = state; call.Reference == "" {
		call.Reference = sale.Reference(e.Sale, sale.Task{Op: sale.OpRefund, Index: i})
	}
}

// rejectExcess makes room for refunds that turn out to have been paid already.
func rejectExcess(e sale.Edit) {
	for i := len(e.Refunds) - 1; i >= 0 && e.Refundable() < 0; i-- {
		if e.Refunds[i].Call.State == sale.CallUnsent {
			RejectRefund(e, i, "Other refunds have used up the sale.")
		}
	}
}

// HasStampedOpenRefund reports whether a sale has an open refund that a hub may have heard of.
func HasStampedOpenRefund(s *sale.Sale) bool {
	return slices.ContainsFunc(s.Refunds, func(r sale.Refund) bool { return certainty(r.Call) == 0 && r.Era != 0 })
}
