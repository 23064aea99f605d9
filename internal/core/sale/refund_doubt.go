package sale

import (
	"errors"
	"fmt"
	"slices"
)

// This file has what can be done about a refund whose result is unknown. Fanatics
// might pay a repeat, so the kiosk never sends one again by itself.

// RefundInDoubt reports whether a refund was sent, and may or may not have been paid.
func RefundInDoubt(r Refund) bool {
	return r.Call.State == CallUnknown || r.Call.State == CallUnprovable
}

// LeavesRefundUnknown reports whether a refund that failed with err may have been paid.
func LeavesRefundUnknown(err error) bool {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.Anonymous
	}
	outage, ok := errors.AsType[*Outage](err)
	return !ok || !outage.NoEffect
}

// BalanceProvesRefund reports whether two readings of the balance show that a refund
// was paid between them. mayHaveRisen is the most that all our calls and holds for
// this customer, the refund itself included, could have added in that time.
func BalanceProvesRefund(amount, before, after, mayHaveRisen Amount) bool {
	byOthers := mayHaveRisen - amount
	return after-before == amount && byOthers < amount
}

// ProveRefund marks a doubtful refund as paid, once [BalanceProvesRefund] has said so.
func (e Edit) ProveRefund(index int, after BalanceReading) {
	refund := &e.Refunds[index]
	refund.BalanceAfter = &after
	e.markDone(Task{Op: OpRefund, Index: index}, "")
	e.NoteWith(Step{Kind: StepRefundProven, Amount: refund.Amount},
		fmt.Sprintf("it rose from %s to %s, and no other call or hold of ours explains that", after.Balance-refund.Amount, after.Balance))
}

// WithholdRefund leaves a refund with an unknown result to the manager. after is the balance now, or nil.
func (e Edit) WithholdRefund(index int, after *BalanceReading) {
	e.Refunds[index].Call.State, e.Refunds[index].BalanceAfter = CallUnprovable, after
	e.Note(Step{Kind: StepRefundNotResent})
}

// canResend reports whether a manager may have that refund sent again: it is in review, and not resolved.
func (s *Sale) canResend(r Refund) bool {
	concern := Concern{Kind: ConcernRefundUnknown, Reference: r.Call.Reference}
	return r.Call.State == CallUnprovable && !s.Restored && s.CaptureID() != "" && !slices.Contains(s.Resolved, concern.key())
}

// ResendsRefunds reports whether [Retry] would send refunds again, rather than collect the sale.
func ResendsRefunds(s *Sale) bool { return slices.ContainsFunc(s.Refunds, s.canResend) }

func isBeingResent(r Refund) bool { return r.Resends > 0 && r.Call.open() }

// resendRefunds queues each refund that is in review once more. It keeps its
// reference, so a Fanatics that rejects repeats cannot pay it twice.
func (e Edit) resendRefunds(by string) {
	for i := range e.Refunds {
		refund := &e.Refunds[i]
		if e.canResend(*refund) {
			refund.Resends++
			refund.Call.State, refund.Era = CallUnsent, 0
			refund.BalanceBefore, refund.BalanceAfter = nil, nil
			e.Note(Step{Kind: StepResendAsked, Amount: refund.Amount, By: by})
		}
	}
}
