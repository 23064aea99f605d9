package finder

import (
	"math"
	"math/bits"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// The least rise or fall, in grey levels, that counts as more than noise.
const (
	noisySwing    = 14 // in the full-size picture
	boldSwing     = 36 // there too, to pass over the weave of cloth
	faintSwing    = 7  // in the halved planes, where noise is averaged
	faintestSwing = 4  // the contrast that may be left with sun on the glass
)

// turn is a peak or a trough along a line.
type turn struct{ at, grey int }

// lineHit is a stretch of one line that has a finder pattern's proportions.
type lineHit struct {
	centre   geom.Point
	along    geom.Point // the line's direction, of length 1
	module   float64    // pixels, along the line
	swing    float32    // grey levels between the ring and the gap inside it
	inverted bool
}

// turnHistory is the last five turns of a line: ring, gap, core, gap, ring, if it has just crossed a pattern.
type turnHistory struct {
	// greys and gaps pack one byte for each turn, with the latest in the lowest byte. A gap is
	// the distance from the previous turn, up to 255.
	greys, gaps uint64
	at          int // of the latest
	// runs is like gaps, but measured between the starts of the edges that follow the turns.
	runs uint64
	left int
}

func (w *turnHistory) add(at, left int, grey uint8) {
	w.runs, w.left = w.runs<<8|uint64(min(left-w.left, 0xff)), left
	w.greys, w.gaps, w.at = w.greys<<8|uint64(grey), w.gaps<<8|uint64(min(at-w.at, 0xff)), at
}

func (w *turnHistory) grey(ago uint) int { return int(uint8(w.greys >> (8 * ago))) }
func (w *turnHistory) gap(ago uint) int  { return int(uint8(w.gaps >> (8 * ago))) }
func (w *turnHistory) run(ago uint) int  { return int(uint8(w.runs >> (8 * ago))) }

// evenlyPitched is a cheap test on the starts of the edges, which rejects most of a picture.
// In a finder pattern, the distances from each edge to the next of the same direction are 4, 4
// and 2 modules.
func (w *turnHistory) evenlyPitched() bool {
	first, second, third := w.run(3)+w.run(2), w.run(2)+w.run(1), w.run(1)+w.run(0)
	eight := first + second
	return (eight+8-8*abs(first-second))|(eight/2+2-abs(4*third-eight))|(eight-7) >= 0
}

// evenlyRinged is like evenlyPitched, but ignores the core. It requires a ring 1 module thick
// on both sides of a space of 5.
func (w *turnHistory) evenlyRinged() bool {
	inside, rings := w.run(3)+w.run(2)+w.run(1), w.run(4)+w.run(0)
	return (inside+8-8*abs(w.run(4)-w.run(0)))|(inside/2+4-abs(5*rings-2*inside))|(inside-7) >= 0
}

// roughlyFinder is a cheap test on the turns alone, which rejects most of a picture. Its
// limits are loose because a turn can be anywhere on a flat peak. It avoids branches: a failed
// check makes its term negative, and so the whole OR.
func (w *turnHistory) roughlyFinder() bool {
	const widest = 80 // pixels; a wider pattern is found in a smaller plane
	across, left, right := w.gap(2)+w.gap(1), w.gap(3), w.gap(0)
	ringL, ringR := abs(w.grey(4)-w.grey(3)), abs(w.grey(0)-w.grey(1))
	coreL, coreR := abs(w.grey(2)-w.grey(3)), abs(w.grey(2)-w.grey(1))
	return (2*across-3*left)|(2*across-3*right)|(16*left-across)|(16*right-across)|(widest-across)|
		(4*ringL-ringR-1)|(4*ringR-ringL-1)|(5*coreL-2*ringL-1)|(5*coreR-2*ringR-1) >= 0
}

// sweep looks for patterns along each line of the bundle.
func (s *Search) sweep(swing int) {
	const (
		narrowest = 7  // pixels: a pattern of one pixel a module
		batch     = 64 // ranks, whose turns stay in the processor's nearest cache
	)
	b := &s.bundle
	if len(b.pixels) < narrowest {
		return
	}
	b.exclude(s.excluded)
	climb, lanes := b.initialState(swing), b.lanes
	var wakes [vector.Lanes]turnHistory
	for lane := range wakes {
		wakes[lane] = turnHistory{gaps: math.MaxUint64, at: -0xff} // no pattern starts before the line
	}
	var turned [batch]uint32
	var turns [batch]vector.Turn
	for first := 0; first < len(b.pixels) && !s.budget.Spent(); first += batch {
		ranks, count := b.pixels[first:min(first+batch, len(b.pixels))], 0
		climb.Turns(turned[:], turns[:], ranks, uint8(swing))
		for i := range ranks {
			lanes ^= b.toggles[first+i] & b.lanes
			for rest := turned[i] & lanes; rest != 0; rest &= rest - 1 {
				lane := bits.TrailingZeros32(rest) & (vector.Lanes - 1)
				w := &wakes[lane]
				w.add(first+i-int(turns[i].Behind[lane]), first+i, turns[i].Grey[lane])
				count++
				plausible := w.evenlyPitched() || s.tolerance == anyPitch || s.tolerance == anyCore && w.evenlyRinged()
				if plausible && w.roughlyFinder() {
					s.examine(w, lane)
				}
			}
		}
		s.budget.Spend(2*len(ranks) + 3*count)
	}
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros32(lanes)
		w := &wakes[lane]
		w.add(len(b.pixels)-1-int(climb.Behind[lane]), len(b.pixels), climb.Best[lane]^climb.Falling[lane])
		if w.roughlyFinder() {
			s.examine(w, lane)
		}
	}
}

