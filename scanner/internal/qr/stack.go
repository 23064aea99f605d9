package qr

import (
	"fancash-kiosk/scanner/internal/qr/grid"
)

// stackBudget is the work allowed for stacking, over and above the frame's own.
const stackBudget = 1_500_000

// frameStack adds up one code's modules over consecutive frames. Noise averages out, and glare
// hides different modules in different frames.
type frameStack struct {
	sum    []float32 // empty when there is nothing on the stack
	latest []float32
}

func (k *frameStack) clear() { k.sum = k.sum[:0] }

// add puts an unread code of r's picture on the stack, and returns it with its
// text if the sum can be read.
func (k *frameStack) add(r *Reader, s *sighting) (sighting, bool) {
	const (
		fading = 0.85 // a frame's weight, each time that another is added
		limit  = 1.5  // on one module's ink, so that a glint does not outvote other frames
	)
	r.readBudget = stackBudget
	a := &r.attempts
	a.sampleFlat(&s.Guess, (*grid.Grid).SampleBroadly)
	a.binariser.Threshold(a.ink, a.greys, 3)
	k.latest = k.latest[:0]
	for _, ink := range a.ink {
		k.latest = append(k.latest, min(max(ink, -limit), limit))
	}
	if len(k.sum) != len(k.latest) {
		k.sum = append(k.sum[:0], k.latest...)
		return sighting{}, false
	}
	for i, ink := range k.latest {
		k.sum[i] = fading*k.sum[i] + ink
	}

	copy(a.greys, k.sum)
	text, ok := a.binariseQuickly()
	if !ok {
		return sighting{}, false
	}
	// The sum may come mostly from the previous customer's phone. Accept its text only if this
	// frame alone matches it.
	if !a.decoder.ParityMatches(k.latest) {
		k.sum = append(k.sum[:0], k.latest...)
		return sighting{}, false
	}
	read := *s
	read.text = text
	return read, true
}
