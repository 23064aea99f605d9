package finder

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/vector"
)

const (
	rayCount = 32
	// minQuality admits a pattern that has lost half of its outline.
	minQuality = 0.4
	// minMergedQuality is the stricter limit for a plane so small that much else looks like a
	// pattern.
	minMergedQuality = 0.7
	// maxAspectRatio is a pattern's length over its width, seen from 82 degrees off square.
	maxAspectRatio = 7
)

// rayDirections holds the rays' directions.
var rayDirections = func() (directions [rayCount]geom.Point) {
	for i := range directions {
		directions[i].Y, directions[i].X = math.Sincos(2 * math.Pi * (float64(i) + 0.5) / rayCount)
	}
	return directions
}()

// probe casts rays from inside what may be a pattern's core.
type probe struct {
	plane     *luma.Plane
	budget    *vector.Budget
	sign      float32 // makes the core the low value
	swing     float32
	tolerance Tolerance
}

func (s *Search) measure(hit lineHit) (Pattern, bool) {
	sharp := s.pyramid.For(hit.module / 1.5)
	pattern, ok := s.measureIn(sharp, hit)
	// Rays slip between the dots of a dotted pattern, which merge in a smaller plane.
	if soft := s.pyramid.For(2 * hit.module); soft != sharp && s.tolerance > Standard && pattern.Quality < Reliable {
		if merged, found := s.measureIn(soft, hit); found && merged.Quality > max(pattern.Quality, minMergedQuality) {
			return merged, true
		}
	}
	return pattern, ok
}

// measureIn confirms a hit in other directions, then traces the pattern's outline.
func (s *Search) measureIn(plane *luma.Plane, hit lineHit) (Pattern, bool) {
	p := probe{plane: plane, budget: s.budget, sign: 1, swing: hit.swing / 3, tolerance: s.tolerance}
	if hit.inverted {
		p.sign = -1
	}
	centre, ok := p.crossCheck(hit)
	if !ok {
		return Pattern{}, false
	}
	pattern := p.trace(geom.Axes{Origin: centre, U: geom.Pt(hit.module, 0), V: geom.Pt(0, hit.module)})
	if pattern.Quality < minQuality/2 {
		return Pattern{}, false
	}
	// Trace again from the fitted centre and shape, which spreads the rays more evenly.
	if again := p.trace(pattern.Axes); again.Quality >= pattern.Quality-0.1 {
		pattern = again
	}
	pattern.Inverted = hit.inverted
	return pattern, pattern.Quality >= minQuality && pattern.Narrowest()*maxAspectRatio > max(pattern.U.Len(), pattern.V.Len())
}

// crossCheck requires a finder pattern's proportions along two of three further lines through
// the hit. It moves the centre to the middle of each line that matches.
func (p *probe) crossCheck(hit lineHit) (geom.Point, bool) {
	along := hit.along.Mul(hit.module)
	across := geom.Pt(-along.Y, along.X)
	if p.onStripe(hit.centre, across) {
		return geom.Point{}, false
	}
	centre, passed, failed := hit.centre, 0, 0
	for _, step := range [3]geom.Point{across, across.Add(along).Mul(math.Sqrt2 / 2), across.Sub(along).Mul(math.Sqrt2 / 2)} {
		if shift, ok := p.line(centre, step); ok {
			centre, passed = centre.Add(step.Mul(shift)), passed+1
		} else {
			failed++
		}
		if passed == 2 || failed == 2 {
			break
		}
	}
	return centre, passed == 2
}

// onStripe reports whether the core continues unbroken to one side, as in a barcode or a
// letter. The diagonal checks would wrongly accept such a stripe.
func (p *probe) onStripe(centre, step geom.Point) bool {
	const spacing = 0.8 // steps, so as not to jump over the gap
	var greys [8]float32
	for _, side := range [2]float64{1, -1} {
		p.budget.Spend(2 * len(greys))
		p.plane.Line(greys[:], centre, step.Mul(spacing*side))
		if !slices.ContainsFunc(greys[1:], func(grey float32) bool { return p.sign*(grey-greys[0]) > p.swing }) {
			return true
		}
	}
	return false
}

// line returns how many steps from centre the pattern's middle is.
func (p *probe) line(centre, step geom.Point) (shift float64, ok bool) {
	forth, ok := p.ray(centre, step)
	if !ok {
		return 0, false
	}
	back, ok := p.ray(centre, step.Mul(-1))
	if !ok {
		return 0, false
	}
	_, shift, ok = p.tolerance.match(back, forth)
	return shift, ok
}

