package qr

import (
	"cmp"
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/finder"
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/grid"
	"fancash-kiosk/scanner/internal/qr/symbol"
)

// The corners of a code, as grid.Guess numbers them.
const (
	topLeft = iota
	topRight
	bottomLeft
)

// centreInset is a code's side minus the distance between its finder patterns' centres, in
// modules.
const centreInset = 7

// group is one to three finder patterns whose positions could be those of one code.
type group struct {
	guess    grid.Guess // with no version yet
	version  float64    // as the distances suggest; 0 for a single pattern that states none
	stated   bool       // the version was read beside a single pattern
	quality  float64    // the mean quality of the patterns
	weakest  float64    // the lowest quality of the patterns
	fitError float64    // of their places and sizes
}

// link describes the position of one finder pattern relative to another.
type link struct {
	ok       bool
	modules  float64 // between the centres, along a side
	skew     float64 // the tangent of the angle off the patterns' own axes
	mismatch float64 // the logarithm of the ratio of their sizes
}

func linkBetween(a, b *finder.Pattern) link {
	const (
		mostMismatch = 0.8
		fewest, most = 10, 200 // modules; the standard's range is 14 to 170
	)
	fromA, fromB := seenFrom(a, b), seenFrom(b, a)
	slope := func(p geom.Point) float64 { return min(math.Abs(p.X), math.Abs(p.Y)) / p.MaxNorm() }
	l := link{
		// Under perspective one end overestimates by the factor by which the other underestimates.
		modules:  math.Sqrt(fromA.MaxNorm() * fromB.MaxNorm()),
		skew:     (slope(fromA) + slope(fromB)) / 2,
		mismatch: math.Abs(math.Log(a.Module() / b.Module())),
	}
	l.ok = a.Inverted == b.Inverted && l.mismatch < mostMismatch && l.modules > fewest && l.modules < most
	return l
}

// seenFrom returns b's position in a's module coordinates. A round pattern has no direction,
// so it is assumed to face b.
func seenFrom(a, b *finder.Pattern) geom.Point {
	m := a.Modules(b.Origin)
	if a.Round {
		return geom.Pt(m.Len(), 0)
	}
	return m
}

func versionSpanning(modules float64) float64 {
	return (modules + centreInset - float64(symbol.Size(0))) / 4
}

// facing returns the pattern's axes, turned so that they point most nearly along row and column.
func facing(p *finder.Pattern, row, column geom.Point) geom.Axes {
	if p.Round {
		return geom.Axes{Origin: p.Origin, U: p.Step(row), V: p.Step(column)}
	}
	code := geom.Axes{U: row, V: column}
	best, bestScore := p.Axes, math.Inf(-1)
	for axes, turn := p.Axes, 0; turn < 4; axes, turn = axes.Turned(), turn+1 {
		u, v := code.Modules(axes.U), code.Modules(axes.V)
		if score := u.X/u.Len() + v.Y/v.Len(); score > bestScore {
			best, bestScore = axes, score
		}
	}
	return best
}

// triples appends the groups of three.
func triples(groups []group, patterns []finder.Pattern) []group {
	const maxSkew, mostUneven = 0.45, 0.4
	var links [maxConsidered]link
	for c := range patterns {
		corner := &patterns[c]
		for i := range patterns {
			links[i] = link{}
			if i != c {
				links[i] = linkBetween(corner, &patterns[i])
			}
		}
		for r := range patterns {
			if !links[r].ok || links[r].skew > maxSkew {
				continue
			}
			for b := range patterns {
				if !links[b].ok || links[b].skew > maxSkew {
					continue
				}
				right, below := &patterns[r], &patterns[b]
				u, v := corner.Modules(right.Origin), corner.Modules(below.Origin)
				uneven := math.Abs(links[r].modules-links[b].modules) / min(links[r].modules, links[b].modules)
				if u.Cross(v) <= 1.5*math.Abs(u.Dot(v)) || uneven > mostUneven {
					continue
				}
				row, column := right.Origin.Sub(corner.Origin), below.Origin.Sub(corner.Origin)
				groups = append(groups, group{
					guess: grid.Guess{
						Finders:  [3]geom.Axes{facing(corner, row, column), facing(right, row, column), facing(below, row, column)},
						Seen:     [3]bool{true, true, true},
						Inverted: corner.Inverted,
					},
					version:  versionSpanning((links[r].modules + links[b].modules) / 2),
					fitError: 2*uneven + links[r].skew + links[b].skew + (links[r].mismatch+links[b].mismatch)/2,
					quality:  (corner.Quality + right.Quality + below.Quality) / 3,
					weakest:  min(corner.Quality, right.Quality, below.Quality),
				})
			}
		}
	}
	return groups
}

