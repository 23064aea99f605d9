package qr

import (
	"image"
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/grid"
	"fancash-kiosk/scanner/internal/qr/symbol"
)

// sighting is a code in the picture. One that was not read has no text.
type sighting struct {
	grid.Guess
	outline geom.Quad
	text    string
	score   float64 // as a candidate's
	certain bool    // as a candidate's
}

// side returns the length of the code's side, in pixels.
func (s *sighting) side() float64 { return s.outline.Axes().Module() }

// module returns the side of one of its modules, in pixels.
func (s *sighting) module() float64 { return s.side() / float64(symbol.Size(s.Version)) }

// corners returns the outline in a picture whose top left pixel is at origin.
func (s *sighting) corners(origin image.Point) (corners [4]image.Point) {
	for i, corner := range s.outline {
		corners[i] = origin.Add(image.Pt(int(math.Round(corner.X)), int(math.Round(corner.Y))))
	}
	return corners
}

// hasPatternAt reports whether one of the code's finder patterns is within half a module of p.
func (s *sighting) hasPatternAt(p geom.Point) bool {
	return anyPattern(&s.Guess, func(centre geom.Point) bool { return centre.Sub(p).Len() < s.module()/2 })
}

// couldBe reports whether other, from a nearby frame, could be the same code.
func (s *sighting) couldBe(other *sighting) bool {
	return s.Version == other.Version && s.Inverted == other.Inverted && s.outline.Contains(other.outline.Centre())
}

// anyPattern reports whether the centre of any finder pattern of g passes the test.
func anyPattern(g *grid.Guess, test func(centre geom.Point) bool) bool {
	for i := range g.Finders {
		if g.Seen[i] && test(g.Finders[i].Origin) {
			return true
		}
	}
	return false
}

func covers(sightings []sighting, p geom.Point) bool {
	return slices.ContainsFunc(sightings, func(s sighting) bool { return s.outline.Contains(p) })
}
