package sale

import (
	"fmt"
	"slices"
	"strings"
)

// ConcernKind is a kind of loss or doubt.
type ConcernKind string

// The concerns.
const (
	ConcernRestored         ConcernKind = "restored"
	ConcernCaptureUnknown   ConcernKind = "capture_unknown"
	ConcernStrandedHold     ConcernKind = "stranded_hold"
	ConcernUncollected      ConcernKind = "uncollected"
	ConcernRefundUnknown    ConcernKind = "refund_unknown"
	ConcernRefundRefused    ConcernKind = "refund_refused"
	ConcernRefundsCrossed   ConcernKind = "refunds_crossed"
	ConcernRefundClash      ConcernKind = "refund_clash"
	ConcernCaptureIDMissing ConcernKind = "capture_id_missing"
	ConcernBlocked          ConcernKind = "blocked"
)

// Concern is something about a sale that a manager must look at.
type Concern struct {
	Kind      ConcernKind `json:"kind"`
	Amount    Amount      `json:"amount"`
	Reference string      `json:"reference,omitempty"` // the external_reference_id that Fanatics knows
	Advice    string      `json:"advice"`
}

func (c Concern) key() string { return string(c.Kind) + ":" + c.Reference }

// NeedsAttention reports a loss, a doubt or a stranded hold that no manager has resolved.
func (s *Sale) NeedsAttention() bool { return len(s.Concerns()) > 0 }

// Concerns lists what is still to be resolved.
func (s *Sale) Concerns() []Concern {
	var open []Concern
	add := func(kind ConcernKind, amount Amount, reference, format string, args ...any) {
		concern := Concern{kind, amount, reference, fmt.Sprintf(format, args...)}
		if !slices.Contains(s.Resolved, concern.key()) {
			open = append(open, concern)
		}
	}
	if s.Restored {
		add(ConcernRestored, s.Requested, s.lastReference(), "This sale was unsettled in an older copy of the journal and may have been settled since, "+
			"so do not charge it again: ask Fanatics support, and resolve it with the answer.")
	}
	if s.Blocked == ReasonOwnHold {
		add(ConcernBlocked, s.Approved, "", "This sale is waiting for the shop's own hold or refund on this customer's FanCash, and then settles by itself; "+
			"to hurry it, ask Fanatics support to release the hold, and resolve the sale that made it.")
	} else if s.Blocked != "" {
		add(ConcernBlocked, s.Approved, "", "This sale cannot settle yet (%s), which is no verdict on the customer: "+
			"run fancash-kiosk doctor and mend what it names, and the sale then settles by itself.", spellOut(s.Blocked))
	}
	for _, hold := range s.Holds {
		if hold.captureInDoubt() {
			add(ConcernCaptureUnknown, hold.Amount, hold.Auth.Reference, "The customer may or may not have paid $%s, "+
				"so do not charge it again: ask Fanatics support, and resolve it with the answer.", hold.Amount)
		}
		if hold.stranded() {
			add(ConcernStrandedHold, hold.Amount, hold.Auth.Reference, "A hold of $%s will never be captured but may still tie up the customer's FanCash: "+
				"ask Fanatics support to release it, and then resolve it.", hold.Amount)
		}
	}
	if lost := s.Uncollected(); lost > 0 {
		add(ConcernUncollected, lost, s.lastReference(), "The shop could not collect $%s (%s): "+
			"retry it once the customer has put that right, or book it as a loss and resolve it.", lost, s.lossCause())
	}
	for _, refund := range s.Refunds {
		amount, reference := refund.Amount, refund.Call.Reference
		switch {
		case s.canResend(refund):
			add(ConcernRefundUnknown, amount, reference, "A refund of $%s may or may not have been paid: ask Fanatics support, then resolve it if it was, "+
				"or retry to send it again if it was not (a retry pays twice if the first was paid).", amount)
		case refund.Call.State == CallUnprovable:
			add(ConcernRefundUnknown, amount, reference, "A refund of $%s may or may not have been paid: "+
				"ask Fanatics support, and resolve it with the answer.", amount)
		case refund.Call.State == CallRefused && refund.Withheld != "":
			add(ConcernRefundRefused, amount, reference, "A refund of $%s was taken at a lane, and the hub did not send it: "+
				"check whether the customer is still owed it, then resolve it. %s", amount, refund.Withheld)
		case refund.Call.State == CallRefused:
			add(ConcernRefundRefused, amount, reference, "Fanatics refused a refund of $%s, so the customer is still owed it: "+
				"refund it again or pay it another way, then resolve it.", amount)
		}
	}
	if tooMuch := s.refundTotal(CallDone, CallUnprovable) - s.Captured(); tooMuch > 0 && s.Captured() > 0 {
		add(ConcernRefundsCrossed, tooMuch, "", "A lane and its hub both refunded this sale while they could not reach each other, "+
			"so the customer may have got $%s too much: ask Fanatics support to take it back or book it as a loss, then resolve it.", tooMuch)
	}
	if amount := s.largestClash(); amount > 0 {
		add(ConcernRefundClash, amount, "", "Two different refunds of this sale were taken under one key: "+
			"check in the sale's refunds what the customer has been paid, refund what is still owed, then resolve it.")
	}
	if owed, _ := s.excess(); owed > 0 && s.CaptureID() == "" {
		add(ConcernCaptureIDMissing, owed, s.lastReference(), "The customer is owed $%s, and the refund needs the capture's id: "+
			"get it from Fanatics support, and enter it when you resolve the sale.", owed)
	}
	return open
}

// largestClash is the amount of the largest refund that shares its key with another request, or 0.
func (s *Sale) largestClash() (largest Amount) {
	requests := slices.Concat(s.Deductions, s.Refunds)
	for _, request := range requests {
		if Clashes(request, requests) {
			largest = max(largest, request.Amount)
		}
	}
	return largest
}

// TraceIDs lists the ids that Fanatics support asks for.
func (s *Sale) TraceIDs() []string {
	var ids []string
	for _, step := range s.History {
		if step.TraceID != "" && !slices.Contains(ids, step.TraceID) {
			ids = append(ids, step.TraceID)
		}
	}
	return ids
}

func (s *Sale) lastReference() string {
	if len(s.Holds) == 0 {
		return ""
	}
	return s.Holds[len(s.Holds)-1].Auth.Reference
}

func (s *Sale) lossCause() string {
	if s.WriteOff == "" {
		return "the balance had shrunk"
	}
	return spellOut(s.WriteOff)
}

func spellOut(code ReasonCode) string { return strings.ReplaceAll(string(code), "_", " ") }