// examine finds the edges between five turns, and considers them if they are in proportion.
func (s *Search) examine(w *turnHistory, lane int) {
	b := &s.bundle
	l := line{b.pixels, lane}
	if s.tolerance == WithMargin && !l.hasMargin(w) {
		return
	}
	var five [5]turn
	for ago, at := uint(0), w.at; ago < 5; ago++ {
		five[4-ago] = turn{at, w.grey(ago)}
		at -= w.gap(ago)
	}
	s.budget.Spend(12)
	left, right := l.gapEdges(five[2], five[1], five[0]), l.gapEdges(five[2], five[3], five[4])
	if s.tolerance <= Standard && !matchCoreRatio(left.negated(), right) {
		return
	}
	left.outside, right.outside = l.outerEdge(five[2], five[1], five[0]), l.outerEdge(five[2], five[3], five[4])
	module, middle, ok := s.tolerance.match(left.negated(), right)
	if !ok {
		return
	}
	pixel := b.axes.U.Len()
	s.consider(lineHit{
		centre:   b.axes.At(geom.Pt(middle, float64(lane))),
		along:    b.axes.U.Mul(1 / pixel),
		module:   module * pixel,
		swing:    float32(min(abs(five[0].grey-five[1].grey), abs(five[4].grey-five[3].grey))),
		inverted: five[0].grey > five[1].grey,
	})
}

// hasMargin reports whether the line is blank on one side of the pattern that it has just
// crossed. A finder pattern is at a code's corner, so every line through it has the code's
// margin on one side.
func (l line) hasMargin(w *turnHistory) bool {
	// Places are in sixteenths of a pixel. Each run ends where an edge starts.
	eightModules := w.run(3) + 2*w.run(2) + w.run(1)
	module := 2 * eightModules
	after := 16*w.left + 4
	before := after - 16*(w.run(3)+w.run(2)+w.run(1)+w.run(0)) - module
	return l.isBlank(after, module, w.grey(0), w.grey(1)) || l.isBlank(before, -module, w.grey(4), w.grey(3))
}

// isBlank reports whether the three modules beyond a ring's outer edge are of one grey, which
// differs from the ring's about as much as the gap's does. edge and module are in sixteenths
// of a pixel, and module is negative to look backward.
func (l line) isBlank(edge, module, ring, gap int) bool {
	at := func(modules int) int { return l.grey(min(max((edge+modules*module)>>4, 0), len(l.pixels)-1)) }
	a, b, c := at(1), at(2), at(3)
	low, high := min(a, b, c), max(a, b, c)
	gapContrast, contrast := gap-ring, low-ring
	if gapContrast < 0 {
		gapContrast, contrast = -gapContrast, ring-high
	}
	return (4*contrast-3*gapContrast)|(contrast-4*(high-low)) >= 0
}

// edges are the three that a line crosses on its way out of a pattern: of the
// core, and of the ring's inside and outside. They lie at 1.5, 2.5 and 3.5 modules.
type edges struct{ core, inside, outside float64 }

func (e edges) negated() edges { return edges{-e.core, -e.inside, -e.outside} }

