package imager

import "slices"

const (
	// sweepStops is how many positions a sweep looks at. A code is seen, if not
	// read, from half-way between two.
	sweepStops = 9
	// A code below softBelow is worth focusing on.
	softBelow = 0.6
	// Once the focus is known, a phone that is not seen must stand still for
	// doubtAfter frames, and one that is not read stay so for hesitation, before
	// the lens moves: most blur is the hand's, and passes.
	doubtAfter, hesitation = 30, 6
)

// focus finds where the phones are held, and keeps the lens there. A camera's
// own autofocus goes back to the wall after each customer.
type focus struct {
	lens     Range
	position float64
	held     float64
	found    []float64 // where the last codes were sharpest
	moving   int       // frames until the lens has arrived

	stops []float64 // left of a sweep
	swept bool      // this subject has had its sweep

	// A climb towards the sharpest position, on the code in view.
	step                float64 // 0 when there is none
	best, bestSharpness float64
	turned              bool // the other side of best has been tried
	climbed, read       bool
	unread, unseen      int // frames
}

func newFocus(c Camera) focus {
	return focus{lens: c.Focus, position: float64(c.FocusNow), held: float64(c.FocusNow)}
}

func (f *focus) sweeping() bool { return len(f.stops) > 0 || f.step != 0 || f.moving > 0 }

func (f *focus) span() float64 { return float64(f.lens.Max) - float64(f.lens.Min) }

// next takes a frame. still is exposure.stillFor.
func (f *focus) next(s *scene, still, lag int) {
	if !f.lens.usable() {
		return
	}
	if f.moving -= s.frames; f.moving > 0 {
		return
	}
	before := f.position
	switch {
	case s.code != nil:
		f.stops, f.swept, f.unseen = nil, false, 0
		f.follow(s)
	case f.step != 0:
		f.climb(0)
	case f.climbed || f.read || f.unread > 0:
		if f.unseen += s.frames; f.unseen >= hesitation {
			f.leave()
		}
	default:
		f.sweep(still)
	}
	if f.lens.nearest(f.position) != f.lens.nearest(before) {
		f.moving = lag
	}
}

func (f *focus) follow(s *scene) {
	if f.unread += s.frames; s.code.Read {
		f.read, f.unread = true, 0
	}
	// A smear leaves one direction sharp, and defocus none.
	switch sharpness := s.look.Sharpest; {
	case f.step != 0:
		f.climb(sharpness)
	case sharpness >= softBelow && len(f.found) > 0:
	case !f.climbed && (f.read || len(f.found) == 0 || f.unread >= hesitation), f.unread >= doubtAfter:
		f.climbed, f.turned, f.unread = true, false, 0
		f.best, f.bestSharpness, f.step = f.position, sharpness, f.span()/(sweepStops-1)/2
		f.position = f.within(f.best + f.step)
	}
}

// climb goes on while the code gets sharper, and tries the other side once.
func (f *focus) climb(sharpness float64) {
	const better = 1.03
	switch {
	case sharpness > better*f.bestSharpness && f.position != f.best:
		f.best, f.bestSharpness, f.turned = f.position, sharpness, true
	case !f.turned:
		f.step, f.turned = -f.step, true
	default:
		f.step = 0
	}
	f.position = f.within(f.best + f.step)
}

// leave learns from the phone that has gone, and waits for the next.
func (f *focus) leave() {
	const kept = 5
	if f.read {
		f.found = append(f.found[max(0, len(f.found)-kept+1):], f.position)
		f.held = slices.Sorted(slices.Values(f.found))[len(f.found)/2]
	}
	f.position, f.climbed, f.read, f.unread = f.held, false, false, 0
}

// sweep looks for a code that is too blurred to be seen.
func (f *focus) sweep(still int) {
	switch {
	case still == 0:
		f.stops, f.swept = nil, false
	case !f.swept && (len(f.found) == 0 || still >= doubtAfter):
		f.swept = true
		for i := 1; i < sweepStops; i++ {
			for _, side := range []float64{1, -1} {
				apart := f.span() / (sweepStops - 1)
				stop := f.held + side*float64(i)*apart
				if edge := f.within(stop); max(stop-edge, edge-stop) < apart/2 {
					f.stops = append(f.stops, edge)
				}
			}
		}
	}
	if f.position = f.held; len(f.stops) > 0 {
		f.position, f.stops = f.stops[0], f.stops[1:]
	}
}

func (f *focus) within(position float64) float64 {
	return max(float64(f.lens.Min), min(position, float64(f.lens.Max)))
}
