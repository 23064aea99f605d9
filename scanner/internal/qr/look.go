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

// look fills r.read and r.unread, and leaves img in r.pyramid.
func (r *Reader) look(img *image.Gray, h hints) {
	frames := max(1, float64(img.Rect.Dx()*img.Rect.Dy())/framePixels)
	r.pyramid.Load(img)
	r.start(h, searchBudget*frames, readBudget*math.Sqrt(frames))
	if len(r.pyramid.Planes) == 0 {
		return
	}
	r.lookQuickly()
	if r.satisfied() {
		return
	}
	r.lookRestored()
	r.gatherPatterns()
	if !r.satisfied() {
		r.lookThoroughly()
	}
}

func (r *Reader) start(h hints, search, read float64) {
	r.searchBudget, r.readBudget = vector.Budget(search), vector.Budget(read)
	r.hints, r.read, r.unread, r.verdicts = h, r.read[:0], r.unread[:0], r.verdicts[:0]
	r.busiest = restore.Window{}
	r.search.Start(&r.pyramid, &r.searchBudget)
	r.attempts.start(&r.pyramid, &r.readBudget)
}

// lookQuickly reports whether the cheap attempts were enough.
func (r *Reader) lookQuickly() {
	r.search.Glance()
	r.tryQuickly(ofSound(triples))
	r.search.Coarse()
	r.tryQuickly(triples)
	r.search.Fine()
	r.tryQuickly(triples)
	r.gatherPatterns()
}

// lookRestored reads the likeliest place for a code afresh, if it is blurred or has moire.
func (r *Reader) lookRestored() {
	window := r.restorer.Busiest(&r.pyramid, func(p geom.Point) bool { return covers(r.read, p) || covers(r.hints.hopeless, p) })
	if window.Side == 0 || alike(window, r.hints.barren) {
		return
	}
	r.busiest = window
	if i := slices.IndexFunc(r.patterns, func(p finder.Pattern) bool {
		return p.Quality >= finder.Sound && p.Origin.Sub(window.Centre).Reach() < window.Side/2
	}); i >= 0 {
		window.Module = r.patterns[i].Module()
	}
	plane, ok := r.restorer.Restore(&r.pyramid, window)
	if !ok {
		return
	}
	if r.second == nil {
		r.second = NewReader()
	}
	second := r.second
	second.pyramid.LoadPlane(plane)
	second.start(r.hints, restoredShare*searchBudget, restoredShare*readBudget)
	second.lookQuickly()
	if len(second.read) == 0 {
		second.lookThoroughly()
	}
	for _, s := range second.read {
		if !r.taken(&s.Guess) {
			r.noteRead(s)
		}
	}
	for _, s := range second.unread {
		if !r.taken(&s.Guess) {
			r.noteUnread(s)
		}
	}
}

// lookThoroughly makes the costly attempts, on fewer and fewer patterns.
func (r *Reader) lookThoroughly() {
	const clearlyWorse = 0.08 // in quality
	r.search.Crosswise(r.busiest.Side > 0)
	r.tryQuickly(triples)
	r.gatherPatterns()
	if len(r.patterns) < 3 || r.patterns[2].Quality < max(finder.Sound, r.patterns[1].Quality-clearlyWorse) {
		// A corner may be hidden, and what stands in for it false.
		r.tryQuickly(ofSound(pairs))
		r.tryQuickly(r.statedSingles)
	}
	r.tryThoroughly(triples)
	r.gatherPatterns()
	if r.satisfied() {
		return
	}
	r.lookClosely()
	r.tryThoroughly(triples)
	r.tryThoroughly(pairs)
	r.tryThoroughly(r.singles)
}

// satisfied reports whether a wanted code was read and nothing suggests another.
func (r *Reader) satisfied() bool {
	if len(r.unread) > 0 || len(r.patterns) > 0 && r.patterns[0].Quality >= finder.Sound {
		return false
	}
	return slices.ContainsFunc(r.read, func(s sighting) bool { return r.hints.wanted == nil || r.hints.wanted(s.text) })
}

// lookClosely searches again where a code is expected, where the picture is
// busiest, and around the best patterns for their fellows.
func (r *Reader) lookClosely() {
	const (
		places  = 2
		reach   = 50  // modules
		densest = 140 // modules across a window about a FanCash code
	)
	if e := r.hints.expected; e != nil {
		r.search.Closely(e.outline.Centre(), e.side(), e.module())
	}
	if w := r.busiest; w.Side > 0 {
		r.search.Closely(w.Centre, w.Side/2, w.Side/densest)
	}
	r.gatherPatterns()
	for _, p := range r.patterns[:min(places, len(r.patterns))] {
		if p.Quality >= finder.Sound && !r.hopeless(p.Origin) {
			r.search.Closely(p.Origin, reach*p.Module(), p.Narrowest())
		}
	}
}