// meanRadius is the expected value of edges.mean, in modules from the centre.
const meanRadius = 2.5

// mean weighs rising and falling edges equally, so that it stays put when
// ink spreads or light blooms.
func (e edges) mean() float64 { return (e.core + 2*e.inside + e.outside) / 4 }

// ringRadius is the expected value of edges.ring, in modules from the centre.
const ringRadius = 3

func (e edges) ring() float64 { return (e.inside + e.outside) / 2 }

// gapEdges finds where the line crosses the grey halfway between a gap and its ring, on both sides of the gap.
func (l line) gapEdges(core, gap, ring turn) edges {
	twice := gap.grey + ring.grey
	twiceAtCore := twice
	if abs(core.grey-gap.grey) < abs(ring.grey-gap.grey) {
		twiceAtCore = gap.grey + core.grey // the core is printed in a paler colour
	}
	return edges{core: l.crossing(gap.at, core.at, twiceAtCore), inside: l.crossing(gap.at, ring.at, twice)}
}

// outerEdge finds the ring's outer edge, at the same grey level as its inner edge.
func (l line) outerEdge(core, gap, ring turn) float64 {
	reach := 2*abs(gap.at-core.at) + 2
	if ring.at < gap.at {
		if ring.at == 0 {
			return 0
		}
		reach = -reach
	}
	return l.crossing(ring.at, min(max(ring.at+reach, 0), len(l.pixels)-1), gap.grey+ring.grey)
}

// crossing walks from one pixel to another, and returns where the grey crosses a threshold.
// twice is double that threshold. If the grey never crosses, the edge is taken to be just
// beyond the last pixel, as in a screenshot with no margin.
func (l line) crossing(from, to, twice int) float64 {
	before, step := 2*l.grey(from)-twice, (to-from)>>(bits.UintSize-1)|1
	for x := from; x != to; x += step {
		after := 2*l.grey(x+step) - twice
		if after^before < 0 {
			return float64(x) + 0.5 + float64(step*before)/float64(before-after)
		}
		before = after
	}
	return float64(to) + 0.5 + 0.5*float64(step)
}

// Tolerance is how far a sweep lets a pattern depart from the standard. Each value costs more
// than the one before.
type Tolerance int

const (
	// WithMargin requires a code's blank margin beside the pattern. Cloth, print and a code's
	// own data have the pattern's proportions in thousands of places, but seldom a margin too.
	WithMargin Tolerance = iota
	// Standard requires the standard's proportions.
	Standard
	// anyCore admits a heart, a star or a diamond within the ring.
	anyCore
	// anyPitch also skips evenlyPitched, which rejects patterns with very fine or very soft
	// edges.
	anyPitch
)

// match checks a line's two halves, each measured outward. It returns the module size, and the
// offset of the pattern's middle in the direction of forth.
func (l Tolerance) match(back, forth edges) (module, middle float64, ok bool) {
	module, ok = matchRatio(back, forth)
	if ok || l <= Standard {
		return module, (forth.mean() - back.mean()) / 2, ok
	}
	module, ok = matchRing(back, forth)
	return module, (forth.ring() - back.ring()) / 2, ok
}

// matchRing checks for the ring alone, about a core that is narrower than the standard's.
func matchRing(back, forth edges) (module float64, ok bool) {
	const slack, narrowest, widest = 0.4, 1.3, 3.2 // modules
	module = (back.ring() + forth.ring()) / (2 * ringRadius)
	a, b, core := (back.outside-back.inside)/module, (forth.outside-forth.inside)/module, (back.core+forth.core)/module
	lopsided := math.Abs(back.inside-back.core-forth.inside+forth.core) / module
	return module, max(math.Abs(a-1), math.Abs(b-1), math.Abs(a-b)) < slack && core > narrowest && core < widest && lopsided < 1
}

// matchCoreRatio is the part of matchRatio that needs no outer edges. It rejects most of what
// matchRatio would.
func matchCoreRatio(back, forth edges) bool {
	core, gaps := back.core+forth.core, back.inside-back.core+forth.inside-forth.core
	return 10*core > 7*gaps && 3*math.Abs(back.inside-back.core-forth.inside+forth.core) < core+gaps/2
}

// matchRatio checks a line's two halves, each measured outward, for the
// ratio 1:1:3:1:1, and returns the module's size.
func matchRatio(back, forth edges) (module float64, ok bool) {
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