// reliableOnly restricts form to the reliable patterns. The patterns must be sorted, best
// first.
func reliableOnly(form grouping) grouping {
	return func(groups []group, patterns []finder.Pattern) []group {
		if i := slices.IndexFunc(patterns, func(p finder.Pattern) bool { return p.Quality < finder.Reliable }); i >= 0 {
			patterns = patterns[:i]
		}
		return form(groups, patterns)
	}
}

// pairs appends the groups of two, once for each pair of corners that the two patterns could
// be.
func pairs(groups []group, patterns []finder.Pattern) []group {
	const leastQuality = 1.25 // of the two together
	for i, a := range patterns {
		for j, b := range patterns {
			switch {
			case i == j || a.Quality+b.Quality < leastQuality:
			case (a.Round || b.Round) && min(a.Quality, b.Quality) < finder.Reliable:
			case a.Round || b.Round:
				line := b.Origin.Sub(a.Origin)
				for _, angle := range [2]float64{0, math.Pi / 4} { // a side, and the diagonal
					groups = placePair(groups, squared(a, line, angle), squared(b, line, angle))
				}
			default:
				groups = placePair(groups, a, b)
			}
		}
	}
	return groups
}

// squared turns a round pattern into a square one whose axes lie at angle to line.
func squared(p finder.Pattern, line geom.Point, angle float64) finder.Pattern {
	if p.Round {
		m := p.Modules(p.Origin.Add(line))
		sin, cos := math.Sincos(math.Atan2(m.Y, m.X) + angle)
		p.Round, p.U, p.V = false, p.U.Mul(cos).Add(p.V.Mul(sin)), p.V.Mul(cos).Sub(p.U.Mul(sin))
	}
	return p
}

func placePair(groups []group, a, b finder.Pattern) []group {
	const maxSkew, leastDiagonal = 0.25, 0.65
	l := linkBetween(&a, &b)
	add := func(first, second int, toward geom.Point, modules, skew float64) {
		axes := a.Axes
		for range 3 {
			if axes.Modules(b.Origin).Dot(toward) < 0.75*axes.Modules(b.Origin).Len()*toward.Len() {
				axes = axes.Turned()
			}
		}
		g := group{version: versionSpanning(modules), fitError: 2*skew + l.mismatch, quality: (a.Quality + b.Quality) / 2, weakest: min(a.Quality, b.Quality)}
		g.guess.Inverted, g.guess.Seen[first], g.guess.Seen[second] = a.Inverted, true, true
		g.guess.Finders[first], g.guess.Finders[second] = axes, facing(&b, axes.U, axes.V)
		groups = append(groups, g)
	}
	switch {
	case !l.ok:
	case l.skew < maxSkew:
		add(topLeft, topRight, geom.Pt(1, 0), l.modules, l.skew)
		add(topLeft, bottomLeft, geom.Pt(0, 1), l.modules, l.skew)
	case l.skew > leastDiagonal:
		add(topRight, bottomLeft, geom.Pt(-1, 1), l.modules*(1+l.skew)/2, (1-l.skew)/2)
	}
	return groups
}

// singles appends a group for each reliable square pattern, at each of the three corners and
// in each of the four rotations.
func (r *Reader) singles(groups []group, patterns []finder.Pattern) []group {
	for _, p := range patterns {
		if p.Quality < finder.Reliable || p.Round {
			continue
		}
		for axes, turn := p.Axes, 0; turn < 4; axes, turn = axes.Turned(), turn+1 {
			for corner := range 3 {
				g := group{quality: p.Quality, weakest: p.Quality}
				g.guess.Inverted, g.guess.Seen[corner], g.guess.Finders[corner] = p.Inverted, true, axes
				g.version = float64(r.attempts.grid.StatedVersion(&g.guess))
				g.stated = g.version > 0
				if g.stated {
					g.fitError = -1 // so that it goes before the rest
				}
				groups = append(groups, g)
			}
		}
	}
	return groups
}

// statedSingles is like singles, but keeps only the patterns with readable version information
// beside them.
func (r *Reader) statedSingles(groups []group, patterns []finder.Pattern) []group {
	return slices.DeleteFunc(r.singles(groups, patterns), func(g group) bool { return !g.stated })
}

// versions returns the range that the group could be.
func (g *group) versions() (first, last int) {
	// A single pattern locates the far side of a larger code too inaccurately, unless the
	// version is known and the alignment patterns can be followed.
	const largestFromSingle = 7
	if g.version == 0 {
		return symbol.MinVersion, largestFromSingle
	}
	if g.stated {
		return int(g.version), int(g.version)
	}
	slack := 0.9 + 0.07*g.version
	return max(int(math.Ceil(g.version-slack)), symbol.MinVersion), min(int(g.version+slack), symbol.MaxVersion)
}

// bestGroups returns at most count groups, the best first.
func bestGroups(groups []group, count int) []group {
	slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(a.fitError-3*a.quality, b.fitError-3*b.quality) })
	return groups[:min(count, len(groups))]
}
