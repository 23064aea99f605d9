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
	// maxThorough limits the candidates that get the costly attempts.
	maxThorough = 5
)

// Thresholds of grid.Evidence.
const (
	minEvidence     = 3 // with perfect finder patterns; poorer ones need more, up to strongEvidence
	versionMargin   = 5 // two versions whose evidence is this close are both tried
	strongEvidence  = 14
	certainEvidence = 20 // with perfect finder patterns; those of half the quality need four times as much
)

// grouping appends the ways in which some of the patterns could form a code.
type grouping func(groups []group, patterns []finder.Pattern) []group

// candidate is a guess, with how well the picture supports it.
type candidate struct {
	grid.Guess
	evidence float64
	// score is the evidence, reduced by the quality of the weakest finder pattern. Evidence
	// alone can mislead: two real patterns and a false one still have a real timing pattern
	// between the real two.
	score float64
	// certain means that the evidence is too strong for cloth or print, in which hundreds of
	// guesses are weighed and the best can reach strongEvidence by chance.
	certain         bool
	triedThoroughly bool
}

// scoredGroup is a group's two likeliest versions. It is kept so that later passes do not repeat the work.
type scoredGroup struct {
	group  grid.Guess
	needed float64 // the evidence that merits a costly attempt
	best   [2]candidate
}

// tryQuickly scores the best groups, and makes the cheap attempt on each one with strong
// evidence.
func (r *Reader) tryQuickly(form grouping) {
	r.gatherPatterns()
	if r.hasReliablePattern() {
		r.grantWithheld()
	}
	if r.readBudget.Spent() {
		return
	}
	r.readBudget.Spend(len(r.patterns) * len(r.patterns) * len(r.patterns))
	r.groups = form(r.groups[:0], r.patterns)
	for _, g := range bestGroups(r.groups, maxGroups) {
		scored := slices.ContainsFunc(r.scored, func(v scoredGroup) bool { return v.group == g.guess })
		if scored || r.overlapsRead(&g.guess) || r.alreadyFoundWhole(&g) || r.readBudget.Spent() {
			continue
		}
		v := r.scoreGroup(&g)
		r.scored = append(r.scored, v)
		if best := &v.best[0]; best.evidence >= strongEvidence && !r.betterGuessFailed(best) {
			text, ok := r.attempts.quick(&best.Guess)
			r.record(best, text, ok)
		}
	}
}

func (r *Reader) scoreGroup(g *group) scoredGroup {
	v := scoredGroup{group: g.guess, needed: minEvidence + (strongEvidence-minEvidence)*min(1, 2*(1-g.quality))}
	first, last := g.versions()
	for version := first; version <= last; version++ {
		c := candidate{Guess: g.guess}
		c.Version = version
		placed := r.attempts.grid.Place(&c.Guess, grid.Flat)
		if !placed {
			continue
		}
		if g.stated {
			r.attempts.grid.Align()
		}
		c.evidence = r.attempts.grid.Evidence()
		c.score = c.evidence * g.weakest * g.weakest * g.weakest
		c.certain = c.evidence*g.quality*g.quality >= certainEvidence
		switch {
		case c.evidence > v.best[0].evidence:
			v.best[0], v.best[1] = c, v.best[0]
		case c.evidence > v.best[1].evidence:
			v.best[1] = c
		}
	}
	return v
}

// tryThoroughly gives every group its cheap attempt before any gets a costly one, so that an
// unreadable code cannot use up the budget of a readable one.
func (r *Reader) tryThoroughly(form grouping) {
	r.tryQuickly(form)
	r.candidates = r.candidates[:0]
	for i := range r.scored {
		best := &r.scored[i].best
		for k := range best {
			if c := &best[k]; !c.triedThoroughly && c.evidence >= max(r.scored[i].needed, best[0].evidence-versionMargin) {
				r.candidates = append(r.candidates, c)
			}
		}
	}
	slices.SortStableFunc(r.candidates, func(a, b *candidate) int { return cmp.Compare(b.score, a.score) })
	for _, c := range r.candidates[:min(len(r.candidates), maxThorough)] {
		c.triedThoroughly = true
		if r.readBudget.Spent() || r.overlapsRead(&c.Guess) || anyPattern(&c.Guess, r.inStaticCode) {
			continue
		}
		var reserve vector.Budget
		if len(r.unread) > 1 {
			reserve = r.readBudget / 2
		}
		text, ok := r.attempts.thorough(&c.Guess, reserve)
		r.record(c, text, ok)
	}
}

// record records the outcome of the attempt just made on c.
func (r *Reader) record(c *candidate, text string, ok bool) {
	s := sighting{Guess: c.Guess, outline: r.attempts.grid.Outline(), text: text, score: c.score, certain: c.certain}
	if ok {
		r.recordRead(s)
	} else if c.evidence >= strongEvidence {
		r.recordUnread(s)
	}
}

func (r *Reader) recordRead(s sighting) {
	r.read = append(r.read, s)
	r.search.Exclude(s.outline)
	r.unread = slices.DeleteFunc(r.unread, func(u sighting) bool { return r.overlapsRead(&u.Guess) })
}

func (r *Reader) recordUnread(s sighting) {
	switch i := slices.IndexFunc(r.unread, func(u sighting) bool { return anyPattern(&s.Guess, u.outline.Contains) }); {
	case i < 0:
		r.unread = append(r.unread, s)
	case s.score > r.unread[i].score:
		s.certain = s.certain || r.unread[i].certain
		r.unread[i] = s
	}
}

// betterGuessFailed reports whether a guess with a higher score, which shares a finder pattern
// with c, has already failed.
func (r *Reader) betterGuessFailed(c *candidate) bool {
	return slices.ContainsFunc(r.unread, func(u sighting) bool { return u.score > c.score && anyPattern(&c.Guess, u.hasPatternAt) })
}

// overlapsRead reports whether the guess uses a pattern of a code already read.
func (r *Reader) overlapsRead(g *grid.Guess) bool {
	return anyPattern(g, func(p geom.Point) bool { return covers(r.read, p) })
}

// alreadyFoundWhole reports whether g is a single finder pattern of an unread code whose three
// patterns were all found. Trying g would only locate that code again, less accurately.
func (r *Reader) alreadyFoundWhole(g *group) bool {
	return (g.version == 0 || g.stated) && slices.ContainsFunc(r.unread, func(s sighting) bool {
		return s.Seen == [3]bool{true, true, true} && anyPattern(&g.guess, s.hasPatternAt)
	})
}
