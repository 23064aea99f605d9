package grid

import (
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/symbol"
	"fancash-kiosk/scanner/internal/qr/work"
)

// Guess is a claim that certain finder patterns belong to one code of a certain version.
type Guess struct {
	// Finders are the top left, top right and bottom left patterns, each with
	// U along the code's rows. Only those that are Seen mean anything.
	Finders  [3]geom.Axes
	Seen     [3]bool
	Inverted bool
	Version  int
}

// Surface is what a code is assumed to be printed on.
type Surface int

const (
	// Flat is a screen or a card, through a lens that may distort.
	Flat Surface = iota
	// Bent is a bottle, a bag or creased paper.
	Bent
)

// Grid is the modules of one guess. Its buffers serve the next guess too.
type Grid struct {
	pyramid *luma.Pyramid
	budget  *work.Budget
	guess   Guess
	size    int
	plane   *luma.Plane
	sign    float32 // makes ink the higher value
	warp    warp

	patch []float32
	sites []site
	nodes []geom.Point
}

// Start turns to a new picture.
func (g *Grid) Start(pyramid *luma.Pyramid, budget *work.Budget) {
	g.pyramid, g.budget = pyramid, budget
}

// Lay places the grid by the guess's finder patterns alone. It reports false
// if no view of a square could put them where they are.
func (g *Grid) Lay(guess *Guess, surface Surface) bool {
	const (
		reach       = 2.5  // modules from a pattern's centre to where its outline was measured
		cornerNoise = 0.08 // modules
	)
	g.budget.Spend(1000)
	g.guess, g.size, g.sign = *guess, symbol.Size(guess.Version), -1
	if guess.Inverted {
		g.sign = 1
	}
	var store [12]geom.Match
	matches, narrowest := store[:0], 0.0
	for i, centre := range symbol.FinderCentres(guess.Version) {
		if !guess.Seen[i] {
			continue
		}
		for _, corner := range [4]geom.Point{{X: -reach, Y: -reach}, {X: reach, Y: -reach}, {X: reach, Y: reach}, {X: -reach, Y: reach}} {
			matches = append(matches, geom.Match{Module: middle(centre).Add(corner), Pixel: guess.Finders[i].At(corner)})
		}
		if module := guess.Finders[i].Narrowest(); narrowest == 0 || module < narrowest {
			narrowest = module
		}
	}
	pose, ok := geom.FitHomography(matches)
	if !ok {
		return false
	}
	g.plane = g.pyramid.For(narrowest)

	size := float64(g.size)
	if surface == Flat {
		g.warp.reset(pose, newBend(0.12*size, 2*size), newBend(0.03, 12))
	} else {
		g.warp.reset(pose, newBend(0.15*size, 1.2*size), newBend(0.35, 10))
	}
	for _, match := range matches {
		g.warp.pin(match, cornerNoise)
	}
	outline := g.Outline()
	return outline.Contains(g.warp.at(geom.Pt(size/2, size/2)))
}

// Outline returns the code's corners, from its top left.
func (g *Grid) Outline() geom.Quad {
	size := float64(g.size)
	return geom.Quad{g.warp.at(geom.Pt(0, 0)), g.warp.at(geom.Pt(size, 0)), g.warp.at(geom.Pt(size, size)), g.warp.at(geom.Pt(0, size))}
}

// Sample fills greys with every module's grey, signed so that ink is the higher.
func (g *Grid) Sample(greys []float32) {
	// The warp is worked out at nodes this many modules apart, and is as good
	// as straight between them. Every size is one more than a multiple of it.
	const pitch = 4
	across := g.size/pitch + 2
	g.nodes = g.nodes[:0]
	for i := range across * across {
		g.nodes = append(g.nodes, g.warp.at(middle(symbol.Cell{X: i % across * pitch, Y: i / across * pitch})))
	}
	g.budget.Spend(2*len(greys) + len(g.nodes)*len(g.warp.anchors)/2)
	for y := range g.size {
		upper, lower, down := g.nodes[y/pitch*across:], g.nodes[(y/pitch+1)*across:], float64(y%pitch)/pitch
		node := func(i int) geom.Point { return upper[i].Add(lower[i].Sub(upper[i]).Mul(down)) }
		row := greys[y*g.size:][:g.size]
		for x := 0; x < g.size; x += pitch {
			from := node(x / pitch)
			g.plane.Line(row[x:min(x+pitch, g.size)], from, node(x/pitch+1).Sub(from).Mul(1.0/pitch))
		}
		for x := range row {
			row[x] *= g.sign
		}
	}
}

// samplePatch returns side by side unsigned greys about the axes' origin, perModule to a module.
func (g *Grid) samplePatch(axes geom.Axes, side int, perModule float64) []float32 {
	g.budget.Spend(side * side)
	g.patch = slices.Grow(g.patch[:0], side*side)[:side*side]
	first := -float64(side-1) / 2 / perModule
	for y := range side {
		g.plane.Line(g.patch[y*side:][:side], axes.At(geom.Pt(first, first+float64(y)/perModule)), axes.U.Mul(1/perModule))
	}
	return g.patch
}

// site is a place at which the grid can be checked against the picture.
type site struct {
	at       geom.Point
	marks    []symbol.Mark // the pattern that is there, if any
	distance float64       // to the nearest finder pattern that was seen
}

// orderSites puts first those nearest to what is known, so that each is
// predicted from close by.
func (g *Grid) orderSites() {
	for i := range g.sites {
		s := &g.sites[i]
		s.distance = float64(2 * g.size)
		for k, centre := range symbol.FinderCentres(g.guess.Version) {
			if g.guess.Seen[k] {
				s.distance = min(s.distance, s.at.Sub(middle(centre)).Len())
			}
		}
	}
	slices.SortStableFunc(g.sites, func(a, b site) int { return int(16 * (a.distance - b.distance)) })
}

// spendOnAnchor charges for predicting a site and pinning it.
func (g *Grid) spendOnAnchor() bool {
	n := len(g.warp.anchors)
	return g.budget.Spend(4*n + n*n/3)
}

func middle(c symbol.Cell) geom.Point { return geom.Pt(float64(c.X)+0.5, float64(c.Y)+0.5) }
