package qr

import (
	"cmp"
	"image"
	"slices"

	"fancash-kiosk/scanner/internal/qr/finder"
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/restore"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// The work allowed for a picture of up to framePixels; a larger one gets more.
// Searching and reading have a budget each, so that clutter that exhausts the
// search still leaves enough to read what it found. BenchmarkWorstFrame
// shows what spending both costs.
const (
	framePixels  = 1280 * 720
	searchBudget = 3_500_000
	readBudget   = 5_000_000
	// restoredShare is the extra budget for a restored window, as a share of each budget.
	restoredShare = 0.5
	// The work of looking for a fault in a window, and of undoing one. Neither is budgeted,
	// because each is done once at most.
	spectrumWork, restoreWork = 250_000, 1_000_000
)

// maxConsidered limits the finder patterns that are grouped. The cost grows with the cube of
// their number.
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
	searchBudget vector.Budget
	readBudget   vector.Budget
	// Half of each budget is withheld until a reliable finder pattern is found.
	searchWithheld, readWithheld vector.Budget
	granted                      vector.Budget // both budgets at their start, and the work that was done outside them
	hints                        hints

	patterns   []finder.Pattern
	groups     []group
	scored     []scoredGroup
	candidates []*candidate

	read, unread []sighting

	restorer restore.Restorer
	busiest  restore.Window // has no Side if no patch was worth a closer look
	// restoredReader reads the restorer's output.
	restoredReader *Reader
}

// hints is what earlier frames say about this one. The zero value says nothing.
type hints struct {
	// wanted, if set, says which codes are a reason to stop looking.
	wanted func(text string) bool
	// expected is a code that was in the last frames.
	expected *sighting
	// static are unmoving codes on which the costly attempts have failed repeatedly.
	static []sighting
}

// NewReader returns a Reader.
func NewReader() *Reader { return &Reader{} }

// Read returns every code that it can read in img. It does not keep img.
func (r *Reader) Read(img *image.Gray) []Code {
	defer r.pyramid.Release()
	usable := r.load(img, hints{})
	if !usable {
		return nil
	}
	r.glance()
	if !r.finished() {
		r.searchFully()
	}
	return codesOf(r.read, img.Rect.Min)
}

func (r *Reader) inStaticCode(pattern geom.Point) bool {
	return slices.ContainsFunc(r.hints.static, func(s sighting) bool { return s.hasPatternAt(pattern) })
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

// hasReliablePattern looks at the patterns that were last gathered.
func (r *Reader) hasReliablePattern() bool {
	return len(r.patterns) > 0 && r.patterns[0].Quality >= finder.Reliable
}

func codesOf(read []sighting, origin image.Point) []Code {
	var codes []Code
	for _, s := range read {
		codes = append(codes, Code{Text: s.text, Corners: s.corners(origin)})
	}
	return codes
}