// ray returns the edges, in steps from the start. A step is about a module.
func (p *probe) ray(from, step geom.Point) (edges, bool) {
	const (
		perStep = 3
		batch   = 16
		longest = 40 // far enough for a pattern foreshortened to a third
	)
	var greys [3 * batch]float32
	step = step.Mul(1.0 / perStep)
	core, gap, ring := 0, -1, -1
	var e edges
	for i := range longest {
		if i%batch == 0 {
			p.budget.Spend(batch + 8)
			p.plane.Line(greys[i:i+batch], from.Add(step.Mul(float64(i))), step)
		}
		greys[i] *= p.sign
		switch grey := greys[i]; {
		case gap < 0:
			if grey < greys[core] {
				core = i
			} else if grey > greys[core]+p.swing {
				gap = i
			}
			if i > longest/2 {
				return e, false
			}
		case ring < 0:
			if grey > greys[gap] {
				gap = i
			} else if grey < greys[gap]-max(p.swing, (greys[gap]-greys[core])/8) {
				ring = i
			}
		case grey < greys[ring]:
			ring = i
		case 2*grey > greys[gap]+greys[ring]:
			return rayEdges(greys[:i+1], core, gap, ring, perStep), true
		}
	}
	if ring < 0 {
		return e, false
	}
	return rayEdges(greys[:longest], core, gap, ring, perStep), true
}

// rayEdges interpolates the crossings. A ring with no outside, at the picture's
// edge or against other print, is taken to be as wide as its gap.
func rayEdges(greys []float32, core, gap, ring int, perStep float64) edges {
	after := func(i int, level float32) float64 {
		return (float64(i) + float64((level-greys[i])/(greys[i+1]-greys[i]))) / perStep
	}
	mid, midAtCore := (greys[gap]+greys[ring])/2, (greys[gap]+max(greys[ring], greys[core]))/2
	in, out := gap, gap
	for in > core && greys[in] > midAtCore {
		in--
	}
	for out+1 < ring && greys[out+1] > mid {
		out++
	}
	e := edges{core: after(in, midAtCore), inside: after(out, mid)}
	e.outside = 2*e.inside - e.core
	if last := len(greys) - 1; greys[last] > mid && greys[last-1] <= mid {
		if outside := after(last-1, mid); outside-e.inside < 4*(e.inside-e.core) {
			e.outside = outside
		}
	}
	return e
}

// trace casts rays in all directions, and fits a shape to the points where they exit the
// pattern.
func (p *probe) trace(guess geom.Axes) Pattern {
	const (
		slack     = 0.22 // of the radius, for the distance from the core's edge to the ring's outside
		ringSlack = 0.15 // and for the ring's thickness
		// Clutter forms a ring more often than a whole pattern, so ringShare keeps a ring
		// alone below Reliable.
		ringShare, leastRing = 0.82, 0.7
	)
	var stores [2][rayCount]geom.Point
	whole, ring := stores[0][:0], stores[1][:0]
	for i := range rayDirections {
		// This order spreads the first rays around the circle, so that clutter is rejected
		// early.
		direction := rayDirections[i*13%rayCount]
		if i-len(whole) > 5+i/3 && i-len(ring) > 2+i/8 {
			return Pattern{}
		}
		e, ok := p.ray(guess.Origin, guess.At(direction).Sub(guess.Origin))
		if !ok {
			continue
		}
		if radius := e.mean(); math.Abs((e.outside-e.core)/radius-2/meanRadius) < slack {
			whole = append(whole, direction.Mul(radius/meanRadius))
		}
		if radius := e.ring(); p.tolerance > Standard && math.Abs((e.outside-e.inside)/radius-1.0/ringRadius) < ringSlack {
			ring = append(ring, direction.Mul(radius/ringRadius))
		}
	}
	shape, radius := p.fit(whole), meanRadius
	if len(ring) > 0 && shape.Quality < Reliable {
		// The core may be a heart, a star or a logo.
		if other := p.fit(ring); other.Quality > leastRing && ringShare*other.Quality > shape.Quality {
			shape, radius = other, ringRadius
			shape.Quality *= ringShare
		}
	}
	shape.Axes = geom.Axes{
		Origin: guess.At(shape.Origin.Mul(radius)),
		U:      guess.At(shape.U).Sub(guess.Origin),
		V:      guess.At(shape.V).Sub(guess.Origin),
	}
	return shape
}

// fit returns the parallelogram or the ellipse on which the outline lies.
func (p *probe) fit(outline []geom.Point) Pattern {
	// Blur rounds a square, but its corners still give its rotation. Prefer a circle only if
	// it fits clearly better.
	const clearlyRounder, leastRound = 0.1, 0.7
	// Printed text is full of circles, so only the best circles count as Reliable.
	const roundShare = 0.92
	p.budget.Spend(500)
	square, fit := fitSquare(outline)
	shape := Pattern{Axes: square, Quality: fit / rayCount}
	if shape.Quality < Reliable && float64(len(outline)) > leastRound*rayCount {
		if circle, fit := fitCircle(outline); fit/rayCount > max(shape.Quality+clearlyRounder, leastRound) {
			return Pattern{Axes: circle, Round: true, Quality: roundShare * fit / rayCount}
		}
	}
	return shape
}
