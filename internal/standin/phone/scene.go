package phone

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
)

// Scene names a kind of cloth or print that fills the camera's view.
type Scene string

// The scenes. The seed chooses the size of the pattern, its direction and its contrast.
const (
	Mesh        Scene = "mesh"        // a jersey's rows of holes
	Knit        Scene = "knit"        // stitches, in yarn of two colours
	Tweed       Scene = "tweed"       // woven threads of random shades
	Plaid       Scene = "plaid"       // crossed stripes of uneven widths
	Houndstooth Scene = "houndstooth" // a broken check
	Lettering   Scene = "lettering"   // lines of text
	Emblems     Scene = "emblems"     // a repeated print of rings and squares, one inside another
)

// Scenes lists every Scene.
func Scenes() []Scene { return []Scene{Mesh, Knit, Tweed, Plaid, Houndstooth, Lettering, Emblems} }

// Busy renders count consecutive frames of a scene that sways in front of the camera. The
// frames hold no code.
func Busy(scene Scene, seed uint64, count int) ([]*image.Gray, error) {
	c, err := newCloth(scene, seed)
	if err != nil {
		return nil, err
	}
	frames := make([]*image.Gray, count)
	for i := range frames {
		frames[i] = c.paint(i).expose(idleNoise, seed, i)
	}
	return frames, nil
}

// HandIn is Hand with the scene of that seed in place of the counter.
func HandIn(scene Scene, text string, kind Kind, seed uint64, count int) ([]*image.Gray, error) {
	c, err := newCloth(scene, seed)
	if err != nil {
		return nil, err
	}
	return hand(c.paint, text, kind, seed, count)
}

// pattern gives a cloth's shade, from 0 (dark) to 1 (light). One unit of u and v is a stitch,
// a hole or a letter.
type pattern func(u, v float64) float64

// cloth is a pattern as it hangs in front of the camera.
type cloth struct {
	pattern     pattern
	pitch       float64 // pixels a unit
	turn        float64 // radians
	dark, light float64 // grey levels
	foldWidth   float64 // pixels a radian
	softness    float64 // of the lens, in pixels
}

func newCloth(scene Scene, seed uint64) (*cloth, error) {
	rng := rand.New(rand.NewPCG(seed, streamCounter))
	c := &cloth{
		turn: between(rng, 0, 2*math.Pi), dark: between(rng, 15, 70), light: between(rng, 130, 230),
		foldWidth: between(rng, 50, 140), softness: between(rng, 0.6, 1.3),
	}
	switch scene {
	case Mesh:
		c.pattern, c.pitch = mesh, between(rng, 6, 28)
	case Knit:
		c.pattern, c.pitch = knit, between(rng, 8, 30)
	case Tweed:
		c.pattern, c.pitch = tweed, between(rng, 3, 8)
	case Plaid:
		c.pattern, c.pitch = plaid, between(rng, 3, 9)
	case Houndstooth:
		c.pattern, c.pitch = houndstooth, between(rng, 12, 50)
	case Lettering:
		c.pattern, c.pitch = lettering, between(rng, 10, 40)
	case Emblems:
		c.pattern, c.pitch = emblems, between(rng, 30, 80)
	default:
		return nil, fmt.Errorf("no scene is called %q", scene)
	}
	return c, nil
}

// paint draws the cloth as it is in that frame. Its folds bend the pattern and shade it.
//
//go:norace
func (c *cloth) paint(frame int) canvas {
	const (
		speed     = 7   // pixels a frame
		foldDepth = 0.1 // of a fold's width
		foldShade = 0.15
		offset    = 2 * Width // keeps u and v positive
	)
	moment := float64(frame)
	sin, cos := math.Sincos(c.turn + 0.004*moment)
	var folds [Width + Height]float64
	for i := range folds {
		folds[i] = math.Sin(float64(i)/c.foldWidth + 0.1*moment)
	}
	out := make(canvas, Width*Height)
	for y := range Height {
		for x := range Width {
			fold := folds[x+y/3]
			px := float64(x) + speed*moment + foldDepth*c.foldWidth*folds[y+x/4]
			py := float64(y) + foldDepth*c.foldWidth*fold
			shade := c.pattern((offset+px*cos-py*sin)/c.pitch, (offset+px*sin+py*cos)/c.pitch)
			out[y*Width+x] = float32((c.dark + (c.light-c.dark)*shade) * (1 + foldShade*fold))
		}
	}
	out.blur(c.softness)
	return out
}
