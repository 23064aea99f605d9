package grid

import "fancash-kiosk/scanner/internal/qr/symbol"

// StatedVersion returns the version that is written beside the guess's top
// right or bottom left pattern, or 0 if none clearly is.
func (g *Grid) StatedVersion(guess *Guess) int {
	const (
		bits       = 18
		leastMatch = 0.85 // correlation
	)
	corner := 1
	if !guess.Seen[corner] {
		corner++
	}
	if !guess.Seen[corner] || g.budget.Spent() {
		return 0
	}
	g.budget.Spend(1000)
	// The bits are in the same places, about the pattern, in every version.
	var store [2 * bits]symbol.Mark
	var us, vs, greys [bits]float32
	marks, centre := symbol.VersionMarks(store[:0], symbol.MaxVersion), symbol.FinderCentres(symbol.MaxVersion)[corner]
	for i := range bits {
		m := marks[2*i+corner-1]
		us[i], vs[i] = float32(m.X-centre.X), float32(m.Y-centre.Y)
	}
	axes := guess.Finders[corner]
	g.pyramid.For(axes.Narrowest()).Points(greys[:], us[:], vs[:], axes)
	best, bestMatch := 0, leastMatch
	for version := symbol.FirstStatedVersion; version <= symbol.MaxVersion; version++ {
		var c correlation
		marks = symbol.VersionMarks(store[:0], version)
		for i, grey := range greys {
			c.add(float64(marks[2*i].Ink), float64(guess.sign()*grey))
		}
		if match := c.value(); match > bestMatch {
			best, bestMatch = version, match
		}
	}
	return best
}
