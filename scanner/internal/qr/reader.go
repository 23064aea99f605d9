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
	"fancash-kiosk/scanner/internal/qr/grid"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/work"
)

// The work allowed for a picture of up to framePixels. A larger one gets more in proportion.
const (
	framePixels  = 1280 * 720
	searchBudget = 4_000_000
	readBudget   = 6_000_000
)

const (
	// maxConsidered bounds the finder patterns that are grouped, at a cost of its cube.
	maxConsidered = 40
	// maxGroups bounds the groups of each size that are compared with the picture.
	maxGroups = 48
	// maxPursued bounds the guesses from them on which costly attempts are made.
	maxPursued = 5
)

// Thresholds of grid.Evidence.
const (
	worthTrying = 3
	surelyCode  = 14
)

// Code is one QR code that was read.
type Code struct {
	Text string
	// Corners are in the picture's coordinates. They go clockwise from the
	// corner between the two sides that end in finder patterns.
	Corners [4]image.Point
}

// Reader reads single pictures. It keeps its buffers between them, and is not
// safe for concurrent use.
type Reader struct {
	pyramid      luma.Pyramid
	search       finder.Search
	searchBudget work.Budget
	readBudget   work.Budget
	attempts     attempts

	patterns   []finder.Pattern
	groups     []group
	candidates []candidate
	tried      []grid.Guess

	read   []sighting
	unread []sighting
}

// candidate is a guess that the picture bears out.
type candidate struct {
	grid.Guess
	evidence float64
}

// sighting is a code in the picture. One that was not read has no text.
type sighting struct {
	candidate
	outline geom.Quad
	text    string
}

// NewReader returns a Reader.
func NewReader() *Reader { return &Reader{} }

// Read returns every code that it can read in img. It does not keep img.
func (r *Reader) Read(img *image.Gray) []Code {
	defer r.pyramid.Release()
	r.look(img, nil)
	return codesOf(r.read, img.Rect.Min)
}

// look fills r.read and r.unread. It looks closely at expected, if there is such a place.
func (r *Reader) look(img *image.Gray, expected *geom.Quad) {
	r.read, r.unread, r.tried = r.read[:0], r.unread[:0], r.tried[:0]
	r.pyramid.Load(img)
	if len(r.pyramid.Planes) == 0 {
		return
	}
	frames := max(1, float64(img.Rect.Dx()*img.Rect.Dy())/framePixels)
	r.searchBudget, r.readBudget = work.Budget(searchBudget*frames), work.Budget(readBudget*math.Sqrt(frames))
	r.search.Start(&r.pyramid, &r.searchBudget)
	r.attempts.start(&r.pyramid, &r.readBudget)

	r.search.Rows()
	r.pursue(triples, false)
	if len(r.read) > 0 && len(r.unread) == 0 && !r.soundPatternLeft() {
		return
	}
	r.search.Columns()
	if expected != nil {
		r.search.Closely(expected.Centre(), 0.6*expected[0].Sub(expected[2]).Len())
	}
	r.lookAroundPatterns()
	r.pursue(triples, true)
	r.pursue(pairs, true)
	r.pursue(singles, true)
}

// lookAroundPatterns searches again near the best small patterns, whose
// fellows the halved planes are too coarse to show.
func (r *Reader) lookAroundPatterns() {
	const (
		places = 2
		small  = 5  // pixels a module
		reach  = 50 // modules
	)
	r.gatherPatterns()
	for _, p := range r.patterns[:min(places, len(r.patterns))] {
		if p.Quality >= finder.Sound && p.Narrowest() < small {
			r.search.Closely(p.Origin, reach*p.Module())
		}
	}
}

func (r *Reader) soundPatternLeft() bool {
	r.gatherPatterns()
	return len(r.patterns) > 0 && r.patterns[0].Quality >= finder.Sound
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

// pursue groups the patterns in one way, and tries to read the groups. Every
// candidate gets its cheap attempt before any gets a costly one, so that a
// hopeless code cannot use up the budget of a clear one.
func (r *Reader) pursue(grouping func([]group, []finder.Pattern) []group, thorough bool) {
	r.gatherPatterns()
	r.groups = grouping(r.groups[:0], r.patterns)
	r.candidates = r.candidates[:0]
	for _, g := range fittest(r.groups, maxGroups) {
		if !r.taken(&g.guess) {
			r.weigh(&g)
		}
	}
	slices.SortStableFunc(r.candidates, func(a, b candidate) int { return cmp.Compare(b.evidence, a.evidence) })
	pursued := 0
	for _, c := range r.candidates {
		if thorough && pursued < maxPursued && !r.taken(&c.Guess) && !slices.Contains(r.tried, c.Guess) {
			pursued++
			text, ok := r.attempts.thorough(&c.Guess)
			r.note(c, text, ok)
		}
	}
}

// weigh adds the group's likeliest versions to the candidates, and makes the
// cheap attempt on a convincing one.
func (r *Reader) weigh(g *group) {
	const closeCall = 5 // evidence
	var best [2]candidate
	first, last := g.versions()
	for version := first; version <= last && !r.readBudget.Spent(); version++ {
		c := candidate{Guess: g.guess}
		c.Version = version
		if !r.attempts.grid.Lay(&c.Guess, grid.Flat) {
			continue
		}
		switch c.evidence = r.attempts.grid.Evidence(); {
		case c.evidence > best[0].evidence:
			best[0], best[1] = c, best[0]
		case c.evidence > best[1].evidence:
			best[1] = c
		}
	}
	if best[0].evidence >= surelyCode {
		text, ok := r.attempts.quick(&best[0].Guess)
		if r.note(best[0], text, ok); ok {
			return
		}
	}
	for _, c := range best {
		if c.evidence >= max(worthTrying, best[0].evidence-closeCall) {
			r.candidates = append(r.candidates, c)
		}
	}
}

// note records the outcome of an attempt on c.
func (r *Reader) note(c candidate, text string, ok bool) {
	s := sighting{candidate: c, outline: r.attempts.grid.Outline(), text: text}
	switch {
	case ok:
		r.read = append(r.read, s)
		r.unread = slices.DeleteFunc(r.unread, func(u sighting) bool { return r.taken(&u.Guess) })
	case c.evidence >= surelyCode && !covers(r.unread, s.outline.Centre()):
		r.unread = append(r.unread, s)
	}
}

// taken reports whether the guess uses a pattern of a code already read.
func (r *Reader) taken(g *grid.Guess) bool {
	for i, axes := range g.Finders {
		if g.Seen[i] && covers(r.read, axes.Origin) {
			return true
		}
	}
	return false
}

func covers(sightings []sighting, p geom.Point) bool {
	return slices.ContainsFunc(sightings, func(s sighting) bool { return s.outline.Contains(p) })
}

func codesOf(read []sighting, origin image.Point) []Code {
	var codes []Code
	for _, s := range read {
		code := Code{Text: s.text}
		for i, corner := range s.outline {
			code.Corners[i] = origin.Add(image.Pt(int(math.Round(corner.X)), int(math.Round(corner.Y))))
		}
		codes = append(codes, code)
	}
	return codes
}
