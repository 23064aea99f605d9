package grid

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/symbol"
	"fancash-kiosk/scanner/internal/qr/vector"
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

// sign makes ink the higher grey.
func (g *Guess) sign() float32 {
	if g.Inverted {
		return 1
	}
	return -1
}

// finderScale returns the factor that reconciles the patterns' measured sizes
// with the distance between them. Blur and bloom bias all three alike.
func (g *Guess) finderScale() float64 {
	const mostBias = 0.1
	sum, links := 0.0, 0.0
	for _, pair := range [3][2]int{{0, 1}, {0, 2}, {1, 2}} {
		if a, b := pair[0], pair[1]; g.Seen[a] && g.Seen[b] && links < 2 {
			there, back := g.Finders[a].Modules(g.Finders[b].Origin), g.Finders[b].Modules(g.Finders[a].Origin)
			sum, links = sum+math.Sqrt(there.MaxNorm()*back.MaxNorm()), links+1
		}
	}
	if links == 0 {
		return 1
	}
	centres := symbol.FinderCentres(g.Version)
	return min(max(sum/links/float64(centres[1].X-centres[0].X), 1-mostBias), 1+mostBias)
}

// Surface is what a code is assumed to be printed on.
type Surface int

const (
	// Flat is a screen or a card, through a lens that may distort.
	Flat Surface = iota
	// Bent is a bottle or a bag.
	Bent
	// Creased is paper that has been folded or crumpled.
	Creased
)

// Grid is the modules of one guess. Its buffers serve the next guess too.
type Grid struct {
	pyramid *luma.Pyramid
	budget  *vector.Budget
	guess   Guess
	surface Surface
	size    int
	plane   *luma.Plane
	sign    float32 // makes ink the higher value
	warp    warp

	patch   []float32
	sites   []site
	matches matches
	// xs and ys hold the pixel position of each module in every meshPitch-th row.
	xs, ys []float32
}

// Start prepares the grid for a new picture.
func (g *Grid) Start(pyramid *luma.Pyramid, budget *vector.Budget) {
	g.pyramid, g.budget = pyramid, budget
}

