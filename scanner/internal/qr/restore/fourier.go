package restore

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/vector"
)

// field is a square of complex numbers, whose side is a power of two.
type field struct {
	side int
	// values holds every real part, row by row, and then every imaginary one.
	values, spare []float32
}

func (f *field) resize(side int) {
	f.side = side
	f.values = slices.Grow(f.values[:0], 2*side*side)[:2*side*side]
	f.spare = slices.Grow(f.spare[:0], 2*side*side)[:2*side*side]
}

func (f *field) parts() (re, im []float32) { return f.values[:f.side*f.side], f.values[f.side*f.side:] }

// The directions of a transform.
const forward, backward = -1, 1

// transform is the discrete Fourier transform, unscaled. It leaves the square
// transposed, which the way back undoes.
func (f *field) transform(direction float64) {
	f.transformColumns(direction)
	const tile = 16
	for part := 0; part < len(f.values); part += f.side * f.side {
		in, out := f.values[part:], f.spare[part:]
		for top := 0; top < f.side; top += tile {
			for left := 0; left < f.side; left += tile {
				for x := left; x < left+tile; x++ {
					row, column := (*[tile]float32)(out[x*f.side+top:]), in[top*f.side+x:]
					for y := range row {
						row[y] = column[y*f.side]
					}
				}
			}
		}
	}
	f.values, f.spare = f.spare, f.values
	f.transformColumns(direction)
}

// transformColumns is Stockham's algorithm on every column at once, so that
// each of its steps is a weighted sum of whole rows.
func (f *field) transformColumns(direction float64) {
	const mostRadix = 4
	imaginary := f.side * f.side
	for length, run := f.side, f.side; length > 1; {
		radix := min(mostRadix, length)
		parts := length / radix
		for part := range parts {
			for k := range radix {
				var reStore, imStore [2 * mostRadix]vector.Tap
				re, im := reStore[:0], imStore[:0]
				for j := range radix {
					from := (part + j*parts) * run
					sin, cos := math.Sincos(direction * 2 * math.Pi * float64(k*(part+j*parts)) / float64(length))
					re = withTap(withTap(re, from, cos), imaginary+from, -sin)
					im = withTap(withTap(im, from, sin), imaginary+from, cos)
				}
				to := (radix*part + k) * run
				vector.Filter(f.spare[to:][:run], f.values, 0, re)
				vector.Filter(f.spare[imaginary+to:][:run], f.values, 0, im)
			}
		}
		f.values, f.spare, length, run = f.spare, f.values, parts, run*radix
	}
}

func withTap(taps []vector.Tap, offset int, weight float64) []vector.Tap {
	if math.Abs(weight) < 1e-9 {
		return taps
	}
	return append(taps, vector.Tap{Offset: int32(offset), Weight: float32(weight)})
}

// frequency returns the cycles a pixel at an index of the transform.
func (f *field) frequency(index int) float64 {
	return float64((index+f.side/2)&(f.side-1)-f.side/2) / float64(f.side)
}
