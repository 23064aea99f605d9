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

// The kinds in which a code's finder patterns are hidden or spoiled.
const (
	DiscBlur  Kind = "disc-blur"  // each point spread over a disc more than two modules wide
	LongSmear Kind = "long-smear" // or along a line as long
	Moire     Kind = "moire"      // a far screen's pixels beating with the sensor's
	CutOff    Kind = "cut-off"    // a corner or two outside the frame
	Thumb     Kind = "thumb"      // a corner covered
	WashedOut Kind = "washed-out" // sun on the glass, which leaves a few grey levels
)

// HardKinds lists the kinds in which the finder patterns are hidden or spoiled.
func HardKinds() []Kind { return []Kind{DiscBlur, LongSmear, Moire, CutOff, Thumb, WashedOut} }

// Kinds lists the everyday kinds, Nominal first.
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
	disc, streak float64 // modules, over which light is spread before the camera's gamma
	moire        float64 // the share of light that a fringe loses
	cut, thumb   float64 // modules, from a corner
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
	case DiscBlur:
		c.disc = between(rng, 2, 2.4)
	case LongSmear:
		c.streak = between(rng, 1.8, 2.6)
	case Moire:
		c.module, c.moire = between(rng, 2.1, 2.8), between(rng, 0.25, 0.35)
	case CutOff:
		c.cut = between(rng, 3, 9)
	case Thumb:
		c.thumb = between(rng, 9, 13)
	case WashedOut:
		c.black = between(rng, 190, 220)
		c.white, c.noise = c.black+between(rng, 7, 10), between(rng, 1, 1.5)
	default:
		return c, fmt.Errorf("no kind of frame is called %q", k)
	}
	return c, nil
}

func between(rng *rand.Rand, low, high float64) float64 {
	return low + (high-low)*rng.Float64()
}
