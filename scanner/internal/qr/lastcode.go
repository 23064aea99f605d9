package qr

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/finder"
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/symbol"
)

const (
	// textureFrames is how long code-like texture alone counts as the last code. It is limited
	// because the counter behind the phone may have such texture too.
	textureFrames = 90
	// rememberFrames is how long the last code's position is remembered with no sign of the
	// code.
	rememberFrames = 30
)

// lastCode follows the last wanted code through frames in which it does not decode.
type lastCode struct {
	live     bool
	last     sighting
	contrast float64 // of last, when it was read
	seenAt   int     // the last frame with any sign of it
	sureAt   int     // the last frame with more than texture
}

func (t *lastCode) expected() *sighting {
	if !t.live {
		return nil
	}
	return &t.last
}

// update takes r's results for a frame. It reports whether the last wanted code seems to be
// still in the picture, unread.
func (t *lastCode) update(r *Reader, wanted func(string) bool, frame int) bool {
	if i := slices.IndexFunc(r.read, func(s sighting) bool { return wanted(s.text) }); i >= 0 {
		*t = lastCode{live: true, last: r.read[i], seenAt: frame, sureAt: frame}
		t.contrast = textureOf(&r.pyramid, &t.last, 0.5)
		return false
	}
	if !t.live {
		return false
	}
	// Under heavy glare, a quarter of a code's area still has a quarter of its contrast.
	const share = 0.25
	centre := t.last.outline.Centre()
	switch i := slices.IndexFunc(r.unread, func(s sighting) bool { return t.last.couldBe(&s) }); {
	case i >= 0:
		t.last, t.sureAt = r.unread[i], frame
	case t.patternNear(r):
		t.sureAt = frame
	case frame-t.sureAt > textureFrames || covers(r.read, centre) || covers(r.unread, centre) ||
		textureOf(&r.pyramid, &t.last, 1-share) < share*t.contrast:
		t.live = frame-t.seenAt < rememberFrames
		return false
	}
	t.seenAt = frame
	return true
}

// patternNear reports whether a finder pattern like the code's own is about where it was.
func (t *lastCode) patternNear(r *Reader) bool {
	const sizeSlack = 0.3 // as a logarithm
	return slices.ContainsFunc(r.search.Found, func(p finder.Pattern) bool {
		return p.Quality >= finder.Reliable && p.Inverted == t.last.Inverted &&
			math.Abs(math.Log(p.Module()/t.last.module())) < sizeSlack &&
			p.Origin.Sub(t.last.outline.Centre()).Len() < t.last.side() &&
			!covers(r.read, p.Origin) && !covers(r.unread, p.Origin)
	})
}

// textureOf measures the contrast of patches across the code's area, and returns a quantile of
// them. Each patch counts by its weakest direction, so plain edges and stripes score zero.
func textureOf(pyramid *luma.Pyramid, s *sighting, quantile float64) float64 {
	const (
		across = 10  // patches
		inner  = 0.8 // of the side, to allow for hand movement
	)
	plane, code := pyramid.For(s.module()), s.outline.Axes()
	step := 0.5 / float64(symbol.Size(s.Version))
	var contrasts [across * across]float64
	for i := range contrasts {
		at := geom.Pt(float64(i%across)/across-0.5, float64(i/across)/across-0.5).Mul(inner)
		contrasts[i] = weakestContrast(plane, geom.Axes{Origin: code.At(at), U: code.U.Mul(step), V: code.V.Mul(step)})
	}
	slices.Sort(contrasts[:])
	return contrasts[int(quantile*across*across)]
}

// weakestContrast is the root of the smaller eigenvalue of a patch's structure tensor.
func weakestContrast(plane *luma.Plane, patch geom.Axes) float64 {
	const side = 9 // samples
	var above, row [side]float32
	var xx, xy, yy float64
	plane.Line(row[:], patch.Origin, patch.U)
	for y := 1; y < side; y++ {
		above = row
		plane.Line(row[:], patch.At(geom.Pt(0, float64(y))), patch.U)
		for x := 1; x < side; x++ {
			falling, rising := float64(row[x]-above[x-1]), float64(above[x]-row[x-1])
			xx, xy, yy = xx+falling*falling, xy+falling*rising, yy+rising*rising
		}
	}
	return math.Sqrt(max(0, xx+yy-math.Hypot(xx-yy, 2*xy)) / 2)
}
