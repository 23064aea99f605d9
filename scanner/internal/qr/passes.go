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

// load starts on a picture, which stays in r.pyramid. It reports false if the picture is too
// small to hold a code.
func (r *Reader) load(img *image.Gray, h hints) bool {
	frames := framesIn(img.Rect)
	r.pyramid.Load(img)
	r.start(h, searchBudget*frames, readBudget*math.Sqrt(frames))
	return len(r.pyramid.Planes) > 0
}

// framesIn returns how many times more work a picture of that size is allowed than a 720p frame.
func framesIn(bounds image.Rectangle) float64 {
	return max(1, float64(bounds.Dx()*bounds.Dy())/framePixels)
}

func (r *Reader) start(h hints, search, read float64) {
	r.searchBudget, r.readBudget = vector.Budget(search/2), vector.Budget(read/2)
	r.searchWithheld, r.readWithheld = r.searchBudget, r.readBudget
	r.granted = r.searchBudget + r.readBudget
	r.hints, r.read, r.unread, r.scored = h, r.read[:0], r.unread[:0], r.scored[:0]
	r.busiest = restore.Window{}
	r.search.Start(&r.pyramid, &r.searchBudget)
	r.attempts.start(&r.pyramid, &r.readBudget)
}

// grantWithheld adds the second half of each budget, once for a picture.
func (r *Reader) grantWithheld() {
	r.searchBudget += r.searchWithheld
	r.readBudget += r.readWithheld
	r.granted += r.searchWithheld + r.readWithheld
	r.searchWithheld, r.readWithheld = 0, 0
}

// work returns what has been spent on the picture so far.
func (r *Reader) work() vector.Budget { return r.granted - r.searchBudget - r.readBudget }

// glance reads the codes that are clear and have a margin, as nearly every phone's does. It
// costs little even in a picture full of cloth or print.
func (r *Reader) glance() { r.quickPass(finder.WithMargin) }

// searchFully tries everything, the cheapest first, until the picture is finished or the
// budgets are spent.
func (r *Reader) searchFully() {
	r.quickPass(finder.Standard)
	if r.finished() {
		return
	}
	r.findBusiest()
	r.restoredPass()
	r.gatherPatterns()
	if !r.finished() {
		r.thoroughPass()
	}
}

// quickPass sweeps the rows and makes the cheap attempts.
func (r *Reader) quickPass(t finder.Tolerance) {
	r.search.SweepFirstRows(t)
	r.tryQuickly(reliableOnly(triples))
	if slices.ContainsFunc(r.read, r.isWanted) {
		// A second code must be noticed even if it has no margin.
		r.search.SweepMoreRows(finder.Standard)
	} else {
		r.search.SweepMoreRows(t)
	}
	r.tryQuickly(triples)
	r.search.SweepFullSize(t)
	r.tryQuickly(triples)
	r.gatherPatterns()
}

func (r *Reader) isWanted(s sighting) bool { return r.hints.wanted == nil || r.hints.wanted(s.text) }

func (r *Reader) findBusiest() {
	r.busiest = r.restorer.Busiest(&r.pyramid, func(p geom.Point) bool { return covers(r.read, p) || covers(r.hints.static, p) })
}

// restoredPass removes blur or moire from the likeliest place for a code, and reads the
// result. It reads nothing if it finds neither fault.
func (r *Reader) restoredPass() {
	window := r.busiest
	if window.Side == 0 {
		return
	}
	if i := slices.IndexFunc(r.patterns, func(p finder.Pattern) bool {
		return p.Quality >= finder.Reliable && p.Origin.Sub(window.Centre).MaxNorm() < window.Side/2
	}); i >= 0 {
		window.Module = r.patterns[i].Module()
	}
	// A patch that is much larger than any code in the picture could be is the background.
	const widest = 1.4 // of the picture's shorter side
	if whole := &r.pyramid.Planes[0]; window.Module == 0 && window.Side > widest*float64(min(whole.Width, whole.Height)) {
		return
	}
	r.granted += spectrumWork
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
	second.quickPass(finder.Standard)
	if len(second.read) == 0 {
		second.thoroughPass()
	}
	r.granted += restoreWork + second.work()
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
	if slices.ContainsFunc(r.unread, func(s sighting) bool { return s.certain }) || r.hasReliablePattern() {
		return false
	}
	return slices.ContainsFunc(r.read, r.isWanted)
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
