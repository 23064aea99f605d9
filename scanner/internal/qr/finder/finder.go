// Package finder locates finder patterns, the three nested squares at the
// corners of a QR code, and measures each one's size, turn and skew.
//
// It never makes the picture black and white. A pattern is a sequence of
// peaks and troughs, whatever their greys, so it survives glare, shadow and blur.
package finder

import (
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
const Sound = 0.75

// maxPatterns bounds the cost of comparing each sighting with those before it.
const maxPatterns = 256

// Search gathers the patterns of one picture. Its buffers serve the next picture too.
type Search struct {
	// Found grows with each sweep.
	Found []Pattern

	pyramid *luma.Pyramid
	budget  *work.Budget
	line    []uint8
	turns   []turn
}

// Start forgets the last picture.
func (s *Search) Start(pyramid *luma.Pyramid, budget *work.Budget) {
	s.pyramid, s.budget, s.Found = pyramid, budget, s.Found[:0]
}

// Rows sweeps along the rows of every plane, coarse to fine.
func (s *Search) Rows() {
	for level := len(s.pyramid.Planes) - 1; level > 0; level-- {
		plane := &s.pyramid.Planes[level]
		for y := range plane.Height {
			s.sweep(plane.Row(y), track{geom.Pt(0, (float64(y)+0.5)/plane.Scale), geom.Pt(1/plane.Scale, 0)}, faintSwing)
		}
	}
	// A pattern's core is at least three pixels high, so every second row meets it.
	plane := &s.pyramid.Planes[0]
	for y := 0; y < plane.Height; y += 2 {
		s.sweep(plane.Row(y), track{geom.Pt(0, float64(y)+0.5), geom.Pt(1, 0)}, noisySwing)
	}
}

// Columns sweeps down the columns of the halved planes, for patterns that a
// scratch, a streak of glare or a smear spoils along every row.
func (s *Search) Columns() {
	for level := len(s.pyramid.Planes) - 1; level > 0; level-- {
		plane := &s.pyramid.Planes[level]
		s.columns(plane, 0, 0, plane.Width, plane.Height, faintSwing)
	}
}

// Closely sweeps what Rows and Columns leave out, within reach pixels of centre.
func (s *Search) Closely(centre geom.Point, reach float64) {
	plane := &s.pyramid.Planes[0]
	left, right := max(0, int(centre.X-reach)), min(plane.Width, int(centre.X+reach))
	top, bottom := max(0, int(centre.Y-reach)), min(plane.Height, int(centre.Y+reach))
	if left >= right || top >= bottom {
		return
	}
	for y := top; y < bottom; y++ {
		s.sweep(plane.Row(y)[left:right], track{geom.Pt(float64(left), float64(y)+0.5), geom.Pt(1, 0)}, faintSwing)
	}
	s.columns(plane, left, top, right, bottom, faintSwing)
}

func (s *Search) columns(plane *luma.Plane, left, top, right, bottom, swing int) {
	if len(s.line) < plane.Height {
		s.line = make([]uint8, plane.Height)
	}
	column := s.line[:bottom-top]
	for x := left; x < right && !s.budget.Spent(); x++ {
		for y := range column {
			column[y] = plane.Pix[(top+y)*plane.Stride+x]
		}
		s.sweep(column, track{geom.Pt(float64(x)+0.5, float64(top)).Mul(1 / plane.Scale), geom.Pt(0, 1/plane.Scale)}, swing)
	}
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
