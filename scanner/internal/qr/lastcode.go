package qr

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/finder"
)

// rememberFrames is how long the last code's position is remembered with no sign of the code.
const rememberFrames = 30

// lastCode follows the last wanted code through frames in which it does not decode.
type lastCode struct {
	live     bool
	last     sighting
	likeness likeness // of last, when it was read
	seenAt   int      // the last frame with any sign of it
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
		t.live, t.last, t.seenAt = true, r.read[i], frame
		t.likeness.remember(&r.pyramid, &t.last)
		return false
	}
	if !t.live {
		return false
	}
	lingers := t.follow(r)
	if lingers {
		t.seenAt = frame
	}
	t.live = frame-t.seenAt < rememberFrames
	return lingers
}

// follow looks for the code in r's picture, and moves t.last to where it is.
func (t *lastCode) follow(r *Reader) (found bool) {
	if i := slices.IndexFunc(r.unread, func(s sighting) bool { return t.last.couldBe(&s) }); i >= 0 {
		t.last = r.unread[i]
		return true
	}
	moved, found := t.likeness.find(&r.pyramid, &t.last)
	for i, corner := range t.last.outline {
		t.last.outline[i] = corner.Add(moved)
	}
	return found || t.patternNear(r)
}

// patternNear reports whether a finder pattern like the code's own is about where it was.
func (t *lastCode) patternNear(r *Reader) bool {
	const (
		sizeSlack = 0.3 // as a logarithm
		mostLoose = 3   // a picture with more patterns that are part of no code shows print
	)
	loose, near := 0, false
	for _, p := range r.search.Found {
		if p.Quality < finder.Reliable || covers(r.read, p.Origin) || covers(r.unread, p.Origin) {
			continue
		}
		loose++
		alike := p.Inverted == t.last.Inverted && math.Abs(math.Log(p.Module()/t.last.module())) < sizeSlack
		near = near || alike && p.Origin.Sub(t.last.outline.Centre()).Len() < t.last.side()
	}
	return near && loose <= mostLoose
}
