package imager

import (
	"image"
	"math"
)

// clippedGrey is the grey from which white counts as clipped. Most YUV formats end at 235.
const clippedGrey = 234

// Quality measures the picture of a code.
type Quality struct {
	// Black and White are the greys of its modules.
	Black, White int
	// Clipped is the share of its light modules that are clipped.
	Clipped float64
	// Sharpness is 1 where neighbouring modules keep their full contrast, and 0 where they
	// have blurred together. It is measured in four directions: Sharpness is the lowest result
	// and Sharpest the highest. Motion blur leaves one direction sharp.
	Sharpness, Sharpest float64
}

// Smeared reports whether the code is blurred in one direction, as by a moving hand.
func (l Quality) Smeared() bool { return l.Sharpness < 0.6*l.Sharpest }

// Measure samples the part of code that is inside img.
func Measure(img *image.Gray, code *Code) Quality {
	const side = 32 // samples
	var (
		greys            histogram
		sum, sumOfSquare float64
		unlike           [4]float64
	)
	reach := image.Pt(int(code.Module)+2, int(code.Module)+2)
	inside := image.Rectangle{Min: img.Rect.Min.Add(reach), Max: img.Rect.Max.Sub(reach)}
	directions := [4][2]float64{{1, 0}, {math.Sqrt2 / 2, math.Sqrt2 / 2}, {0, 1}, {-math.Sqrt2 / 2, math.Sqrt2 / 2}}
	for i := range side * side {
		x, y := code.at(0.05+0.9*float64(i%side)/(side-1), 0.05+0.9*float64(i/side)/(side-1))
		if !image.Pt(int(x), int(y)).In(inside) {
			continue
		}
		grey := img.GrayAt(int(x), int(y)).Y
		greys.add(grey)
		sum, sumOfSquare = sum+float64(grey), sumOfSquare+float64(grey)*float64(grey)
		for d, to := range directions {
			gap := float64(grey) - float64(img.GrayAt(int(x+to[0]*code.Module), int(y+to[1]*code.Module)).Y)
			unlike[d] += gap * gap
		}
	}
	if greys.total == 0 {
		return Quality{}
	}
	n := float64(greys.total)
	// Unrelated samples differ by twice the variance.
	unrelated := 2 * max(sumOfSquare-sum*sum/n, n)
	return Quality{
		Black: greys.quantile(0.1), White: greys.quantile(0.9), Clipped: min(1, 2*greys.shareFrom(clippedGrey)),
		Sharpness: min(1, min(unlike[0], unlike[1], unlike[2], unlike[3])/unrelated),
		Sharpest:  min(1, max(unlike[0], unlike[1], unlike[2], unlike[3])/unrelated),
	}
}

// at returns the pixel at (u, v), which run from 0 to 1 across the code.
func (c *Code) at(u, v float64) (x, y float64) {
	for i, weight := range [4]float64{(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v} {
		x, y = x+weight*float64(c.Corners[i].X), y+weight*float64(c.Corners[i].Y)
	}
	return x, y
}

// Side returns the mean length of the code's sides, in pixels.
func (c *Code) Side() (side float64) {
	for i, corner := range c.Corners {
		edge := corner.Sub(c.Corners[(i+1)%4])
		side += math.Hypot(float64(edge.X), float64(edge.Y)) / 4
	}
	return side
}

// Bounds returns the upright rectangle around the code.
func (c *Code) Bounds() (bounds image.Rectangle) {
	for _, corner := range c.Corners {
		bounds = bounds.Union(image.Rectangle{Min: corner, Max: corner.Add(image.Pt(1, 1))})
	}
	return bounds
}

type histogram struct {
	counts [256]int
	total  int
}

func (h *histogram) add(grey uint8) {
	h.counts[grey]++
	h.total++
}

func (h *histogram) quantile(share float64) (grey int) {
	for below := h.counts[0]; float64(below) < share*float64(h.total); below += h.counts[grey] {
		grey++
	}
	return grey
}

func (h *histogram) shareFrom(grey int) float64 {
	count := 0
	for _, n := range h.counts[grey:] {
		count += n
	}
	return float64(count) / float64(h.total)
}
