package phone

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/makiuchi-d/gozxing/qrcode/decoder"
	"github.com/makiuchi-d/gozxing/qrcode/encoder"
)

// The phone's proportions, in sides of its code, measured from the code's centre.
const (
	halfWidth  = 0.63
	halfHeight = 1.2
	bezel      = 0.035
)

// Texels for each module. A plain code needs enough to draw a crack narrower than a module,
// and a styled code enough to draw curves.
const plainTexels, styledTexels = 3, 8

// face is the front of the phone.
type face struct {
	modules  int       // along one side of the code
	side     int       // in texels
	texels   []float32 // the code, 0 (black) to 1 (white)
	inverted bool
}

func newFace(text string, style Style, c conditions, rng *rand.Rand) (*face, error) {
	level := decoder.ErrorCorrectionLevel_L
	if rng.IntN(2) == 0 || c.cut > 0 || c.thumb > 0 {
		level = decoder.ErrorCorrectionLevel_M
	}
	code, err := encoder.Encoder_encodeWithoutHint(text, level)
	if err != nil {
		return nil, fmt.Errorf("encode %d bytes as a QR code: %w", len(text), err)
	}
	matrix := code.GetMatrix()
	f := &face{modules: matrix.GetWidth(), inverted: c.inverted}
	per := plainTexels
	if style != (Style{}) {
		per = styledTexels
	}
	side := f.modules * per
	f.side, f.texels = side, make([]float32, side*side)
	for i := range f.texels {
		x, y := (float64(i%side)+0.5)/float64(per), (float64(i/side)+0.5)/float64(per)
		f.texels[i] = f.shade(style.hasInk(x, y, f.modules, matrix.Get(int(x), int(y)) == 1))
	}
	if c.thumb > 0 {
		f.cover(rng.IntN(2)*side, rng.IntN(2)*side, c.thumb*float64(per))
	}
	x, y := between(rng, 0, float64(side)), between(rng, 0, float64(side))
	for range c.cracks {
		f.crack(x, y, rng)
	}
	return f, nil
}

func (f *face) shade(ink bool) float32 {
	if ink == f.inverted {
		return 1
	}
	return 0
}

// cover hides the code within reach texels of a point.
func (f *face) cover(x, y int, reach float64) {
	const skin = 0.2
	for i := range f.texels {
		if math.Hypot(float64(i%f.side-x), float64(i/f.side-y)) < reach {
			f.texels[i] = skin
		}
	}
}

// crack draws a grey line that wanders from the point of impact to the code's edge.
func (f *face) crack(x, y float64, rng *rand.Rand) {
	side := f.side
	heading, grey := between(rng, 0, 2*math.Pi), float32(between(rng, 0.3, 0.8))
	for range 2 * side {
		if x < 0 || y < 0 || x >= float64(side) || y >= float64(side) {
			return
		}
		f.texels[int(y)*side+int(x)] = grey
		heading += 0.05 * rng.NormFloat64()
		x, y = x+0.7*math.Cos(heading), y+0.7*math.Sin(heading)
	}
}

// at returns the brightness at a point, and false if the phone is not there.
//
//go:norace
func (f *face) at(u, v float64) (float32, bool) {
	au, av := math.Abs(u), math.Abs(v)
	switch {
	case au < 0.5 && av < 0.5:
		side := f.side
		return f.texels[min(int((v+0.5)*float64(side)), side-1)*side+min(int((u+0.5)*float64(side)), side-1)], true
	case au > halfWidth || av > halfHeight:
		return 0, false
	case au > halfWidth-bezel || av > halfHeight-bezel:
		return 0, true
	}
	// A line of caption above the code and one below, as upright strokes.
	const captionTop, captionBottom, strokesPerSide = 0.7, 0.78, 60
	stroke := int((u + 1) * strokesPerSide)
	return f.shade(av > captionTop && av < captionBottom && au < 0.45 && stroke*stroke%7 < 2), true
}
