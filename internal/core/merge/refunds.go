package merge

import (
	"fmt"
	"slices"

	"fancash-kiosk/internal/core/sale"
)

// certainty orders the states of a refund's call, from 0 for one that is still open to 3
// for one that is paid. A merge never lowers it.
func certainty(c sale.Call) int {
	return 1 + slices.Index([]sale.CallState{sale.CallUnprovable, sale.CallRefused, sale.CallDone}, c.State)
}

func moreCertain(a, b sale.Call) bool { return certainty(a) > certainty(b) }

// isNewer reports whether a knows more of a refund than b. A manager's resend opens
// the refund again, so it beats anything from before it, except proof of payment.
func isNewer(a, b sale.Refund) bool {
	if a.Resends != b.Resends && a.Call.State != sale.CallDone && b.Call.State != sale.CallDone {
		return a.Resends > b.Resends
	}
	return moreCertain(a.Call, b.Call)
}

// updateAtHub takes what a lane knows of a refund that the hub has too.
func updateAtHub(e sale.Edit, at int, laneRefund sale.Refund, era sale.Era) {
	own := &e.Refunds[at]
	// While the hub's own call is in flight, only proof of payment may replace it.
	inFlight := own.Call.State == sale.CallUnknown && laneRefund.Call.State != sale.CallDone
	if inFlight || !isNewer(laneRefund, *own) {
		return
	}
	if certainty(laneRefund.Call) > 0 {
		own.Call, own.Withheld, own.Resends = laneRefund.Call, laneRefund.Withheld, max(own.Resends, laneRefund.Resends)
		return
	}
	// A manager at the lane has asked for it to be sent again.
	own.Resends, own.BalanceBefore, own.BalanceAfter = laneRefund.Resends, nil, nil
	switch {
	case own.Call.State == sale.CallRefused: // somebody at the hub has resolved it, and may have paid it another way
	case laneRefund.Era != era || laneRefund.Call.State == sale.CallUnknown:
		markMayBePaid(e, at)
	default:
		own.Call.State, own.Era = sale.CallUnsent, era
	}
}

// updateAtLane takes what the hub knows of a refund that the lane has too.
func updateAtLane(own *sale.Refund, hubRefund sale.Refund) {
	switch {
	case isNewer(hubRefund, *own), own.Call.State == sale.CallUnsent && own.Resends == hubRefund.Resends:
		*own = hubRefund
	case own.Resends == hubRefund.Resends && hubRefund.BalanceAfter != nil:
		own.BalanceBefore, own.BalanceAfter = hubRefund.BalanceBefore, hubRefund.BalanceAfter
	}
}

// isRefund keeps one request from counting both as a refund and as a deduction.
func isRefund(s *sale.Sale, request sale.Refund) bool {
	return slices.ContainsFunc(s.Refunds, func(r sale.Refund) bool { return sale.SameRequest(r, request) && r.Withheld == "" })
}

// indexOfSame finds theirs[i] in own, or gives -1. Automatic refunds have no key,
// so they are matched by their cause, by who sends them and by their order.
func indexOfSame(own, theirs []sale.Refund, i int) int {
	same := func(r sale.Refund) bool {
		if r.Key != "" || theirs[i].Key != "" {
			return sale.SameRequest(r, theirs[i])
		}
		return sale.CauseOf(r) == sale.CauseOf(theirs[i]) && r.SentByLane == theirs[i].SentByLane
	}
	earlier := 0
	for _, r := range theirs[:i] {
		if same(r) {
			earlier++
		}
	}
	for at, r := range own {
		if same(r) {
			if earlier == 0 {
				return at
			}
			earlier--
		}
	}
	return -1
}

// HasUnstampedRefund reports whether a sale has a refund to send that no hub can have heard of.
func HasUnstampedRefund(s *sale.Sale) bool { return slices.ContainsFunc(s.Refunds, unstamped) }

func unstamped(r sale.Refund) bool { return r.Call.State == sale.CallUnsent && r.Era == 0 }

// StampRefunds writes the hub's era on each new refund. The lane stores that before it
// tells the hub. A restored hub then knows that it may already have sent a refund from an earlier era.
func StampRefunds(s *sale.Sale, era sale.Era) {
	for i, refund := range s.Refunds {
		if unstamped(refund) {
			s.Refunds[i].Era = era
		}
	}
}

// SameKeyText says why a refund is rejected that clashes with an earlier one.
const SameKeyText = "Another refund of this sale has the same key."

// AdmitRefund adds to the hub's copy a refund that was written down at a lane.
func AdmitRefund(e sale.Edit, refund sale.Refund, era sale.Era) {
	left, clashes := e.Refundable(), sale.Clashes(refund, slices.Concat(e.Deductions, e.Refunds))
	e.Refunds = append(e.Refunds, refund)
	i := len(e.Refunds) - 1
	switch {
	case certainty(refund.Call) > 0:
	case refund.Call.State == sale.CallUnknown || refund.Era != era:
		markMayBePaid(e, i)
	case refund.Key == "" && left > 0:
		e.Refunds[i].Amount = min(refund.Amount, left)
	case refund.Key == "", sale.HasRequest(e.Deductions, refund):
		RejectRefund(e, i, "It was given back already.")
		e.Resolved = append(e.Resolved, string(sale.ConcernRefundRefused)+":"+e.Refunds[i].Call.Reference)
	case clashes:
		RejectRefund(e, i, SameKeyText)
	case refund.Amount > left:
		RejectRefund(e, i, fmt.Sprintf("Only $%s of the sale was left to refund.", max(0, left)))
	}
	rejectExcess(e)
}

// DoubtOpenRefunds puts the sale's open refunds in review. A restored hub may have sent them after its backup was made.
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

// closeUnsent ends a refund without sending it. The refund still gets its reference, since a concern is known by that.
func closeUnsent(e sale.Edit, i int, state sale.CallState) {
	call := &e.Refunds[i].Call
	call.State = state
	if call.Reference == "" {
		call.Reference = sale.Reference(e.Sale, sale.Task{Op: sale.OpRefund, Index: i})
	}
}

// rejectExcess rejects the newest unsent refunds, if others turn out to have used up the sale.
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
