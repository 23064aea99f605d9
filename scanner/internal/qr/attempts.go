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
	developer symbol.Developer
	decoder   symbol.Decoder

	greys, sharp, ink, known []float32
	unseen                   []int // the modules that are outside the picture
}

func (a *attempts) start(pyramid *luma.Pyramid, budget *vector.Budget) {
	a.budget = budget
	a.grid.Start(pyramid, budget)
}

func (a *attempts) prepare(version int) {
	layout := symbol.LayoutOf(version)
	a.developer.Start(layout)
	a.decoder.Start(layout, a.budget)
	modules := layout.Size * layout.Size
	for _, buffer := range [...]*[]float32{&a.greys, &a.sharp, &a.ink, &a.known} {
		*buffer = slices.Grow((*buffer)[:0], modules)[:modules]
	}
}

// quick reads a code that is flat and reasonably clear.
func (a *attempts) quick(guess *grid.Guess) (string, bool) {
	a.sampleFlat(guess, (*grid.Grid).Sample)
	return a.developQuickly()
}

func (a *attempts) sampleFlat(guess *grid.Guess, sample func(*grid.Grid, []float32)) {
	a.prepare(guess.Version)
	a.grid.Lay(guess, grid.Flat)
	a.grid.Align()
	a.sample(sample)
}

func (a *attempts) sample(sample func(*grid.Grid, []float32)) {
	sample(&a.grid, a.greys)
	a.unseen = a.grid.Unseen(a.unseen[:0])
}

// decode leaves the unseen modules in doubt, since an erasure costs half of what an error does.
func (a *attempts) decode() (string, bool) {
	for _, i := range a.unseen {
		a.ink[i] = 0
	}
	return a.decoder.Decode(a.ink)
}

func (a *attempts) developQuickly() (string, bool) {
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

// plans run from the commonest trouble to the rarest. The last trusts the
// finder patterns alone, for when everything else misleads.
var plans = [...]plan{
	{grid.Flat, (*grid.Grid).Lock, (*grid.Grid).Sample, false},
	{grid.Bent, (*grid.Grid).Lock, (*grid.Grid).Sample, false},
	{grid.Flat, (*grid.Grid).Align, (*grid.Grid).SampleBroadly, true},
	{grid.Creased, (*grid.Grid).Lock, (*grid.Grid).SampleBroadly, false},
	{grid.Flat, func(*grid.Grid) {}, (*grid.Grid).Sample, false},
}

// thorough tries each plan with each way of telling ink from ground.
// It starts no plan once the budget is down to reserve.
func (a *attempts) thorough(guess *grid.Guess, reserve vector.Budget) (string, bool) {
	a.prepare(guess.Version)
	for _, p := range plans {
		if *a.budget <= reserve {
			continue
		}
		placed := a.grid.Lay(guess, p.surface)
		if !placed {
			continue
		}
		p.refine(&a.grid)
		a.sample(p.sample)
		if p.balanced {
			symbol.Balance(a.greys)
		}
		if text, ok := a.develop(); ok {
			return text, true
		}
	}
	return "", false
}

func (a *attempts) develop() (string, bool) {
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
	a.developer.Sharpen(a.sharp, a.greys, sharpen)
	a.developer.Threshold(a.ink, a.sharp, radius)
	return a.decode()
}

func (a *attempts) equalise(rounds int) (string, bool) {
	for range rounds {
		if a.budget.Spent() {
			break
		}
		a.budget.Spend(25 * len(a.greys))
		a.decoder.Known(a.known)
		a.developer.Equalise(a.ink, a.greys, a.known)
		if text, ok := a.decode(); ok {
			return text, true
		}
	}
	return "", false
}
