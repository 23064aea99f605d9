package finder

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
)

// The least rise or fall, in grey levels, that counts as more than noise.
const (
	noisySwing = 14 // among the sensor's own pixels
	faintSwing = 7  // among averaged ones
)

// track places a line of pixels in the picture.
type track struct{ start, step geom.Point }

// turn is a peak or a trough along a line.
type turn struct{ at, grey int }

// sighting is a stretch of one line that has a finder pattern's proportions.
type sighting struct {
	centre   geom.Point
	along    geom.Point // the line's direction, of length 1
	module   float64    // pixels, along the line
	swing    float32    // grey levels between the ring and the gap inside it
	inverted bool
}

// sweep looks for patterns along one line of pixels.
func (s *Search) sweep(line []uint8, t track, swing int) {
	const narrowest = 7 // pixels: a pattern of one pixel a module
	if len(line) < narrowest {
		return
	}
	s.turns = findTurns(s.turns[:0], line, swing)
	s.budget.Spend(len(line)/4 + 4*len(s.turns))
	for i := 0; i+5 <= len(s.turns); i++ {
		five := (*[5]turn)(s.turns[i:])
		if !roughlyFinder(five) {
			continue
		}
		s.budget.Spend(12)
		left := edgesAround(line, five[2], five[1], five[0])
		right := edgesAround(line, five[2], five[3], five[4])
		module, ok := proportioned(left.negated(), right)
		if !ok {
			continue
		}
		s.consider(sighting{
			centre:   t.start.Add(t.step.Mul((left.mean() + right.mean()) / 2)),
			along:    t.step.Mul(1 / t.step.Len()),
			module:   module * t.step.Len(),
			swing:    float32(min(abs(five[0].grey-five[1].grey), abs(five[4].grey-five[3].grey))),
			inverted: five[0].grey > five[1].grey,
		})
	}
}

// findTurns appends the line's peaks and troughs, which alternate. Just after
// a strong edge it asks for more than swing, since sharpening and JPEG ring there.
func findTurns(turns []turn, line []uint8, swing int) []turn {
	const (
		ringingShare = 7  // ringing stays under this fraction of its edge
		ringingReach = 14 // pixels
		placeBits    = 20 // grey and place share a word, so that one max tracks both
		placeMask    = 1<<placeBits - 1
	)
	line = line[:min(len(line), placeMask)]
	flip := 0 // 0xff while falling, so that one loop serves both ways
	// The line's start is a turn too: in a screenshot it may be a pattern's ring.
	if first := slices.IndexFunc(line, func(grey uint8) bool { return abs(int(grey)-int(line[0])) > swing }); first > 0 && line[first] > line[0] {
		flip = 0xff
	}
	last, lastAt := int(line[0]), 0
	for x := 0; x < len(line); flip ^= 0xff {
		best := 0
		for ; x < len(line); x++ {
			grey := int(line[x]) ^ flip
			best = max(best, grey<<placeBits|x)
			if drop := best>>placeBits - grey; drop > swing &&
				(drop*ringingShare > best>>placeBits-(last^flip) || x-lastAt > ringingReach) {
				break
			}
		}
		last, lastAt = best>>placeBits^flip, x
		turns = append(turns, turn{best & placeMask, last})
	}
	return turns
}

// roughlyFinder rejects most of a picture from the turns alone: ring, gap,
// core, gap, ring. A turn can be anywhere on a flat top, hence the latitude.
func roughlyFinder(t *[5]turn) bool {
	const widest = 80 // pixels; a wider pattern is found in a smaller plane
	across := t[3].at - t[1].at
	left, right := t[1].at-t[0].at, t[4].at-t[3].at
	if 2*across < 3*max(left, right) || across > 16*min(left, right) || across > widest {
		return false
	}
	ringL, ringR := abs(t[0].grey-t[1].grey), abs(t[4].grey-t[3].grey)
	coreL, coreR := abs(t[2].grey-t[1].grey), abs(t[2].grey-t[3].grey)
	return 4*min(ringL, ringR) > max(ringL, ringR) && 5*coreL > 2*ringL && 5*coreR > 2*ringR
}

// edges are the three that a line crosses on its way out of a pattern: of the
// core, and of the ring's inside and outside. They lie at 1.5, 2.5 and 3.5 modules.
type edges struct{ core, inside, outside float64 }

func (e edges) negated() edges { return edges{-e.core, -e.inside, -e.outside} }

// meanRadius is where mean falls, in modules from the centre.
const meanRadius = 2.5

// mean weighs rising and falling edges equally, so that it stays put when
// ink spreads or light blooms.
func (e edges) mean() float64 { return (e.core + 2*e.inside + e.outside) / 4 }

// edgesAround finds where the line crosses the grey halfway between a gap and its ring.
func edgesAround(line []uint8, core, gap, ring turn) edges {
	twice := gap.grey + ring.grey
	twiceAtCore := twice
	if abs(core.grey-gap.grey) < abs(ring.grey-gap.grey) {
		twiceAtCore = gap.grey + core.grey // the core is printed in a paler colour
	}
	outward, end := 1, len(line)-1
	if ring.at < gap.at {
		outward, end = -1, 0
	}
	if reach := abs(gap.at - core.at); abs(end-ring.at) > 2*reach+2 {
		end = ring.at + outward*(2*reach+2)
	}
	return edges{
		crossing(line, gap.at, core.at, -outward, twiceAtCore),
		crossing(line, gap.at, ring.at, outward, twice),
		crossing(line, ring.at, end, outward, twice),
	}
}

// crossing walks from one pixel to another until the grey passes half of
// twice. If it never does, the edge is taken to be just beyond the last pixel,
// as it is in a screenshot with no margin.
func crossing(line []uint8, from, to, step, twice int) float64 {
	before := 2*int(line[from]) - twice
	for x := from; x != to; x += step {
		after := 2*int(line[x+step]) - twice
		if (after < 0) != (before < 0) {
			return float64(x) + 0.5 + float64(step*before)/float64(before-after)
		}
		before = after
	}
	return float64(to) + 0.5 + 0.5*float64(step)
}

// proportioned checks a line's two halves, each measured outward, for the
// ratio 1:1:3:1:1, and returns the module's size.
func proportioned(back, forth edges) (module float64, ok bool) {
	const (
		pitchSlack  = 0.55 // modules, between edges of the same direction
		spreadSlack = 0.8  // modules, by which a ring or the core may be thick or thin
	)
	module = (back.mean() + forth.mean()) / (2 * meanRadius)
	core := back.core + forth.core
	fits := func(e edges) bool {
		return math.Abs(core+e.inside-e.core-4*module) < pitchSlack*module &&
			math.Abs(e.outside-e.core-2*module) < pitchSlack*module &&
			math.Abs(e.outside-e.inside-module) < spreadSlack*module
	}
	return module, fits(back) && fits(forth)
}

func abs(n int) int { return max(n, -n) }
