package qr

import (
	"slices"

	"fancash-kiosk/scanner/internal/qr/grid"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/symbol"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// attempts reads the code that a guess describes.
type attempts struct {
	budget    *vector.Budget
	grid      grid.Grid
	binariser symbol.Binariser
	decoder   symbol.Decoder

	greys, sharp, ink, known []float32
	outside                  []int // the modules that are outside the picture
}

func (a *attempts) start(pyramid *luma.Pyramid, budget *vector.Budget) {
	a.budget = budget
	a.grid.Start(pyramid, budget)
}

func (a *attempts) prepare(version int) {
	layout := symbol.LayoutOf(version)
	a.binariser.Start(layout)
	a.decoder.Start(layout, a.budget)
	modules := layout.Size * layout.Size
	for _, buffer := range [...]*[]float32{&a.greys, &a.sharp, &a.ink, &a.known} {
		*buffer = slices.Grow((*buffer)[:0], modules)[:modules]
	}
}

// quick reads a code that is flat and reasonably clear.
func (a *attempts) quick(guess *grid.Guess) (string, bool) {
	a.sampleFlat(guess, (*grid.Grid).Sample)
	return a.binariseQuickly()
}

func (a *attempts) sampleFlat(guess *grid.Guess, sample func(*grid.Grid, []float32)) {
	a.prepare(guess.Version)
	a.grid.Place(guess, grid.Flat)
	a.grid.Align()
	a.sample(sample)
}

func (a *attempts) sample(sample func(*grid.Grid, []float32)) {
	sample(&a.grid, a.greys)
	a.outside = a.grid.Outside(a.outside[:0])
}

// decode marks the modules outside the picture as unknown, and decodes. In Reed-Solomon, an
// erasure costs half as much as an error.
func (a *attempts) decode() (string, bool) {
	for _, i := range a.outside {
		a.ink[i] = 0
	}
	return a.decoder.Decode(a.ink)
}

func (a *attempts) binariseQuickly() (string, bool) {
	if text, ok := a.threshold(0.5, 3); ok {
		return text, true
	}
	return a.equalise(2)
}

// plan is one way to place the grid and read the greys on it.
type plan struct {
	surface  grid.Surface
	refine   func(*grid.Grid)
	sample   func(*grid.Grid, []float32)
	balanced bool
}

// plans are ordered from the commonest fault to the rarest. The last uses only the finder
// patterns, in case every refinement misplaces the grid.
var plans = [...]plan{
	{grid.Flat, (*grid.Grid).LockToEdges, (*grid.Grid).Sample, false},
	{grid.Bent, (*grid.Grid).LockToEdges, (*grid.Grid).Sample, false},
	{grid.Flat, (*grid.Grid).Align, (*grid.Grid).SampleBroadly, true},
	{grid.Creased, (*grid.Grid).LockToEdges, (*grid.Grid).SampleBroadly, false},
	{grid.Flat, func(*grid.Grid) {}, (*grid.Grid).Sample, false},
}

// thorough tries each plan with each way of binarising. It starts no plan once the budget is
// down to reserve.
func (a *attempts) thorough(guess *grid.Guess, reserve vector.Budget) (string, bool) {
	a.prepare(guess.Version)
	for _, p := range plans {
		if *a.budget <= reserve {
			continue
		}
		placed := a.grid.Place(guess, p.surface)
		if !placed {
			continue
		}
		p.refine(&a.grid)
		a.sample(p.sample)
		if p.balanced {
			symbol.Balance(a.greys)
		}
		if text, ok := a.binariseThoroughly(); ok {
			return text, true
		}
	}
	return "", false
}

func (a *attempts) binariseThoroughly() (string, bool) {
	for _, way := range [...]struct {
		sharpen float32
		radius  int
	}{{0, 4}, {0.5, 1}, {2, 3}} {
		if text, ok := a.threshold(way.sharpen, way.radius); ok {
			return text, true
		}
	}
	return a.equalise(4)
}

func (a *attempts) threshold(sharpen float32, radius int) (string, bool) {
	if a.budget.Spent() {
		return "", false
	}
	a.budget.Spend(5 * len(a.greys))
	a.binariser.Sharpen(a.sharp, a.greys, sharpen)
	a.binariser.Threshold(a.ink, a.sharp, radius)
	return a.decode()
}

func (a *attempts) equalise(rounds int) (string, bool) {
	for range rounds {
		if a.budget.Spent() {
			break
		}
		a.budget.Spend(25 * len(a.greys))
		a.decoder.FillKnown(a.known)
		a.binariser.Equalise(a.ink, a.greys, a.known)
		if text, ok := a.decode(); ok {
			return text, true
		}
	}
	return "", false
}
