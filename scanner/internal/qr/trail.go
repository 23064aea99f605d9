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
	// textureFrames is how long mere texture passes for the last code, since
	// the counter behind it may be as busy as a code.
	textureFrames = 150
	// trailFrames is how long its place is remembered with no sign of it.
	trailFrames = 30
)

// trail follows the last wanted code through frames in which it does not decode.
type trail struct {
	live     bool
	last     sighting
	contrast float32 // of last, when it was read
	seenAt   int     // the last frame with any sign of it
	sureAt   int     // the last frame with more than texture
}

func (t *trail) expected() *sighting {
	if !t.live {
		return nil
	}
	return &t.last
}

// follow reports whether the last wanted code seems to be in r's picture, unread.
func (t *trail) follow(r *Reader, wanted func(string) bool, frame int) bool {
	if i := slices.IndexFunc(r.read, func(s sighting) bool { return wanted(s.text) }); i >= 0 {
		*t = trail{live: true, last: r.read[i], seenAt: frame, sureAt: frame}
		t.contrast = textureOf(&r.pyramid, &t.last, 0.5)
		return false
	}
	if !t.live {
		return false
	}
	// A quarter of the area with a quarter of the contrast is what heavy glare leaves.
	const share = 0.25
	centre := t.last.outline.Centre()
	switch i := slices.IndexFunc(r.unread, func(s sighting) bool { return t.last.couldBe(&s) }); {
	case i >= 0:
		t.last, t.sureAt = r.unread[i], frame
	case t.patternNear(r):
		t.sureAt = frame
	case frame-t.sureAt > textureFrames || covers(r.read, centre) || covers(r.unread, centre) ||
		textureOf(&r.pyramid, &t.last, 1-share) < share*t.contrast:
		t.live = frame-t.seenAt < trailFrames
		return false
	}
	t.seenAt = frame
	return true
}

// patternNear reports whether a finder pattern like the code's own is about where it was.
func (t *trail) patternNear(r *Reader) bool {
	const sizeSlack = 0.3 // as a logarithm
	return slices.ContainsFunc(r.search.Found, func(p finder.Pattern) bool {
		return p.Quality >= finder.Sound && p.Inverted == t.last.Inverted &&
			math.Abs(math.Log(p.Module()/t.last.module())) < sizeSlack &&
			p.Origin.Sub(t.last.outline.Centre()).Len() < t.last.side() &&
			!covers(r.read, p.Origin) && !covers(r.unread, p.Origin)
	})
}

// textureOf returns a quantile, over the code's area, of the contrast between
// points a module apart. It takes the lesser of the two directions, so that
// edges and stripes count for nothing.
func textureOf(pyramid *luma.Pyramid, s *sighting, quantile float64) float32 {
	const across, run = 10, 7 // places, and modules at each
	plane, code := pyramid.For(s.module()), s.outline.Axes()
	step := 1 / float64(symbol.Size(s.Version))
	var contrasts [across * across]float32
	for i := range contrasts {
		at := code.At(geom.Pt(float64(i%across), float64(i/across)).Mul(0.8 / across).Sub(geom.Pt(0.4, 0.4)))
		var row, column [run]float32
		plane.Line(row[:], at, code.U.Mul(step))
		plane.Line(column[:], at, code.V.Mul(step))
		contrasts[i] = min(unevenness(row[:]), unevenness(column[:]))
	}
	slices.Sort(contrasts[:])
	return contrasts[int(quantile*across*across)]
}

// unevenness is how far the greys go up and down again, which a single edge does not.
func unevenness(greys []float32) (travel float32) {
	for i, grey := range greys[1:] {
		travel += max(grey-greys[i], greys[i]-grey)
	}
	net := greys[len(greys)-1] - greys[0]
	return travel - max(net, -net)
}
