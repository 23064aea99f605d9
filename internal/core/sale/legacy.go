package sale

import (
	"slices"
	"strings"
	"time"
)

// Releases up to bb88151 stored some facts only as English text, and a lane of
// that release still sends them so to its hub. This file is the only code that
// reads such text. The strings here are what those releases wrote, so they must
// not follow any change of wording elsewhere.

// kindOf gives a step's kind. Of an older release's steps, it knows those that the rules ask about.
func kindOf(step Step) StepKind {
	switch {
	case step.Kind != "":
		return step.Kind
	case step.Text == "code read":
		return StepCodeRead
	case step.Text == "cancelled":
		return StepCancelled
	}
	return ""
}

func sameLegacyStep(a, b Step) bool { return a.At.Equal(b.At) && a.By == b.By && a.Text == b.Text }

// CauseOf gives a refund's cause, also for a refund that an older release wrote.
func CauseOf(r Refund) RefundCause {
	switch {
	case r.Cause != CauseRequest || r.Key != "":
		return r.Cause
	case r.Reason == "sale cancelled":
		return CauseCancellation
	case r.Reason == "returned while queued":
		return CauseDeduction
	}
	return CauseRequest
}

// Journal format 1 kept no date with a call. There, a step that begins with one of these texts dates it.
var (
	legacyCaptureProofs = []string{
		"capture done", "capture refused: already captured", "void refused: already captured",
		"capture refused: duplicate reference", "resolved as captured",
	}
	legacyRefundProofs = []string{"refund done", "refund refused: duplicate reference", "resolved as refunded"}
)

// legacyDate is the time of the step that begins with one of the proofs, after
// skipping that many such steps. It is zero if there is none.
func (s *Sale) legacyDate(proofs []string, skip int) time.Time {
	for _, step := range s.History {
		if !slices.ContainsFunc(proofs, func(proof string) bool { return strings.HasPrefix(step.Text, proof) }) {
			continue
		}
		if skip == 0 {
			return step.At
		}
		skip--
	}
	return time.Time{}
}
