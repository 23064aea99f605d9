// Package finder locates finder patterns, the nested squares at three corners of a QR code,
// and measures each one's size, rotation and skew. From the centre out, a pattern has a core,
// a gap and a ring.
//
// The package never thresholds the picture. It finds a pattern as a sequence of peaks and
// troughs ("turns") along a line, whatever their greys, which works under glare, shadow and
// blur.
package finder

import (
	"image"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// Pattern is one finder pattern.
type Pattern struct {
	// Axes has its origin at the centre. Which side U points to is arbitrary; V is clockwise of it.
	geom.Axes
	// Inverted is true for a light pattern on a dark ground.
	Inverted bool
	// Round is true for a circular pattern, whose axes give its size and skew but may point anywhere.
	Round bool
	// Quality runs from 0 to 1: how much of the outline is that of a parallelogram or an ellipse.
	Quality float64
}

// Step returns the vector of one module in the given direction, for a Round pattern.
func (p *Pattern) Step(direction geom.Point) geom.Point {
	return direction.Mul(1 / p.Modules(p.Origin.Add(direction)).Len())
}

// Reliable is the quality that clutter seldom reaches.
const Reliable = 0.85

// maxPatterns limits the cost of comparing each hit with the patterns already found.
const maxPatterns = 256

// Search gathers the patterns of one picture. Its buffers serve the next picture too.
type Search struct {
	// Found grows with each sweep.
	Found []Pattern

	pyramid   *luma.Pyramid
	budget    *vector.Budget
	excluded  []geom.Quad
	bundle    bundle
	tolerance Tolerance // of the sweep under way
}

// Start forgets the last picture.
func (s *Search) Start(pyramid *luma.Pyramid, budget *vector.Budget) {
	s.pyramid, s.budget, s.Found, s.excluded = pyramid, budget, s.Found[:0], s.excluded[:0]
}

// Exclude keeps later sweeps out of a code that has been read. A code's data modules give more
// false hits than anything else.
func (s *Search) Exclude(code geom.Quad) { s.excluded = append(s.excluded, code) }

// SweepFirstRows sweeps every fourth row of the halved planes, which is enough for a
// phone held well. Once its code is read and excluded, the other sweeps cost far less.
func (s *Search) SweepFirstRows(t Tolerance) { s.everyFourthRow(t, 0) }

// SweepMoreRows sweeps the rows halfway between those of SweepFirstRows. A pattern's core is
// three modules high, so the two sweeps cross every pattern with modules of about 3 pixels or
// more.
func (s *Search) SweepMoreRows(t Tolerance) { s.everyFourthRow(t, 2) }

func (s *Search) everyFourthRow(t Tolerance, first int) {
	s.tolerance = t
	for level := len(s.pyramid.Planes) - 1; level > 0; level-- {
		plane := &s.pyramid.Planes[level]
		s.sweepRows(plane, image.Rect(0, first, plane.Width, plane.Height), 4, faintSwing)
	}
}

// SweepFullSize sweeps every third row of the picture itself, for the smallest patterns.
func (s *Search) SweepFullSize(t Tolerance) {
	s.tolerance = t
	plane := &s.pyramid.Planes[0]
	swing := noisySwing
	if t == WithMargin {
		swing = boldSwing
	}
	s.sweepRows(plane, plane.Bounds(), 3, swing)
}

// SweepColumns sweeps down the columns of the halved planes. It finds patterns whose rows are
// all spoiled by a scratch, a streak of glare or a smear. It is the last sweep of the whole
// picture, so it also accepts the faintest edges. If styled is true it accepts dotted patterns
// and cores of any shape too, which doubles the cost.
func (s *Search) SweepColumns(styled bool) {
	s.tolerance = Standard
	if styled {
		s.tolerance = anyCore
	}
	for level := len(s.pyramid.Planes) - 1; level > 0; level-- {
		plane := &s.pyramid.Planes[level]
		s.sweepColumns(plane, plane.Bounds(), 2, faintestSwing)
	}
}

// SweepAround sweeps every row and column within reach pixels of centre, in the
// plane that suits modules of that size.
func (s *Search) SweepAround(centre geom.Point, reach, module float64) {
	plane := s.pyramid.For(module)
	centre, reach = plane.Pixel(centre), reach*plane.Scale
	area := image.Rect(int(centre.X-reach), int(centre.Y-reach), int(centre.X+reach), int(centre.Y+reach)).Intersect(plane.Bounds())
	step := max(1, int(module*plane.Scale/2))
	s.tolerance = anyPitch
	s.sweepRows(plane, area, step, faintSwing)
	s.sweepColumns(plane, area, step, faintSwing)
}

// consider measures a hit and adds it to Found. If the pattern was found before, the better
// measurement is kept.
func (s *Search) consider(hit lineHit) {
	const settled = 0.9 // a quality that another measurement would not improve
	s.budget.Spend(len(s.Found) / 2)
	known := s.near(hit.centre, hit.module, hit.inverted)
	if known != nil && known.Quality >= settled {
		return
	}
	pattern, ok := s.measure(hit)
	if !ok {
		return
	}
	known = s.near(pattern.Origin, pattern.Module(), pattern.Inverted)
	switch {
	case known != nil:
		if pattern.Quality > known.Quality {
			*known = pattern
		}
	case len(s.Found) < maxPatterns:
		s.Found = append(s.Found, pattern)
	}
}

func (s *Search) near(centre geom.Point, module float64, inverted bool) *Pattern {
	for i := range s.Found {
		p := &s.Found[i]
		d := p.Origin.Sub(centre)
		if p.Inverted == inverted && d.Dot(d) < 4*module*module && d.Dot(d) < 4*p.U.Cross(p.V) {
			return p
		}
	}
	return nil
}
