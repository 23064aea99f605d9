package qr

import (
	"image"
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/finder"
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/restore"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// decode fills r.read and r.unread. It leaves img loaded in r.pyramid.
func (r *Reader) decode(img *image.Gray, h hints) {
	frames := max(1, float64(img.Rect.Dx()*img.Rect.Dy())/framePixels)
	r.pyramid.Load(img)
	r.start(h, searchBudget*frames, readBudget*math.Sqrt(frames))
	if len(r.pyramid.Planes) == 0 {
		return
	}
	r.quickPass()
	if r.finished() {
		return
	}
	r.restoredPass()
	r.gatherPatterns()
	if !r.finished() {
		r.thoroughPass()
	}
}

func (r *Reader) start(h hints, search, read float64) {
	r.searchBudget, r.readBudget = vector.Budget(search), vector.Budget(read)
	r.hints, r.read, r.unread, r.scored = h, r.read[:0], r.unread[:0], r.scored[:0]
	r.busiest = restore.Window{}
	r.search.Start(&r.pyramid, &r.searchBudget)
	r.attempts.start(&r.pyramid, &r.readBudget)
}

// quickPass sweeps the rows and makes the cheap attempts.
func (r *Reader) quickPass() {
	r.search.SweepFirstRows()
	r.tryQuickly(reliableOnly(triples))
	r.search.SweepMoreRows()
	r.tryQuickly(triples)
	r.search.SweepFullSize()
	r.tryQuickly(triples)
	r.gatherPatterns()
}

// restoredPass removes blur or moire from the likeliest place for a code, and reads the
// result. It reads nothing if it finds neither fault.
func (r *Reader) restoredPass() {
	window := r.restorer.Busiest(&r.pyramid, func(p geom.Point) bool { return covers(r.read, p) || covers(r.hints.static, p) })
	if window.Side == 0 || sameWindow(window, r.hints.background) {
		return
	}
	r.busiest = window
	if i := slices.IndexFunc(r.patterns, func(p finder.Pattern) bool {
		return p.Quality >= finder.Reliable && p.Origin.Sub(window.Centre).MaxNorm() < window.Side/2
	}); i >= 0 {
		window.Module = r.patterns[i].Module()
	}
	plane, ok := r.restorer.Restore(&r.pyramid, window)
	if !ok {
		return
	}
	if r.restoredReader == nil {
		r.restoredReader = NewReader()
	}
	second := r.restoredReader
	second.pyramid.LoadPlane(plane)
	second.start(r.hints, restoredShare*searchBudget, restoredShare*readBudget)
	second.quickPass()
	if len(second.read) == 0 {
		second.thoroughPass()
	}
	for _, s := range second.read {
		if !r.overlapsRead(&s.Guess) {
			r.recordRead(s)
		}
	}
	for _, s := range second.unread {
		if !r.overlapsRead(&s.Guess) {
			r.recordUnread(s)
		}
	}
}

// thoroughPass makes the costly attempts, on fewer and fewer patterns.
func (r *Reader) thoroughPass() {
	const clearlyWorse = 0.08 // in quality
	r.search.SweepColumns(r.busiest.Side > 0)
	r.tryQuickly(triples)
	r.gatherPatterns()
	if len(r.patterns) < 3 || r.patterns[2].Quality < max(finder.Reliable, r.patterns[1].Quality-clearlyWorse) {
		// One finder pattern may be hidden, and the third best a false match.
		r.tryQuickly(reliableOnly(pairs))
		r.tryQuickly(r.statedSingles)
	}
	r.tryThoroughly(triples)
	r.gatherPatterns()
	if r.finished() {
		return
	}
	r.searchLikelyPlaces()
	r.tryThoroughly(triples)
	r.tryThoroughly(pairs)
	r.tryThoroughly(r.singles)
}

// finished reports whether a wanted code was read and nothing suggests another code. Call
// gatherPatterns first.
func (r *Reader) finished() bool {
	if len(r.unread) > 0 || len(r.patterns) > 0 && r.patterns[0].Quality >= finder.Reliable {
		return false
	}
	return slices.ContainsFunc(r.read, func(s sighting) bool { return r.hints.wanted == nil || r.hints.wanted(s.text) })
}

// searchLikelyPlaces searches again where a code is expected, where the picture is busiest,
// and around the best finder patterns for the other patterns of their codes.
func (r *Reader) searchLikelyPlaces() {
	const (
		places  = 2
		reach   = 50  // modules
		densest = 140 // modules across a window about a FanCash code
	)
	if e := r.hints.expected; e != nil {
		r.search.SweepAround(e.outline.Centre(), e.side(), e.module())
	}
	if w := r.busiest; w.Side > 0 {
		r.search.SweepAround(w.Centre, w.Side/2, w.Side/densest)
	}
	r.gatherPatterns()
	for _, p := range r.patterns[:min(places, len(r.patterns))] {
		if p.Quality >= finder.Reliable && !r.inStaticCode(p.Origin) {
			r.search.SweepAround(p.Origin, reach*p.Module(), p.Narrowest())
		}
	}
}
