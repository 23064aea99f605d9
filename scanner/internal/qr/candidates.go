package qr

import (
	"cmp"
	"slices"

	"fancash-kiosk/scanner/internal/qr/finder"
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/grid"
	"fancash-kiosk/scanner/internal/qr/vector"
)

const (
	// maxGroups bounds the groups of one size that are compared with the picture.
	maxGroups = 48
	// maxPursued bounds those of them on which costly attempts are made.
	maxPursued = 5
)

// Thresholds of grid.Evidence.
const (
	worthTrying = 3 // if the finder patterns are perfect; poorer ones need more, up to surelyCode
	closeCall   = 5 // between two versions, so that both are tried
	surelyCode  = 14
)

// grouping appends the ways in which some of the patterns could form a code.
type grouping func(groups []group, patterns []finder.Pattern) []group

// candidate is a guess, and how well the picture bears it out.
type candidate struct {
	grid.Guess
	evidence float64
	// promise discounts the evidence by the weakest pattern, since two true
	// patterns and a false one have a true timing pattern between them.
	promise float64
	pursued bool
}

// verdict is a group's two likeliest versions. It is kept so that later passes do not repeat the work.
type verdict struct {
	group  grid.Guess
	needed float64 // the evidence that merits a costly attempt
	best   [2]candidate
}

// tryQuickly weighs the fittest groups, and makes the cheap attempt on each convincing one.
func (r *Reader) tryQuickly(form grouping) {
	if r.readBudget.Spent() {
		return
	}
	r.gatherPatterns()
	r.readBudget.Spend(len(r.patterns) * len(r.patterns) * len(r.patterns))
	r.groups = form(r.groups[:0], r.patterns)
	for _, g := range fittest(r.groups, maxGroups) {
		weighed := slices.ContainsFunc(r.verdicts, func(v verdict) bool { return v.group == g.guess })
		if weighed || r.taken(&g.guess) || r.explained(&g) || r.readBudget.Spent() {
			continue
		}
		v := r.weigh(&g)
		r.verdicts = append(r.verdicts, v)
		if best := &v.best[0]; best.evidence >= surelyCode && !r.outdone(best) {
			text, ok := r.attempts.quick(&best.Guess)
			r.note(best, text, ok)
		}
	}
}

func (r *Reader) weigh(g *group) verdict {
	v := verdict{group: g.guess, needed: worthTrying + (surelyCode-worthTrying)*min(1, 2*(1-g.quality))}
	first, last := g.versions()
	for version := first; version <= last; version++ {
		c := candidate{Guess: g.guess}
		c.Version = version
		placed := r.attempts.grid.Lay(&c.Guess, grid.Flat)
		if !placed {
			continue
		}
		if g.stated {
			r.attempts.grid.Align()
		}
		c.evidence = r.attempts.grid.Evidence()
		c.promise = c.evidence * g.weakest * g.weakest * g.weakest
		switch {
		case c.evidence > v.best[0].evidence:
			v.best[0], v.best[1] = c, v.best[0]
		case c.evidence > v.best[1].evidence:
			v.best[1] = c
		}
	}
	return v
}

// tryThoroughly gives every group its cheap attempt before any gets a costly
// one, so that a hopeless code cannot use up the budget of a clear one.
func (r *Reader) tryThoroughly(form grouping) {
	r.tryQuickly(form)
	r.candidates = r.candidates[:0]
	for i := range r.verdicts {
		best := &r.verdicts[i].best
		for k := range best {
			if c := &best[k]; !c.pursued && c.evidence >= max(r.verdicts[i].needed, best[0].evidence-closeCall) {
				r.candidates = append(r.candidates, c)
			}
		}
	}
	slices.SortStableFunc(r.candidates, func(a, b *candidate) int { return cmp.Compare(b.promise, a.promise) })
	for _, c := range r.candidates[:min(len(r.candidates), maxPursued)] {
		c.pursued = true
		if r.readBudget.Spent() || r.taken(&c.Guess) || anyPattern(&c.Guess, r.hopeless) {
			continue
		}
		var reserve vector.Budget
		if len(r.unread) > 1 {
			reserve = r.readBudget / 2
		}
		text, ok := r.attempts.thorough(&c.Guess, reserve)
		r.note(c, text, ok)
	}
}

// note records the outcome of the attempt just made on c.
func (r *Reader) note(c *candidate, text string, ok bool) {
	s := sighting{Guess: c.Guess, outline: r.attempts.grid.Outline(), text: text, promise: c.promise}
	if ok {
		r.noteRead(s)
	} else if c.evidence >= surelyCode {
		r.noteUnread(s)
	}
}

func (r *Reader) noteRead(s sighting) {
	r.read = append(r.read, s)
	r.search.Exclude(s.outline)
	r.unread = slices.DeleteFunc(r.unread, func(u sighting) bool { return r.taken(&u.Guess) })
}

func (r *Reader) noteUnread(s sighting) {
	switch i := slices.IndexFunc(r.unread, func(u sighting) bool { return anyPattern(&s.Guess, u.outline.Contains) }); {
	case i < 0:
		r.unread = append(r.unread, s)
	case s.promise > r.unread[i].promise:
		r.unread[i] = s
	}
}

// outdone reports whether a more promising guess with one of c's patterns has failed already.
func (r *Reader) outdone(c *candidate) bool {
	return slices.ContainsFunc(r.unread, func(u sighting) bool { return u.promise > c.promise && anyPattern(&c.Guess, u.hasPatternAt) })
}

// taken reports whether the guess uses a pattern of a code already read.
func (r *Reader) taken(g *grid.Guess) bool {
	return anyPattern(g, func(p geom.Point) bool { return covers(r.read, p) })
}

// explained reports whether g is a lone pattern of a code that was found whole, which it could only find again less well.
func (r *Reader) explained(g *group) bool {
	return (g.version == 0 || g.stated) && slices.ContainsFunc(r.unread, func(s sighting) bool {
		return s.Seen == [3]bool{true, true, true} && anyPattern(&g.guess, s.hasPatternAt)
	})
}
