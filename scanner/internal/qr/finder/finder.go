// Package finder locates finder patterns, the three nested squares at the
// corners of a QR code, and measures each one's size, turn and skew.
//
// It never makes the picture black and white. A pattern is a sequence of
// peaks and troughs, whatever their greys, so it survives glare, shadow and blur.
package finder

import (
	"image"
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/work"
)

// Pattern is one finder pattern.
type Pattern struct {
	// Axes has its origin at the centre. Which side U points to is arbitrary; V is clockwise of it.
	geom.Axes
	// Inverted is true for a light pattern on a dark ground.
	Inverted bool
	// Quality runs from 0 to 1: how much of the outline is that of three nested parallelograms.
	Quality float64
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
	budget   *work.Budget
	excluded []geom.Quad
	column   []uint8
	turns    []turn
}

// Start forgets the last picture.
func (s *Search) Start(pyramid *luma.Pyramid, budget *work.Budget) {
	s.pyramid, s.budget, s.Found, s.excluded = pyramid, budget, s.Found[:0], s.excluded[:0]
}

// Exclude keeps later sweeps out of a code that has been read, whose data is
// the costliest clutter there is.
func (s *Search) Exclude(code geom.Quad) { s.excluded = append(s.excluded, code) }

// Coarse sweeps every second row of the halved planes. A pattern's core is
// three modules high, so that meets any with modules of about 3 pixels or more.
func (s *Search) Coarse() {
	for level := len(s.pyramid.Planes) - 1; level > 0; level-- {
		plane := &s.pyramid.Planes[level]
		s.rows(plane, plane.Bounds(), 2, faintSwing)
	}
}

// Fine sweeps every third row of the picture itself, for the smallest patterns.
func (s *Search) Fine() {
	plane := &s.pyramid.Planes[0]
	s.rows(plane, plane.Bounds(), 3, noisySwing)
}

// Crosswise sweeps down the columns of the halved planes, for patterns that a
// scratch, a streak of glare or a smear spoils along every row.
func (s *Search) Crosswise() {
	for level := len(s.pyramid.Planes) - 1; level > 0; level-- {
		plane := &s.pyramid.Planes[level]
		s.columns(plane, plane.Bounds(), 2, faintSwing)
	}
}

// Closely sweeps every row and column within reach pixels of centre, in the
// plane that suits modules of that size.
func (s *Search) Closely(centre geom.Point, reach, module float64) {
	plane := s.pyramid.For(module)
	centre, reach = centre.Mul(plane.Scale), reach*plane.Scale
	area := image.Rect(int(centre.X-reach), int(centre.Y-reach), int(centre.X+reach), int(centre.Y+reach)).Intersect(plane.Bounds())
	step := max(1, int(module*plane.Scale/2))
	s.rows(plane, area, step, faintSwing)
	s.columns(plane, area, step, faintSwing)
}

func (s *Search) rows(plane *luma.Plane, area image.Rectangle, step, swing int) {
	pixel := 1 / plane.Scale
	for y := area.Min.Y; y < area.Max.Y && !s.budget.Spent(); y += step {
		start := geom.Pt(float64(area.Min.X), float64(y)+0.5).Mul(pixel)
		s.sweepAround(s.excluded, plane.Row(y)[area.Min.X:area.Max.X], track{start, geom.Pt(pixel, 0)}, swing)
	}
}

func (s *Search) columns(plane *luma.Plane, area image.Rectangle, step, swing int) {
	pixel := 1 / plane.Scale
	s.column = slices.Grow(s.column[:0], area.Dy())[:area.Dy()]
	for x := area.Min.X; x < area.Max.X && s.budget.Spend(area.Dy()/4); x += step {
		column, pixels, stride := s.column, plane.Pix[area.Min.Y*plane.Stride+x:], plane.Stride
		for y := range column {
			column[y] = pixels[y*stride]
		}
		start := geom.Pt(float64(x)+0.5, float64(area.Min.Y)).Mul(pixel)
		s.sweepAround(s.excluded, column, track{start, geom.Pt(0, pixel)}, swing)
	}
}

// sweepAround sweeps the parts of a line that lie in none of the codes.
func (s *Search) sweepAround(codes []geom.Quad, line []uint8, t track, swing int) {
	for i := range codes {
		enters, leaves := codes[i].Clip(t.start, t.step, float64(len(line)))
		if enters < leaves {
			s.sweepAround(codes[i+1:], line[:int(enters)], t, swing)
			line, t.start = line[int(leaves):], t.start.Add(t.step.Mul(float64(int(leaves))))
		}
	}
	s.sweep(line, t, swing)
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
	switch known = s.near(pattern.Origin, pattern.Module(), pattern.Inverted); {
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