// Place positions the grid from the guess's finder patterns alone. It reports false if no view
// of a square could put the patterns where they are.
func (g *Grid) Place(guess *Guess, surface Surface) bool {
	const (
		reach       = 2.5  // modules from a pattern's centre to where its outline was measured
		cornerNoise = 0.08 // modules
	)
	g.budget.Spend(1000)
	g.guess, g.size, g.sign = *guess, symbol.Size(guess.Version), guess.sign()
	scale := 1.0
	if surface == Flat {
		scale = guess.finderScale()
	}
	var store [12]geom.Match
	matches, narrowest := store[:0], 0.0
	for i, centre := range symbol.FinderCentres(guess.Version) {
		if !guess.Seen[i] {
			continue
		}
		for _, corner := range [4]geom.Point{{X: -reach, Y: -reach}, {X: reach, Y: -reach}, {X: reach, Y: reach}, {X: -reach, Y: reach}} {
			matches = append(matches, geom.Match{Module: middle(centre).Add(corner), Pixel: guess.Finders[i].At(corner.Mul(scale))})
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
	switch surface {
	case Flat:
		g.warp.reset(pose, newKernel(0.12*size, 2*size), newKernel(0.03, 12))
	case Bent:
		g.warp.reset(pose, newKernel(0.15*size, 1.2*size), newKernel(0.35, 10))
	case Creased:
		g.warp.reset(pose, newKernel(0.08*size, 1.2*size), newKernel(0.5, 6))
	}
	g.surface = surface
	for _, match := range matches {
		g.warp.addAnchor(match, cornerNoise)
	}
	outline := g.Outline()
	return outline.Contains(g.warp.at(geom.Pt(size/2, size/2)))
}

// Outline returns the code's corners, from its top left.
func (g *Grid) Outline() geom.Quad {
	size := float64(g.size)
	return geom.Quad{g.warp.at(geom.Pt(0, 0)), g.warp.at(geom.Pt(size, 0)), g.warp.at(geom.Pt(size, size)), g.warp.at(geom.Pt(0, size))}
}

// Sample fills greys with the grey at every module's centre, signed so that ink is the higher.
func (g *Grid) Sample(greys []float32) { g.sample(greys, geom.Point{}) }

// SampleBroadly averages over most of each module, which is slower and
// blurs a little, but quiets noise and speckle.
func (g *Grid) SampleBroadly(greys []float32) {
	const r = 0.22
	g.sample(greys, geom.Pt(-r, -r), geom.Pt(r, -r), geom.Pt(-r, r), geom.Pt(r, r))
}

// meshPitch is the distance, in modules, between the nodes at which the warp is computed.
// Between nodes it is interpolated linearly. Every code's size is one more than a multiple of
// meshPitch.
const meshPitch = 4

// computeMesh fills xs and ys.
func (g *Grid) computeMesh() {
	across := g.size/meshPitch + 2
	g.budget.Spend(across * across * len(g.warp.anchors) / 2)
	g.xs, g.ys = g.xs[:0], g.ys[:0]
	for y := range across {
		from := g.warp.at(middle(symbol.Cell{Y: y * meshPitch}))
		for x := 1; x < across; x++ {
			to := g.warp.at(middle(symbol.Cell{X: x * meshPitch, Y: y * meshPitch}))
			for i := range meshPitch {
				p := from.Add(to.Sub(from).Mul(float64(i) / meshPitch))
				g.xs, g.ys = append(g.xs, float32(p.X)), append(g.ys, float32(p.Y))
			}
			from = to
		}
	}
}

// row fills xs and ys with the pixels of row y's modules, each moved by less than a module.
func (g *Grid) row(xs, ys []float32, y int, offset geom.Point) {
	stride := (g.size/meshPitch + 1) * meshPitch
	right, down := float32(offset.X), (float32(y%meshPitch)+float32(offset.Y))/meshPitch
	taps := [4]vector.Tap{
		{Offset: 0, Weight: (1 - right) * (1 - down)}, {Offset: 1, Weight: right * (1 - down)},
		{Offset: int32(stride), Weight: (1 - right) * down}, {Offset: int32(stride + 1), Weight: right * down},
	}
	vector.Filter(xs, g.xs, y/meshPitch*stride, taps[:])
	vector.Filter(ys, g.ys, y/meshPitch*stride, taps[:])
}

func (g *Grid) sample(greys []float32, offsets ...geom.Point) {
	var xs, ys [symbol.MaxSize]float32
	var samples [4 * symbol.MaxSize]float32
	var taps [4]vector.Tap
	g.budget.Spend(len(greys) * len(offsets))
	g.computeMesh()
	for y := range g.size {
		for i, offset := range offsets {
			g.row(xs[:g.size], ys[:g.size], y, offset)
			g.plane.Points(samples[i*g.size:][:g.size], xs[:], ys[:], pixels)
			taps[i] = vector.Tap{Offset: int32(i * g.size), Weight: g.sign / float32(len(offsets))}
		}
		vector.Filter(greys[y*g.size:][:g.size], samples[:], 0, taps[:len(offsets)])
	}
}

// Outside appends the index of each module of the last sample that lies outside the picture.
func (g *Grid) Outside(indices []int) []int {
	outline := g.Outline()
	if !slices.ContainsFunc(outline[:], func(corner geom.Point) bool { return !g.plane.Contains(corner) }) {
		return indices
	}
	var xs, ys [symbol.MaxSize]float32
	for y := range g.size {
		g.row(xs[:g.size], ys[:g.size], y, geom.Point{})
		for x := range g.size {
			if !g.plane.Contains(geom.Pt(float64(xs[x]), float64(ys[x]))) {
				indices = append(indices, y*g.size+x)
			}
		}
	}
	return indices
}

// pixels are the picture's own axes.
var pixels = geom.Axes{U: geom.Pt(1, 0), V: geom.Pt(0, 1)}

// samplePatch returns a square of side*side greys around the axes' origin, with perModule
// samples for each module. The greys are not multiplied by g.sign.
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

// orderSites sorts the sites by distance from the finder patterns that were seen, so that each
// site is predicted from nearby anchors.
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

// spendOnAnchor charges the budget for predicting one site and anchoring it.
func (g *Grid) spendOnAnchor() {
	n := len(g.warp.anchors)
	g.budget.Spend(4*n + n*n/3)
}

func middle(c symbol.Cell) geom.Point { return geom.Pt(float64(c.X)+0.5, float64(c.Y)+0.5) }
