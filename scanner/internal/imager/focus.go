package imager

import (
	"math"
	"slices"
)

const (
	// sweepStops is how many lens positions a sweep tries. Half-way between two stops a code
	// is still detected, though perhaps not read.
	sweepStops = 9
	// travelFrames is the time that a lens is given for its whole range.
	travelFrames = 8
	// softBelow is the sharpness below which a code is worth focusing on.
	softBelow = 0.6
	// Once the focus is known the lens waits before it moves, because most blur is hand
	// movement and passes. It waits sweepAfter frames for a still object in which no code is
	// seen, and refocusAfter frames for a code that is seen but not read.
	sweepAfter, refocusAfter = 20, 6
)

// focus finds where the phones are held, and keeps the lens there. A camera's
// own autofocus goes back to the wall after each customer.
type focus struct {
	lens     Range
	position float64
	resting  float64
	found    []float64 // where the last codes were sharpest

	from   float64 // before the last move
	moving int     // frames until that move shows in the picture
	// seenWhileMoving is true if a sweep saw a code while the lens moved. The code may then be
	// in focus at either end of the move.
	seenWhileMoving bool

	stops []float64 // the positions that the sweep has yet to try
	swept bool      // the object in view has already had a sweep

	// The state of a hill climb towards the sharpest position for the code in view.
	step                float64 // 0 when there is none
	best, bestSharpness float64
	reversed            bool // the other side of best has been tried
	seen, read, climbed bool
	unread, unseen      int // frames
}

func newFocus(c Capabilities) focus {
	start := float64(c.FocusNow)
	// A lens at an end of its range is probably parked, so start from the middle.
	if c.FocusNow <= c.Focus.Min || c.FocusNow >= c.Focus.Max {
		start = (float64(c.Focus.Min) + float64(c.Focus.Max)) / 2
	}
	return focus{lens: c.Focus, position: start, resting: start}
}

func (f *focus) sweeping() bool { return len(f.stops) > 0 || f.step != 0 || f.moving > 0 }

func (f *focus) span() float64 { return float64(f.lens.Max) - float64(f.lens.Min) }

// next takes a frame. still and newcomer are exposure.stillFor.
func (f *focus) next(s *frameStats, still int, newcomer bool, lag int) {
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
		f.stops, f.swept, f.position = nil, false, f.resting
	case f.moving > 0:
	case f.seenWhileMoving:
		f.position, f.seenWhileMoving = f.from, false
	case f.step != 0:
		f.climb(0)
	case f.seen:
		f.unseen += s.frames
		if f.unseen >= lostAfter {
			f.endPhone()
		}
	default:
		f.sweep(still > 0 && len(f.found) == 0 || still >= sweepAfter && newcomer)
	}
	if f.lens.nearest(f.position) != f.lens.nearest(before) {
		f.from, f.moving = before, lag+int(travelFrames*math.Abs(f.position-before)/f.span())
	}
}

func (f *focus) follow(s *frameStats) {
	if f.seen && f.unseen >= refocusAfter && f.read {
		f.endPhone() // this code is the next customer's
	}
	f.seenWhileMoving = f.moving > 0 && (f.seenWhileMoving || f.swept)
	f.seen, f.stops, f.swept, f.unseen = true, nil, false, 0
	if s.code.Read {
		// A read during a move does not prove that the lens stops at the right position.
		f.read, f.unread = f.read || f.moving <= 0, 0
	}
	// Use the sharpest direction: motion blur leaves one direction sharp, but defocus blurs
	// all.
	switch sharpness := s.quality.Sharpest; {
	case f.moving > 0:
	case f.step != 0:
		f.climb(sharpness)
	case sharpness >= softBelow && len(f.found) > 0:
	case !f.climbed && (f.read || len(f.found) == 0 || f.unread >= refocusAfter), f.unread >= sweepAfter:
		f.climbed, f.reversed, f.unread = true, false, 0
		f.best, f.bestSharpness, f.step = f.position, sharpness, f.span()/(sweepStops-1)/2
		f.position = f.clamp(f.best + f.step)
	}
}

// climb goes on while the code gets sharper, and tries the other side once.
func (f *focus) climb(sharpness float64) {
	const better = 1.03
	switch {
	case sharpness > better*f.bestSharpness && f.position != f.best:
		f.best, f.bestSharpness, f.reversed = f.position, sharpness, true
	case !f.reversed:
		f.step, f.reversed = -f.step, true
	default:
		f.step = 0
	}
	f.position = f.clamp(f.best + f.step)
}

// endPhone records the focus of the phone that has gone, and moves the lens to its resting
// position.
func (f *focus) endPhone() {
	const kept = 5
	if f.read {
		f.found = append(f.found[max(0, len(f.found)-kept+1):], f.position)
		sorted := slices.Sorted(slices.Values(f.found))
		f.resting = (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
	} else if f.climbed && len(f.found) == 0 {
		f.resting = f.position // no code has been read yet, but one was at least seen here
	}
	f.position, f.seen, f.read, f.climbed, f.unread = f.resting, false, false, false, 0
}

// sweep looks for a code that is too blurred to be seen.
func (f *focus) sweep(warranted bool) {
	if warranted && !f.swept {
		f.swept = true
		// Sweep the longer side of the range first. Use short moves, which the lens makes
		// quickly.
		apart := f.span() / (sweepStops - 1)
		if f.resting > float64(f.lens.Min)+f.span()/2 {
			apart = -apart
		}
		if len(f.found) > 0 {
			f.stops = append(f.stops, f.clamp(f.resting-apart)) // most likely it is only a little off
		}
		for _, step := range []float64{apart, -apart} {
			for stop := f.resting + step; math.Abs(stop-f.clamp(stop)) < math.Abs(step)/2; stop += step {
				f.stops = append(f.stops, f.clamp(stop))
			}
		}
	}
	f.position = f.resting
	if len(f.stops) > 0 {
		f.position, f.stops = f.stops[0], f.stops[1:]
	}
}

func (f *focus) clamp(position float64) float64 {
	return max(float64(f.lens.Min), min(position, float64(f.lens.Max)))
}
