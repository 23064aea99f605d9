package phone

import (
	"fmt"
	"math/rand/v2"
)

// Kind names one thing that makes a phone hard to read.
type Kind string

// The kinds of frame. Each differs from Nominal in the one way that it names.
const (
	Nominal  Kind = "nominal"   // sharp, near and almost square on
	Far      Kind = "far"       // 2 to 3 pixels a module
	Tilted   Kind = "tilted"    // leaning by 25 to 45 degrees
	Defocus  Kind = "defocus"   // outside the lens's depth of field
	Motion   Kind = "motion"    // smeared by more than a module
	Dim      Kind = "dim"       // a screen turned down, and a noisy sensor
	Bloom    Kind = "bloom"     // overexposed, so that white eats into black
	Glare    Kind = "glare"     // a lamp reflected on the code
	Banding  Kind = "banding"   // a flickering backlight under a rolling shutter
	WideLens Kind = "wide-lens" // barrel distortion
	Cracked  Kind = "cracked"   // broken glass over the code
	DarkMode Kind = "dark-mode" // white modules on black
)

// Kinds lists every kind, Nominal first.
func Kinds() []Kind {
	return []Kind{Nominal, Far, Tilted, Defocus, Motion, Dim, Bloom, Glare, Banding, WideLens, Cracked, DarkMode}
}

// idleNoise is the sensor's noise in a well-lit shop, in grey levels.
const idleNoise = 2.5

// conditions are the physical quantities behind one frame.
type conditions struct {
	module       float64 // pixels a module, square on
	tilt         float64 // degrees
	blur, smear  float64 // modules
	black, white float64 // grey levels; a white above 255 clips
	noise, glare float64 // grey levels
	bands        float64 // the share of light that a dark band loses
	barrel       float64 // radial stretch at the frame's side edge
	cracks       int
	inverted     bool
}

func (k Kind) conditions(rng *rand.Rand) (conditions, error) {
	c := conditions{
		module: between(rng, 3.6, 5.5), tilt: between(rng, 0, 15), blur: between(rng, 0.12, 0.22),
		black: between(rng, 20, 50), white: between(rng, 190, 235), noise: between(rng, 1.5, 3),
	}
	switch k {
	case Nominal:
	case Far:
		c.module = between(rng, 2, 3)
	case Tilted:
		c.tilt = between(rng, 25, 45)
	case Defocus:
		c.blur = between(rng, 0.35, 0.6)
	case Motion:
		c.smear = between(rng, 0.8, 1.6)
	case Dim:
		c.black, c.white, c.noise = between(rng, 18, 28), between(rng, 45, 75), between(rng, 3, 6)
	case Bloom:
		c.white, c.blur = between(rng, 350, 600), between(rng, 0.22, 0.35)
	case Glare:
		c.glare = between(rng, 90, 190)
	case Banding:
		c.bands = between(rng, 0.25, 0.6)
	case WideLens:
		c.barrel = between(rng, 0.1, 0.25)
	case Cracked:
		c.cracks = 4 + rng.IntN(8)
	case DarkMode:
		c.inverted = true
	default:
		return c, fmt.Errorf("no kind of frame is called %q", k)
	}
	return c, nil
}

func between(rng *rand.Rand, low, high float64) float64 {
	return low + (high-low)*rng.Float64()
}
