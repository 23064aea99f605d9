package phone

import (
	"image"
	"math"
	"math/rand/v2"
)

// canvas is the light that reaches the sensor, in grey levels, row by row.
// It may exceed 255: clipping after the blur is what makes a screen bloom.
type canvas []float32

// background paints what is behind the phone: a wall, boxes and their labels.
func background(seed uint64) canvas {
	const boxes, softness = 70, 1.2
	rng := rand.New(rand.NewPCG(seed, streamCounter))
	c := make(canvas, Width*Height)
	wall, slope := between(rng, 70, 130), between(rng, -0.06, 0.06)
	for y := range Height {
		c.fill(image.Rect(0, y, Width, y+1), wall+slope*float64(y))
	}
	for range boxes {
		box := image.Rect(0, 0, 20+rng.IntN(170), 20+rng.IntN(110)).Add(image.Pt(rng.IntN(Width), rng.IntN(Height)))
		c.fill(box, between(rng, 15, 200))
		switch rng.IntN(3) {
		case 0:
			c.fill(box.Inset(2+rng.IntN(6)), between(rng, 15, 200))
		case 1:
			c.barcode(box.Inset(6), rng)
		}
	}
	c.blur(softness)
	return c
}

//go:norace
func (c canvas) fill(r image.Rectangle, grey float64) {
	r = r.Intersect(image.Rect(0, 0, Width, Height))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			c[y*Width+x] = float32(grey)
		}
	}
}

// barcode paints stripes, which along one row often pass for a finder pattern.
func (c canvas) barcode(r image.Rectangle, rng *rand.Rand) {
	ink := between(rng, 10, 220)
	for x := r.Min.X; x < r.Max.X; x += 2 + rng.IntN(6) {
		bar := 2 + rng.IntN(7)
		c.fill(image.Rect(x, r.Min.Y, x+bar, r.Max.Y).Intersect(r), ink)
		x += bar
	}
}

// tap is one term of a convolution.
type tap struct {
	dx, dy int
	weight float32
}

// blur applies a Gaussian of that standard deviation, in pixels.
func (c canvas) blur(sigma float64) {
	radius := int(math.Ceil(2.5 * sigma))
	var across, down []tap
	for d := -radius; d <= radius; d++ {
		weight := float32(math.Exp(-float64(d*d) / (2 * sigma * sigma)))
		across, down = append(across, tap{d, 0, weight}), append(down, tap{0, d, weight})
	}
	between := make(canvas, len(c))
	between.convolve(c, across)
	c.convolve(between, down)
}

// smear averages along a line of that length, as movement during the exposure does.
func (c canvas) smear(length, angle float64) {
	steps := int(2*length) + 1
	taps := make([]tap, steps)
	for i := range taps {
		t := length * ((float64(i)+0.5)/float64(steps) - 0.5)
		taps[i] = tap{int(math.Round(t * math.Cos(angle))), int(math.Round(t * math.Sin(angle))), 1}
	}
	c.convolve(append(canvas(nil), c...), taps)
}

// defocus averages over a disc of that diameter, as a lens does.
func (c canvas) defocus(diameter float64) {
	var taps []tap
	for reach, dy := int(diameter/2+1), -int(diameter/2+1); dy <= reach; dy++ {
		for dx := -reach; dx <= reach; dx++ {
			if inside := diameter/2 + 0.5 - math.Hypot(float64(dx), float64(dy)); inside > 0 {
				taps = append(taps, tap{dx, dy, float32(min(inside, 1))})
			}
		}
	}
	c.convolve(append(canvas(nil), c...), taps)
}

// inLinearLight applies an effect in linear light. A grey is roughly the square root of the
// light.
func (c canvas) inLinearLight(effect func()) {
	for i, grey := range c {
		c[i] = grey * grey
	}
	effect()
	for i, light := range c {
		c[i] = float32(math.Sqrt(float64(light)))
	}
}

// convolve sets c to the weighted mean of src under the taps. Rows wrap into
// one another at the sides, which shows only in the outermost few pixels.
//
//go:norace
func (c canvas) convolve(src canvas, taps []tap) {
	var total float32
	for _, t := range taps {
		total += t.weight
	}
	for y := range Height {
		row := c[y*Width:][:Width]
		clear(row)
		for _, t := range taps {
			from := src[min(max((y+t.dy)*Width+t.dx, 0), len(src)-Width):][:Width]
			weight := t.weight / total
			for x, v := range from {
				row[x] += weight * v
			}
		}
	}
}

// expose adds the sensor's noise, which differs with the frame's number, and clips.
//
//go:norace
func (c canvas) expose(noise float64, seed uint64, frame int) *image.Gray {
	// The sum of four random bytes is near enough to normal, and far cheaper.
	const sumMean, sumDeviation = 510, 147.8
	rng := rand.NewPCG(seed, streamSensor+uint64(frame))
	scale := float32(noise / sumDeviation)
	img := image.NewGray(image.Rect(0, 0, Width, Height))
	for i, light := range c {
		r := rng.Uint64()
		sum := int(r&0xff+r>>8&0xff+r>>16&0xff+r>>24&0xff) - sumMean
		img.Pix[i] = uint8(min(max(int(light+scale*float32(sum)+0.5), 0), 255))
	}
	return img
}
