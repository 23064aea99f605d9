package imager

import (
	"image"
	"math"
	"slices"
)

// Brightness is metered on a grid of cells. The smallest code that can be read covers four.
const (
	columns, rows = 16, 9
	phoneCells    = 3

	// A code could hide in a cell whose mean is above overexposedGrey or below darkGrey.
	overexposedGrey, darkGrey = 205, 56
)

// cells holds the mean grey of each cell.
type cells [columns * rows]float64

// area is a set of cells.
type area [columns * rows]bool

func cellsOf(img *image.Gray) (c cells) {
	// A run of adjacent pixels costs no more than one pixel, because they share a cache line.
	const samples, run = 4, 4 // samples along a cell's side; pixels in a sample
	width, height := img.Rect.Dx(), img.Rect.Dy()
	if width < run {
		return c
	}
	for y := range rows * samples {
		row := img.Pix[(2*y+1)*height/(2*rows*samples)*img.Stride:][:width]
		for x := range columns * samples {
			p := row[(2*x+1)*(width-run)/(2*columns*samples):][:run]
			c[y/samples*columns+x/samples] += float64(int(p[0])+int(p[1])+int(p[2])+int(p[3])) / (samples * samples * run)
		}
	}
	return c
}

func areaOf(code *Code, frame image.Rectangle) (a area) {
	bounds := code.Bounds()
	for i := range a {
		a[i] = frame.Min.Add(image.Pt((2*(i%columns)+1)*frame.Dx()/(2*columns), (2*(i/columns)+1)*frame.Dy()/(2*rows))).In(bounds)
	}
	return a
}

func wholeFrame() (a area) {
	for i := range a {
		a[i] = true
	}
	return a
}

func (a *area) size() (n int) {
	for _, in := range a {
		if in {
			n++
		}
	}
	return n
}

// add adds other's cells, and returns how many were new.
func (a *area) add(other area) int {
	before := a.size()
	for i := range a {
		a[i] = a[i] || other[i]
	}
	return a.size() - before
}

// filled adds, in each row, the cells between the first and the last of the area. An
// overexposed screen looks the same as an overexposed counter, and only the phone's edges
// differ.
func (a area) filled() area {
	for row := range slices.Chunk(a[:], columns) {
		for first, last := slices.Index(row, true), columns-1; first >= 0 && last > first; last-- {
			row[last-1] = row[last-1] || row[last]
		}
	}
	return a
}

func (c *cells) countByBrightness(in *area) (overexposed, dark, lit int) {
	for i, grey := range c {
		switch {
		case !in[i]:
		case grey > overexposedGrey:
			overexposed++
		case grey < darkGrey:
			dark++
		default:
			lit++
		}
	}
	return overexposed, dark, lit
}

// isWhite reports whether nearly the whole frame is overexposed.
func (c *cells) isWhite() bool {
	all := wholeFrame()
	overexposed, _, _ := c.countByBrightness(&all)
	return overexposed > len(c)*9/10
}

func (c *cells) mean(in *area) float64 {
	sum := 0.0
	for i, grey := range c {
		if in[i] {
			sum += grey
		}
	}
	return sum / float64(max(in.size(), 1))
}

// changedSince returns the cells that differ from before by more than noise and flicker
// explain. times is the ratio of c's exposure to before's.
func (c *cells) changedSince(before *cells, times float64) (a area) {
	scale, share, least := 1.0, 0.25, 1.5
	if times != 1 {
		scale, share, least = c.scaleFrom(before, times), 0.6, 25
	}
	for i, grey := range c {
		expected := min(before[i]*scale, 255)
		// An overexposed cell's true brightness is unknown, so it may stay brighter than
		// expected.
		a[i] = math.Abs(grey-expected) > least+share*min(grey, expected) && !(times < 1 && before[i] > overexposedGrey && grey > expected)
	}
	return a
}

// movedFrom counts the cells that have changed by more than a hand's tremble or the focus changes them.
func (c *cells) movedFrom(before *cells) (moved int) {
	for i, grey := range c {
		if math.Abs(grey-before[i]) > 10+0.5*min(grey, before[i]) {
			moved++
		}
	}
	return moved
}

// scaleFrom returns the factor by which a change of exposure scaled the greys. With too few
// usable cells to measure, it estimates the factor.
func (c *cells) scaleFrom(before *cells, times float64) float64 {
	var scales []float64
	for i, was := range before {
		if was > 3 && was < overexposedGrey {
			scales = append(scales, c[i]/was)
		}
	}
	if len(scales) < len(c)/4 {
		return math.Pow(times, 0.7)
	}
	slices.Sort(scales)
	return scales[len(scales)/2]
}
