// Package finder locates finder patterns, the three nested squares at the
// corners of a QR code, and measures each one's size, turn and skew.
//
// It never makes the picture black and white. A pattern is a sequence of
// peaks and troughs, whatever their greys, so it survives glare, shadow and blur.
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

// Step returns the way to the next module of a Round pattern's code, in a direction.
func (p *Pattern) Step(direction geom.Point) geom.Point {
	return direction.Mul(1 / p.Modules(p.Origin.Add(direction)).Len())
}

// Sound is the quality that clutter seldom reaches.
const Sound = 0.85

// maxPatterns bounds the cost of comparing each sighting with those before it.
const maxPatterns = 256

// Search gathers the patterns of one picture. Its buffers serve the next picture too.
type Search struct {
	// Found grows with each sweep.
	Found []Pattern

	pyramid  *luma.Pyramid
	budget   *vector.Budget
	excluded []geom.Quad
	bundle   bundle
	latitude latitude // of the sweep under way
}

// Start forgets the last picture.
func (s *Search) Start(pyramid *luma.Pyramid, budget *vector.Budget) {
	s.pyramid, s.budget, s.Found, s.excluded = pyramid, budget, s.Found[:0], s.excluded[:0]
}

// Exclude keeps later sweeps out of a code that has been read, whose data is
// the costliest clutter there is.
func (s *Search) Exclude(code geom.Quad) { s.excluded = append(s.excluded, code) }

// Glance sweeps every fourth row of the halved planes, which is enough for a
// phone held well. Once its code is read and excluded, the other sweeps cost far less.
func (s *Search) Glance() { s.everyFourthRow(0) }

// Coarse sweeps the rows halfway between Glance's. A pattern's core is three
// modules high, so the two meet any with modules of about 3 pixels or more.
func (s *Search) Coarse() { s.everyFourthRow(2) }

func (s *Search) everyFourthRow(first int) {
	s.latitude = standard
	for level := len(s.pyramid.Planes) - 1; level > 0; level-- {
		plane := &s.pyramid.Planes[level]
		s.rows(plane, image.Rect(0, first, plane.Width, plane.Height), 4, faintSwing)
	}
}

// Fine sweeps every third row of the picture itself, for the smallest patterns.
func (s *Search) Fine() {
	s.latitude = standard
	plane := &s.pyramid.Planes[0]
	s.rows(plane, plane.Bounds(), 3, noisySwing)
}

// Crosswise sweeps down the columns of the halved planes, for patterns that a
// scratch, a streak of glare or a smear spoils along every row. Being the last
// sweep of the whole picture, it also heeds the faintest edges.
// styled admits dots and cores of any shape too, which doubles the cost.
func (s *Search) Crosswise(styled bool) {
	s.latitude = standard
	if styled {
		s.latitude = anyCore
	}
	for level := len(s.pyramid.Planes) - 1; level > 0; level-- {
		plane := &s.pyramid.Planes[level]
		s.columns(plane, plane.Bounds(), 2, faintestSwing)
	}
}

// Closely sweeps every row and column within reach pixels of centre, in the
// plane that suits modules of that size.
func (s *Search) Closely(centre geom.Point, reach, module float64) {
	plane := s.pyramid.For(module)
	centre, reach = plane.Pixel(centre), reach*plane.Scale
	area := image.Rect(int(centre.X-reach), int(centre.Y-reach), int(centre.X+reach), int(centre.Y+reach)).Intersect(plane.Bounds())
	step := max(1, int(module*plane.Scale/2))
	s.latitude = anyPitch
	s.rows(plane, area, step, faintSwing)
	s.columns(plane, area, step, faintSwing)
}

// consider measures a sighting, and keeps the better of it and any earlier
// measurement of the same pattern.
func (s *Search) consider(hit sighting) {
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
