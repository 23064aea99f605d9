package grid

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/symbol"
)

// Evidence measures how well the picture supports the grid, as log odds against chance. It
// checks the modules that every code of this version has, except the finder patterns from
// which the grid was placed. Chance gives about 0 and seldom 6. The smallest code, seen
// clearly, gives 30.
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

// greysAt returns the grey at the middle of count modules, signed so that ink
// is the higher. The result is valid until the next call.
func (g *Grid) greysAt(count int, cell func(i int) symbol.Cell) []float32 {
	var xs, ys [symbol.MaxSize]float32
	g.budget.Spend(count * (2 + len(g.warp.anchors)/2))
	for i := range count {
		p := g.warp.at(middle(cell(i)))
		xs[i], ys[i] = float32(p.X), float32(p.Y)
	}
	g.patch = slices.Grow(g.patch[:0], count)[:count]
	g.plane.Points(g.patch, xs[:], ys[:], pixels)
	for i := range g.patch {
		g.patch[i] *= g.sign
	}
	return g.patch
}

// timingEvidence weighs one timing pattern. Mesh and knitwear alternate as a timing pattern
// does, but they do so on the lines beside it too, where a code has random data.
func (g *Grid) timingEvidence(down bool) float64 {
	const chance = 3 // the evidence that a line of data seldom passes
	evidence := logOdds(g.alternation(symbol.TimingLine, down))
	if evidence < chance {
		return evidence
	}
	beside := 0.0
	for _, offset := range [...]int{-4, -3, -2, 2, 3, 4} {
		correlation, n := g.alternation(symbol.TimingLine+offset, down)
		beside = max(beside, logOdds(math.Abs(correlation), n))
	}
	return max(0, evidence-4*max(0, beside-chance))
}

// alternation counts the steps along a row or a column that go the way of a timing pattern's.
// It returns a correlation, and the number of independent steps behind it.
func (g *Grid) alternation(line int, down bool) (correlation, n float64) {
	const first = 7 // a background module
	greys := g.greysAt(g.size-2*first, func(i int) symbol.Cell {
		if down {
			return symbol.Cell{X: line, Y: first + i}
		}
		return symbol.Cell{X: first + i, Y: line}
	})
	agreed, steps := 0, len(greys)-1
	for i := range steps {
		if (greys[i+1] > greys[i]) == (i%2 == 0) {
			agreed++
		}
	}
	// Neighbouring steps share a module, so they count as fewer.
	return 2*float64(agreed)/float64(steps) - 1, 0.6 * float64(steps)
}

func (g *Grid) formatEvidence() float64 {
	const choices = 64 // formats; the best of so many matches partly by chance
	cells := symbol.FormatCells(g.guess.Version)
	ink := [symbol.FormatModules]float32(g.greysAt(len(cells), func(i int) symbol.Cell { return cells[i] }))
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
	return logOdds(symbol.FormatMatch(&ink), symbol.FormatModules) - math.Log(choices)
}

func (g *Grid) marksEvidence(marks []symbol.Mark, at symbol.Cell) float64 {
	var c correlation
	for i, grey := range g.greysAt(len(marks), func(i int) symbol.Cell { return symbol.Cell{X: at.X + marks[i].X, Y: at.Y + marks[i].Y} }) {
		c.add(float64(marks[i].Ink), float64(grey))
	}
	return logOdds(c.value(), c.n)
}

// logOdds returns the log likelihood ratio of a correlation over n modules.
func logOdds(correlation, n float64) float64 {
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
