package symbol

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/vector"
)

// Binariser turns the greys of a symbol's modules into ink. The greys are
// signed so that ink is the higher. Its buffers serve the next symbol too.
type Binariser struct {
	size    int
	scratch [5][]float32
	// estimate is the ink, with a margin. pulls is two grids of that size in one slice, so
	// that one filter can read both.
	estimate, pulls []float32
}

// Start sizes the buffers.
func (d *Binariser) Start(layout *Layout) {
	d.size = layout.Size
	for i := range d.scratch {
		d.scratch[i] = resized(d.scratch[i], d.size*d.size)
	}
	padded := (d.size + 2*margin) * (d.size + 2*margin)
	d.estimate, d.pulls = resized(d.estimate, padded), resized(d.pulls, 2*padded)
}

func resized(s []float32, n int) []float32 { return slices.Grow(s[:0], n)[:n] }

// Threshold compares each module with those within radius of it. The threshold is halfway
// between the local ink level and the local background level. Unlike the mean, that is not
// biased toward the commoner colour.
func (d *Binariser) Threshold(ink, greys []float32, radius int) {
	mean, share, inked := d.scratch[0], d.scratch[1], d.scratch[2]
	d.average(mean, greys, radius+1)
	for i, grey := range greys {
		share[i] = float32(math.Float32bits(mean[i]-grey) >> 31) // 1 if grey is the higher, with no branch
		inked[i] = share[i] * grey
	}
	d.average(share, share, radius)
	d.average(inked, inked, radius)
	local := d.scratch[3]
	d.average(local, greys, radius)

	// Mix in this much of the wider mean, so that a neighbourhood of one colour has a level
	// for the other.
	const borrowed = 0.02
	var contrast float32
	for i, grey := range greys {
		high := (inked[i] + borrowed*mean[i]) / (share[i] + borrowed)
		low := (local[i] - inked[i] + borrowed*mean[i]) / (1 - share[i] + borrowed)
		ink[i], local[i] = grey-(high+low)/2, magnitude(high-low)/2
		contrast += local[i]
	}
	// Where glare has left far less contrast than elsewhere, the ink stays in doubt.
	floor := 0.15*contrast/float32(len(greys)) + 1e-3
	for i := range ink {
		ink[i] /= 0.85*local[i] + floor
	}
}

// average sets out to the mean of in over squares, cut short at the symbol's edge. They may be the same slice.
func (d *Binariser) average(out, in []float32, radius int) {
	const widest = 5
	size, across := d.size, d.scratch[4]
	var store [2*widest + 1]vector.Tap
	even := func(first, count, step int) []vector.Tap {
		for i := range count {
			store[i] = vector.Tap{Offset: int32((first + i) * step), Weight: 1 / float32(count)}
		}
		return store[:count]
	}
	// Filter all rows as one long row, and then correct the ends of each.
	vector.Filter(across[radius:len(in)-radius], in, radius, even(-radius, 2*radius+1, 1))
	for first := 0; first < len(in); first += size {
		var left, right float32
		for i, last := 0, first+size-1; i < 2*radius; i++ {
			left, right = left+in[first+i], right+in[last-i]
			if i >= radius {
				across[first+i-radius], across[last-i+radius] = left/float32(i+1), right/float32(i+1)
			}
		}
	}
	vector.Filter(out[radius*size:(size-radius)*size], across, radius*size, even(-radius, 2*radius+1, size))
	for y := range radius {
		vector.Filter(out[y*size:][:size], across, 0, even(0, y+radius+1, size))
		vector.Filter(out[(size-1-y)*size:][:size], across, (size-1)*size, even(0, y+radius+1, -size))
	}
}

// Sharpen sets out to greys less the part that each module's four neighbours
// would have spilled into it. Amount 1 undoes a blur of about 0.4 modules.
func (d *Binariser) Sharpen(out, greys []float32, amount float32) {
	size, last := d.size, d.size-1
	spill := -amount / 4
	vector.Filter(out[size:last*size], greys, size, []vector.Tap{
		{Offset: 0, Weight: 1 + amount}, {Offset: -1, Weight: spill}, {Offset: 1, Weight: spill},
		{Offset: int32(-size), Weight: spill}, {Offset: int32(size), Weight: spill},
	})
	for i := range size {
		for _, c := range [4]Cell{{i, 0}, {i, last}, {0, i}, {last, i}} {
			row := greys[c.Y*size:]
			around := row[max(c.X-1, 0)] + row[min(c.X+1, last)] + greys[max(c.Y-1, 0)*size+c.X] + greys[min(c.Y+1, last)*size+c.X]
			out[c.Y*size+c.X] = (1+amount)*row[c.X] + spill*around
		}
	}
}

// Balance applies a tone curve that moves the median grey to the middle of the range. Half of
// a symbol is ink, so this undoes most of the clipping of an overexposed screen, on which a
// lone dark module is nearly white.
func Balance(greys []float32) {
	const levels, outliers = 256, 50 // one grey in 50, at each end, is ignored
	var histogram [2 * levels]int
	for _, grey := range greys {
		histogram[int(grey+levels)]++
	}
	rank := func(n int) float32 {
		level := 0
		for ; n >= histogram[level]; level++ {
			n -= histogram[level]
		}
		return float32(level-levels) + 0.5
	}
	low, high := rank(len(greys)/outliers)-1, rank(len(greys)-1-len(greys)/outliers)+1
	median := min(max((rank(len(greys)/2)-low)/(high-low), 0.15), 0.85)
	for i, grey := range greys {
		x := (clamp(2*(grey-low)/(high-low)-1) + 1) / 2
		greys[i] = (levels - 1) * x * (1 - median) / (x*(1-median) + (1-x)*median)
	}
}
