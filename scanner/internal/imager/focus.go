package imager

import (
	"math"
	"slices"
)

const (
	// sweepStops is how many positions a sweep looks at. A code is seen, if not
	// read, from half-way between two.
	sweepStops = 9
	// travelFrames is the time that a lens is given for its whole range.
	travelFrames = 8
	// A code below softBelow is worth focusing on.
	softBelow = 0.6
	// Once the focus is known, a phone that is not seen must stand still for
	// doubtAfter frames, and one that is not read stay so for hesitation, before
	// the lens moves: most blur is the hand's, and passes.
	doubtAfter, hesitation = 20, 6
)

// focus finds where the phones are held, and keeps the lens there. A camera's
// own autofocus goes back to the wall after each customer.
type focus struct {
	lens     Range
	position float64
	held     float64
	found    []float64 // where the last codes were sharpest

	from   float64 // before the last move
	moving int     // frames until that shows
	// glimpsed says that a sweep saw a code during a move, so at either end of it.
	glimpsed bool

	stops []float64 // left of a sweep
	swept bool      // this subject has had its sweep

	// A climb towards the sharpest position, on the code in view.
	step                float64 // 0 when there is none
	best, bestSharpness float64
	turned              bool // the other side of best has been tried
	seen, read, climbed bool
	unread, unseen      int // frames
}

func newFocus(c Camera) focus {
	start := float64(c.FocusNow)
	// An end of the range is where a lens is parked, and no counter is there.
	if c.FocusNow <= c.Focus.Min || c.FocusNow >= c.Focus.Max {
		start = (float64(c.Focus.Min) + float64(c.Focus.Max)) / 2
	}
	return focus{lens: c.Focus, position: start, held: start}
}

func (f *focus) sweeping() bool { return len(f.stops) > 0 || f.step != 0 || f.moving > 0 }

func (f *focus) span() float64 { return float64(f.lens.Max) - float64(f.lens.Min) }

// next takes a frame. still and newcomer are exposure.stillFor.
func (f *focus) next(s *scene, still int, newcomer bool, lag int) {
	if !f.lens.usable() {
		return
	}
	before := f.position
	f.moving -= s.frames
	if f.seen {
		f.unread += s.frames
	}
	switch {
	case s.code != nil:
		f.follow(s)
	case f.swept && still == 0:
		f.stops, f.swept, f.position = nil, false, f.held
	case f.moving > 0:
	case f.glimpsed:
		f.position, f.glimpsed = f.from, false
	case f.step != 0:
		f.climb(0)
	case f.seen:
		f.unseen += s.frames
		if f.unseen >= lostAfter {
			f.leave()
		}
	default:
		f.sweep(still > 0 && len(f.found) == 0 || still >= doubtAfter && newcomer)
	}
	if f.lens.nearest(f.position) != f.lens.nearest(before) {
		f.from, f.moving = before, lag+int(travelFrames*math.Abs(f.position-before)/f.span())
	}
}

func (f *focus) follow(s *scene) {
	if f.seen && f.unseen >= hesitation && f.read {
		f.leave() // this is the next customer's
	}
	f.glimpsed = f.moving > 0 && (f.glimpsed || f.swept)
	f.seen, f.stops, f.swept, f.unseen = true, nil, false, 0
	if s.code.Read {
		// A lens that is on its way may have passed the right place.
		f.read, f.unread = f.read || f.moving <= 0, 0
	}
	// A smear leaves one direction sharp, and defocus none.
	switch sharpness := s.look.Sharpest; {
	case f.moving > 0:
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
		sorted := slices.Sorted(slices.Values(f.found))
		f.held = (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
	} else if f.climbed && len(f.found) == 0 {
		f.held = f.position // seeing a code there is the best that is known
	}
	f.position, f.seen, f.read, f.climbed, f.unread = f.held, false, false, false, 0
}

// sweep looks for a code that is too blurred to be seen.
func (f *focus) sweep(warranted bool) {
	if warranted && !f.swept {
		f.swept = true
		// The longer side first, and each in short moves, which the lens makes quickly.
		apart := f.span() / (sweepStops - 1)
		if f.held > float64(f.lens.Min)+f.span()/2 {
			apart = -apart
		}
		if len(f.found) > 0 {
			f.stops = append(f.stops, f.within(f.held-apart)) // most likely it is only a little off
		}
		for _, step := range []float64{apart, -apart} {
			for stop := f.held + step; math.Abs(stop-f.within(stop)) < math.Abs(step)/2; stop += step {
				f.stops = append(f.stops, f.within(stop))
			}
		}
	}
	f.position = f.held
	if len(f.stops) > 0 {
		f.position, f.stops = f.stops[0], f.stops[1:]
	}
}

func (f *focus) within(position float64) float64 {
	return max(float64(f.lens.Min), min(position, float64(f.lens.Max)))
}
