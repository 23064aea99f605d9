// Package qr finds and reads QR codes in grey pictures.
//
// A picture passes through the packages below this one in turn: luma scales
// it, finder locates the corner patterns, grid places the modules, and symbol
// turns their greys into text. This package decides what to try, cheapest first.
package qr

import (
	"cmp"
	"image"
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/finder"
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/work"
)

// The work allowed for a picture of up to framePixels; a larger one gets more.
// Searching and reading have a budget each, so that clutter that exhausts the
// search still leaves enough to read what it found. BenchmarkWorstFrame
// shows what spending both costs.
const (
	framePixels  = 1280 * 720
	searchBudget = 3_500_000
	readBudget   = 5_000_000
)

// maxConsidered bounds the finder patterns that are grouped, at a cost of its cube.
const maxConsidered = 40

// Code is one QR code that was read.
type Code struct {
	Text string
	// Corners are in the picture's coordinates. They go clockwise from the
	// corner whose finder pattern lies between the other two.
	Corners [4]image.Point
}

// Reader reads single pictures. It keeps its buffers between them, and is not
// safe for concurrent use.
type Reader struct {
	pyramid      luma.Pyramid
	search       finder.Search
	attempts     attempts
	searchBudget work.Budget
	readBudget   work.Budget
	hints        hints

	patterns   []finder.Pattern
	groups     []group
	verdicts   []verdict
	candidates []*candidate

	read, unread []sighting
}

// hints is what earlier frames say about this one. The zero value says nothing.
type hints struct {
	// wanted, if set, says which codes are a reason to stop looking.
	wanted func(text string) bool
	// expected is a code that was in the last frames.
	expected *sighting
	// hopeless are codes on which costly attempts have failed time and again.
	hopeless []sighting
}

// NewReader returns a Reader.
func NewReader() *Reader { return &Reader{} }

// Read returns every code that it can read in img. It does not keep img.
func (r *Reader) Read(img *image.Gray) []Code {
	defer r.pyramid.Release()
	r.look(img, hints{})
	return codesOf(r.read, img.Rect.Min)
}

// look fills r.read and r.unread, and leaves img in r.pyramid.
func (r *Reader) look(img *image.Gray, h hints) {
	frames := max(1, float64(img.Rect.Dx()*img.Rect.Dy())/framePixels)
	r.searchBudget, r.readBudget = work.Budget(searchBudget*frames), work.Budget(readBudget*math.Sqrt(frames))
	r.hints, r.read, r.unread, r.verdicts = h, r.read[:0], r.unread[:0], r.verdicts[:0]
	r.pyramid.Load(img)
	r.search.Start(&r.pyramid, &r.searchBudget)
	r.attempts.start(&r.pyramid, &r.readBudget)
	if len(r.pyramid.Planes) == 0 {
		return
	}

	r.search.Coarse()
	r.tryQuickly(triples)
	r.search.Fine()
	r.tryQuickly(triples)
	if r.satisfied() {
		return
	}
	r.search.Crosswise()
	r.tryThoroughly(triples)
	if r.satisfied() {
		return
	}
	r.lookClosely()
	r.tryThoroughly(triples)
	r.tryThoroughly(pairs)
	r.tryThoroughly(singles)
}

// satisfied reports whether a wanted code was read and nothing suggests another.
func (r *Reader) satisfied() bool {
	r.gatherPatterns()
	if len(r.unread) > 0 || len(r.patterns) > 0 && r.patterns[0].Quality >= finder.Sound {
		return false
	}
	return slices.ContainsFunc(r.read, func(s sighting) bool { return r.hints.wanted == nil || r.hints.wanted(s.text) })
}

// lookClosely searches again where a code is expected, and around the best
// patterns for their fellows.
func (r *Reader) lookClosely() {
	const (
		places = 2
		reach  = 50 // modules
	)
	if e := r.hints.expected; e != nil {
		r.search.Closely(e.outline.Centre(), e.side(), e.module())
	}
	r.gatherPatterns()
	for _, p := range r.patterns[:min(places, len(r.patterns))] {
		if p.Quality >= finder.Sound && !r.hopeless(p.Origin) {
			r.search.Closely(p.Origin, reach*p.Module(), p.Narrowest())
		}
	}
}

func (r *Reader) hopeless(pattern geom.Point) bool {
	return slices.ContainsFunc(r.hints.hopeless, func(s sighting) bool { return s.hasPatternAt(pattern) })
}

// gatherPatterns lists the best patterns that are not part of a code already read.
func (r *Reader) gatherPatterns() {
	r.patterns = r.patterns[:0]
	for _, p := range r.search.Found {
		if !covers(r.read, p.Origin) {
			r.patterns = append(r.patterns, p)
		}
	}
	slices.SortStableFunc(r.patterns, func(a, b finder.Pattern) int { return cmp.Compare(b.Quality, a.Quality) })
	r.patterns = r.patterns[:min(len(r.patterns), maxConsidered)]
}

func codesOf(read []sighting, origin image.Point) []Code {
	var codes []Code
	for _, s := range read {
		codes = append(codes, Code{Text: s.text, Corners: s.corners(origin)})
	}
	return codes
}
