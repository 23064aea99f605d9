package sale

import (
	"cmp"
	"slices"
	"time"
)

// Finding is Fanatics support's answer to a doubt.
type Finding string

// The findings.
const (
	FoundNothing     Finding = "" // the concern is closed and the doubt stays
	FoundCaptured    Finding = "captured"
	FoundNotCaptured Finding = "not_captured"
	FoundRefunded    Finding = "refunded"
	FoundNotRefunded Finding = "not_refunded"
	// FoundUncollectable ends a blocked sale on which Fanatics never gives a verdict.
	FoundUncollectable Finding = "uncollectable"
)

// Resolution is a manager's answer to a sale's concerns.
type Resolution struct {
	By, Note  string
	Finding   Finding
	CaptureID string // from Fanatics support; it makes refunds possible
}

// Resolve records a finding and closes the sale's concerns, with who and why.
// A concern that the finding itself raises, such as a loss, stays open.
func Resolve(r Resolution) Amendment {
	return func(e Edit) error {
		if err := firstError(checkRequired("The manager's name", r.By, MaxNameLength), checkRequired("The note", r.Note, MaxNoteLength),
			CheckText("capture_id", r.CaptureID, MaxNameLength)); err != nil {
			return err
		}
		if r.CaptureID != "" && r.Finding == FoundNothing && e.Captured() == 0 {
			r.Finding = FoundCaptured
		}
		concerns := slices.DeleteFunc(e.Concerns(), func(c Concern) bool { return c.Kind == ConcernBlocked })
		if err := e.checkResolution(r, len(concerns)); err != nil {
			return err
		}
		answered := e.applyFinding(r, e.At)
		if r.Finding == FoundUncollectable {
			concerns = e.Concerns() // the loss is what the manager has just decided on
		}
		for _, concern := range concerns {
			// One answer settles one refund, so other doubts stay in view.
			otherRefund := concern.Kind == ConcernRefundUnknown && r.Finding != FoundNothing && concern.Reference != answered
			if !otherRefund {
				e.Resolved = append(e.Resolved, concern.key())
			}
		}
		kind := StepResolvedAs
		if r.Finding == FoundNothing {
			kind = StepResolved
		}
		e.NoteWith(Step{Kind: kind, Finding: r.Finding, By: r.By}, r.Note)
		return nil
	}
}

// Findings lists the findings that would answer the sale's doubts.
func (s *Sale) Findings() []Finding {
	switch {
	case s.Blocked != "" && Next(s).NeedsLookup:
		return []Finding{FoundUncollectable}
	case !s.Settled() && !InReview(s):
		return nil
	case s.captureInDoubt() || (s.Restored && s.Captured() == 0):
		return []Finding{FoundCaptured, FoundNotCaptured}
	case s.doubtfulRefund() != nil:
		return []Finding{FoundRefunded, FoundNotRefunded}
	}
	return nil
}

func (s *Sale) doubtfulRefund() *Refund {
	for i, refund := range s.Refunds {
		if refund.Call.State == CallUnprovable || (s.Restored && refund.Call.open()) {
			return &s.Refunds[i]
		}
	}
	return nil
}

func (s *Sale) checkResolution(r Resolution, concerns int) error {
	switch {
	case r.Finding != FoundNothing && len(s.Findings()) == 0:
		return Saying(ReasonBadRequest, "This sale has no doubt for a finding to answer. Resolve it with a note alone.")
	case r.Finding != FoundNothing && !slices.Contains(s.Findings(), r.Finding):
		return Saying(ReasonBadRequest, "For this sale the finding is one of %v.", s.Findings())
	case r.CaptureID != "" && (!s.takesCaptureID() || r.Finding == FoundNotCaptured || r.Finding == FoundUncollectable):
		return Saying(ReasonBadRequest, "This sale takes no capture id. Leave it out.")
	case r.CaptureID != "" && s.Fan == "":
		return Saying(ReasonBadRequest, "The journal never learned who this customer is, so it cannot refund them. Leave the capture id out.")
	case concerns == 0 && r.Finding == FoundNothing && r.CaptureID == "" && s.Blocked == ReasonOwnHold:
		return Saying(ReasonNothingToResolve, "This sale settles by itself once the shop's own hold or refund for this customer has ended.")
	case concerns == 0 && r.Finding == FoundNothing && r.CaptureID == "" && s.Blocked != "":
		return Saying(ReasonNothingToResolve, "This sale settles by itself once the kiosk's set-up is mended. Run fancash-kiosk doctor.")
	case concerns == 0 && r.Finding == FoundNothing && r.CaptureID == "":
		return Because(ReasonNothingToResolve)
	}
	return nil
}

// takesCaptureID reports whether a capture id may be entered: the sale has none, or
// Fanatics has refused every refund that used it, so it may be mistyped.
func (s *Sale) takesCaptureID() bool {
	return s.CaptureID() == "" || (len(s.Refunds) > 0 && s.Refundable() == s.Captured())
}

// applyFinding returns the reference of the refund that it answered, if any.
func (s *Sale) applyFinding(r Resolution, at time.Time) (refundReference string) {
	switch r.Finding {
	case FoundCaptured, FoundNotCaptured:
		s.closeHolds(r.Finding == FoundCaptured, at)
	case FoundRefunded, FoundNotRefunded:
		call := &s.doubtfulRefund().Call
		call.State, refundReference = CallRefused, call.Reference
		if r.Finding == FoundRefunded {
			call.State, call.At = CallDone, at
		}
		s.Restored = s.Restored && slices.ContainsFunc(s.Refunds, func(r Refund) bool { return r.Call.open() })
	case FoundUncollectable:
		s.WriteOff, s.Blocked = ReasonResolved, ""
	case FoundNothing:
		if s.captureInDoubt() && s.owed() {
			s.WriteOff = ReasonResolved
		}
	}
	if r.CaptureID != "" {
		s.capturedHold().Capture.ID = r.CaptureID
	}
	return refundReference
}

// closeHolds records support's finding on the sale's last hold, so that none of its calls is made again.
func (s *Sale) closeHolds(captured bool, at time.Time) {
	if n := len(s.Holds); captured && (n == 0 || s.Holds[n-1].next(true) == "" && !s.Holds[n-1].captureInDoubt()) {
		// The hold was made after the backup, so the journal does not have it.
		s.Holds = append(s.Holds, Hold{Amount: cmp.Or(s.due(), s.Approved, s.Requested)})
	}
	if n := len(s.Holds); n > 0 {
		hold := &s.Holds[n-1]
		hold.Contested, hold.Auth.RetryUntil, hold.Capture.RetryUntil = false, time.Time{}, time.Time{}
		if captured {
			hold.Auth.State, hold.Capture.State, hold.Capture.At = CallDone, CallDone, at
		} else {
			hold.Capture.State, hold.Gone = CallRefused, true
			if hold.Auth.State != CallDone {
				hold.Auth.State = CallRefused
			}
		}
	}
	if !captured && s.owed() {
		s.WriteOff = ReasonSupportSaysUnpaid
	}
	if captured && s.Restored && s.Outcome == Declined {
		// It was waiting in the backup, and only an approval leads to a capture.
		s.Outcome, s.Approved, s.Reason = Approved, s.Captured(), nil
	}
	s.Restored = false
}
