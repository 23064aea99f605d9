package symbol

import "slices"

// Developer turns the greys of a symbol's modules into ink. The greys are
// signed so that ink is the higher. Its buffers serve the next symbol too.
type Developer struct {
	size    int
	scratch [5][]float32
	padded  [2][]float32
}

// Start sizes the buffers.
func (d *Developer) Start(layout *Layout) {
	d.size = layout.Size
	for i := range d.scratch {
		d.scratch[i] = resized(d.scratch[i], d.size*d.size)
	}
	for i := range d.padded {
		d.padded[i] = resized(d.padded[i], (d.size+2*margin)*(d.size+2*margin))
	}
}

func resized(s []float32, n int) []float32 { return slices.Grow(s[:0], n)[:n] }

// Threshold compares each module with those within radius of it. It takes the
// level halfway between the neighbourhood's ink and its ground, which, unlike
// the mean, does not lean toward whichever there is more of.
func (d *Developer) Threshold(ink, greys []float32, radius int) {
	mean, share, inked := d.scratch[0], d.scratch[1], d.scratch[2]
	d.average(mean, greys, radius+1)
	for i, grey := range greys {
		share[i] = 0
		if grey > mean[i] {
			share[i] = 1
		}
		inked[i] = share[i] * grey
	}
	d.average(share, share, radius)
	d.average(inked, inked, radius)
	local := d.scratch[3]
	d.average(local, greys, radius)

	// A neighbourhood of one colour borrows this much of the wider mean for the other.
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
func (d *Developer) average(out, in []float32, radius int) {
	averageColumnsTransposed(d.scratch[4], in, d.size, radius)
	averageColumnsTransposed(out, d.scratch[4], d.size, radius)
}

func averageColumnsTransposed(out, in []float32, size, radius int) {
	var store [17 + 4*MaxVersion]float32
	sums, rows := store[:size], 0
	for y := -radius; y < size; y++ {
		if enters := y + radius; enters < size {
			for x, v := range in[enters*size:][:size] {
				sums[x] += v
			}
			rows++
		}
		if leaves := y - radius - 1; leaves >= 0 {
			for x, v := range in[leaves*size:][:size] {
				sums[x] -= v
			}
			rows--
		}
		if y >= 0 {
			scale := 1 / float32(rows)
			for x, sum := range sums {
				out[x*size+y] = sum * scale
			}
		}
	}
}

// Sharpen sets out to greys less the part that each module's four neighbours
// would have spilled into it. Amount 1 undoes a blur of about 0.4 modules.
func (d *Developer) Sharpen(out, greys []float32, amount float32) {
	last := d.size - 1
	for y := range d.size {
		row, above, below := greys[y*d.size:], greys[max(y-1, 0)*d.size:], greys[min(y+1, last)*d.size:]
		for x := range d.size {
			around := (row[max(x-1, 0)] + row[min(x+1, last)] + above[x] + below[x]) / 4
			out[y*d.size+x] = row[x] + amount*(row[x]-around)
		}
	}
}

// Balance bends the scale of greys so that their median is halfway along it.
// Half of a symbol is ink, so this undoes most of what clipping did to an
// overexposed screen, on which a lone dark module is nearly white.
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
