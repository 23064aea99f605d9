package grid

import (
	"math"

	"fancash-kiosk/scanner/internal/qr/symbol"
)

// Evidence says how well the picture bears the grid out, as the logarithm of
// the odds against chance. It looks at the modules that every code of this
// version has, other than the finder patterns from which the grid was laid.
// Chance gives about 0 and seldom 6; the smallest code, seen clearly, gives 30.
func (g *Grid) Evidence() float64 {
	evidence := g.timingEvidence(false) + g.timingEvidence(true) + g.formatEvidence()

	var store [36]symbol.Mark
	evidence += g.marksEvidence(symbol.VersionMarks(store[:0], g.guess.Version), symbol.Cell{})
	for i, centre := range symbol.FinderCentres(g.guess.Version) {
		if !g.guess.Seen[i] {
			// Its modules are far from independent, so each counts for less.
			evidence += g.marksEvidence(symbol.Finder, centre) / 3
		}
	}
	return evidence
}

func (g *Grid) grey(c symbol.Cell) float64 {
	g.budget.Spend(2 + len(g.warp.anchors)/2)
	return float64(g.sign * g.plane.At(g.warp.at(middle(c))))
}

// timingEvidence counts the steps along a timing pattern that go the right way.
func (g *Grid) timingEvidence(down bool) float64 {
	var before float64
	agreed, steps := 0, 0
	for i := 7; i < g.size-7; i++ {
		cell := symbol.Cell{X: i, Y: symbol.TimingLine}
		if down {
			cell.X, cell.Y = cell.Y, cell.X
		}
		grey := g.grey(cell)
		if i > 7 {
			steps++
			if (grey > before) == (i%2 == 0) {
				agreed++
			}
		}
		before = grey
	}
	// Neighbouring steps share a module, so they count as fewer.
	return odds(2*float64(agreed)/float64(steps)-1, 0.6*float64(steps))
}

func (g *Grid) formatEvidence() float64 {
	const choices = 64 // of format, the best of which matches something by chance
	var ink [symbol.FormatModules]float32
	for i, cell := range symbol.FormatCells(g.guess.Version) {
		ink[i] = float32(g.grey(cell))
	}
	// Each run of modules lies beside one finder pattern, and has its own light.
	for _, run := range [3][]float32{ink[:15], ink[15:23], ink[23:]} {
		low, high := run[0], run[0]
		for _, grey := range run {
			low, high = min(low, grey), max(high, grey)
		}
		for i := range run {
			run[i] -= (low + high) / 2
		}
	}
	g.budget.Spend(400)
	return odds(symbol.FormatMatch(&ink), symbol.FormatModules) - math.Log(choices)
}

func (g *Grid) marksEvidence(marks []symbol.Mark, at symbol.Cell) float64 {
	var c correlation
	for _, m := range marks {
		c.add(float64(m.Ink), g.grey(symbol.Cell{X: at.X + m.X, Y: at.Y + m.Y}))
	}
	return odds(c.value(), c.n)
}

// odds returns the log likelihood ratio of a correlation over n modules.
func odds(correlation, n float64) float64 {
	const best = 0.92 // no match is trusted further than this
	c := min(max(correlation, 0), best)
	return -n / 2 * math.Log(1-c*c)
}

// correlation is Pearson's, between known ink of 1 or -1 and the greys seen.
type correlation struct{ n, ink, grey, product, square float64 }

func (c *correlation) add(ink, grey float64) {
	c.n++
	c.ink += ink
	c.grey += grey
	c.product += ink * grey
	c.square += grey * grey
}

func (c *correlation) value() float64 {
	spread := (c.n*c.n - c.ink*c.ink) * (c.n*c.square - c.grey*c.grey)
	if spread < 1 {
		return 0
	}
	return (c.n*c.product - c.ink*c.grey) / math.Sqrt(spread)
}
