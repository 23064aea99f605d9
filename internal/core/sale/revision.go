package sale

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

// Revision stands for all that a person relies on when they decide to change a sale: its
// outcome, its concerns, and the refunds, retries and resolutions that people have asked for.
// It stays the same while the money moves as planned, so a capture does not change it.
//
// A request that carries a revision is carried out only while the sale still has that revision.
// The empty revision sets no condition.
type Revision string

// RevisionOf gives a sale's revision: the number of its retries and resolutions, a dash, and a digest of the rest.
func RevisionOf(s *Sale) Revision {
	facts := []string{"outcome " + string(s.Outcome)}
	for _, refund := range slices.Concat(s.Deductions, s.Refunds) {
		if refund.Key != "" {
			facts = append(facts, "refund "+refund.Key)
		}
	}
	for _, concern := range s.Concerns() {
		if concern.Kind != ConcernBlocked { // it comes and goes while the sale stays queued
			facts = append(facts, "concern "+concern.key())
		}
	}
	slices.Sort(facts) // a merge with the hub's copy may reorder them
	return Revision(strconv.Itoa(len(s.retriesAndResolutions())) + "-" + Digest(facts...))
}

func (s *Sale) retriesAndResolutions() (steps []Step) {
	for _, step := range s.History {
		if isRetry(step) || isResolution(step) {
			steps = append(steps, step)
		}
	}
	return steps
}

func isRetry(step Step) bool { return step.Kind == StepRetryAsked || step.Kind == StepResendAsked }

func isResolution(step Step) bool { return step.Kind == StepResolved || step.Kind == StepResolvedAs }

// Allows reports whether a request with this revision may change the sale.
func (r Revision) Allows(s *Sale) bool { return r == "" || r == RevisionOf(s) }

// IfUnchanged makes a cancellation or a refund only if the sale still has the revision that was shown.
// A request that was carried out has changed the revision itself, so its repeat is still answered as a repeat.
func IfUnchanged(shown Revision, change Amendment) Amendment {
	return func(e Edit) error {
		allowed := shown.Allows(e.Sale)
		err := change(e)
		if allowed || errors.Is(err, ErrAlreadyDone) || CodeOf(err) == ReasonKeyReused {
			return err
		}
		return Because(ReasonSaleChanged)
	}
}

// RetryIfUnchanged is [Retry], under the same condition as [IfUnchanged].
func RetryIfUnchanged(shown Revision, by string) Amendment {
	return func(e Edit) error {
		if shown.Allows(e.Sale) {
			return Retry(by)(e)
		}
		if step := shown.nextStep(e.Sale); isRetry(step) && step.By == by {
			return ErrAlreadyDone
		}
		return Because(ReasonSaleChanged)
	}
}

// ResolveIfUnchanged is [Resolve], under the same condition as [IfUnchanged].
func ResolveIfUnchanged(shown Revision, r Resolution) Amendment {
	return func(e Edit) error {
		if shown.Allows(e.Sale) {
			return Resolve(r)(e)
		}
		if r.isRecordedIn(e.Sale, shown.nextStep(e.Sale)) {
			return ErrAlreadyDone
		}
		return Because(ReasonSaleChanged)
	}
}

// nextStep is the first retry or resolution after this revision, or the zero Step.
// Those requests have no idempotency key, so this step is what identifies a repeat.
func (r Revision) nextStep(s *Sale) Step {
	count, _, _ := strings.Cut(string(r), "-")
	earlier, err := strconv.Atoi(count)
	steps := s.retriesAndResolutions()
	if err != nil || earlier >= len(steps) {
		return Step{}
	}
	return steps[earlier]
}

func (r Resolution) isRecordedIn(s *Sale, step Step) bool {
	impliesCaptured := r.Finding == FoundNothing && r.CaptureID != "" && step.Finding == FoundCaptured
	sameFinding := step.Finding == r.Finding || impliesCaptured
	sameCaptureID := r.CaptureID == "" || r.CaptureID == s.CaptureID()
	return isResolution(step) && step.By == r.By && step.Text == describe(step, r.Note) && sameFinding && sameCaptureID
}
