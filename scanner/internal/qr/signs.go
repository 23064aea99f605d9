package qr

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/finder"
	"fancash-kiosk/scanner/internal/qr/restore"
)

// newPatchFrames is how long a busy patch counts as new after it has appeared or moved.
const newPatchFrames = 30

// signs decides whether a glance suggests a code that it could not read.
type signs struct {
	// patch has been the picture's busiest from frame number since. A blurred code may show
	// nothing but such a patch. A menu board's patch stays in place, and so does the patch of
	// cloth that fills the view.
	patch restore.Window
	since int
}

// update takes r's results after a glance, and returns the credit that they earn.
func (s *signs) update(r *Reader, frame int) credit {
	r.findBusiest()
	if !sameWindow(r.busiest, s.patch) {
		s.patch, s.since = r.busiest, frame
	}
	ofCode := func(p finder.Pattern) bool { return p.Quality >= finder.Reliable && !r.inStaticCode(p.Origin) }
	switch {
	case slices.ContainsFunc(r.patterns, ofCode):
		return strongSign
	case r.busiest.Side > 0 && frame-s.since < newPatchFrames:
		return weakSign
	default:
		return noSign
	}
}

func sameWindow(a, b restore.Window) bool {
	const slack = 0.1 // of the side
	return max(a.Centre.Sub(b.Centre).MaxNorm(), math.Abs(a.Side-b.Side)) < slack*a.Side
}
