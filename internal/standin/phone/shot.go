package phone

import (
	"image"
	"math"
	"math/rand/v2"
)

const (
	focalLength = 1100 // pixels: a 60 degree field of view, usual for a USB camera
	frameMargin = 30   // pixels between the code and the frame's edge
	leastBlur   = 0.5  // pixels: no lens is sharper
)

// shot is one phone held in one way.
type shot struct {
	conditions
	rng  *rand.Rand
	face *face

	x, y       float64 // the code's centre, in pixels
	side       float64 // the code's side, in pixels
	spin, lean float64 // radians: about the line of sight, and the direction of the tilt

	glareX, glareY, glareRadius float64 // pixels
	fringeX, fringeY            float64 // radians a pixel
	bandPitch                   float64 // rows a radian
}

func newShot(text string, style Style, kind Kind, seed uint64) (*shot, error) {
	rng := rand.New(rand.NewPCG(seed, streamPhone))
	c, err := kind.conditions(rng)
	if err != nil {
		return nil, err
	}
	f, err := newFace(text, style, c, rng)
	if err != nil {
		return nil, err
	}
	s := &shot{conditions: c, rng: rng, face: f, spin: between(rng, 0, 2*math.Pi), lean: between(rng, 0, 2*math.Pi)}

	// reach is how far a corner can be from the centre, in sides, once the
	// spin has turned it outward and the tilt has brought it nearer.
	reach := (math.Abs(math.Cos(s.spin)) + math.Abs(math.Sin(s.spin))) / 2 * (1 + 0.2*math.Sin(c.tilt*math.Pi/180))
	s.side = min(c.module*float64(f.modules), (Height/2-frameMargin)/reach)
	s.module = s.side / float64(f.modules)
	edge := frameMargin + reach*s.side
	s.x, s.y = between(rng, edge, Width-edge), between(rng, edge, Height-edge)

	s.glareX, s.glareY = s.x+s.side*between(rng, -0.45, 0.45), s.y+s.side*between(rng, -0.45, 0.45)
	s.glareRadius, s.bandPitch = between(rng, 30, 90), between(rng, 6, 30)
	if c.moire > 0 {
		sin, cos := math.Sincos(between(rng, 0, math.Pi))
		rate := 2 * math.Pi / between(rng, 6, 14)
		s.fringeX, s.fringeY = rate*cos, rate*sin
	}
	if c.cut > 0 {
		s.holdTooHigh()
	}
	return s, nil
}

// holdTooHigh turns the phone nearly square to the frame, so that two corners may leave it, and raises it.
func (s *shot) holdTooHigh() {
	s.spin = math.Round(s.spin/(math.Pi/2))*math.Pi/2 + between(s.rng, -0.15, 0.15)
	s.y = s.side*(math.Abs(math.Cos(s.spin))+math.Abs(math.Sin(s.spin)))/2 - s.cut*s.module
}

// tremble moves the phone as a hand does between two frames. The glare stays
// where it is, since the lamp has not moved.
func (s *shot) tremble() {
	const pixels, radians = 3, 0.006
	s.x += pixels * s.rng.NormFloat64()
	s.y += pixels * s.rng.NormFloat64()
	s.spin += radians * s.rng.NormFloat64()
}

// render paints the phone over c, and passes both through the lens and the sensor.
func (s *shot) render(c canvas, seed uint64, frame int) *image.Gray {
	s.paint(c)
	c.blur(max(leastBlur, s.blur*s.module))
	if s.smear > 0 {
		c.smear(s.smear*s.module, between(s.rng, 0, math.Pi))
	}
	if s.disc > 0 {
		c.inLinearLight(func() { c.defocus(s.disc * s.module) })
	}
	if s.streak > 0 {
		c.inLinearLight(func() { c.smear(s.streak*s.module, between(s.rng, 0, math.Pi)) })
	}
	return c.expose(s.noise, seed, frame)
}

// paint draws the phone over c, with four rays a pixel where the code is.
//
//go:norace
func (s *shot) paint(c canvas) {
	view := s.projection()
	rays := [4][2]float64{{-0.375, -0.125}, {0.125, -0.375}, {0.375, 0.125}, {-0.125, 0.375}}
	bandPhase := between(s.rng, 0, 2*math.Pi)
	for y := range Height {
		light := (s.white - s.black) * (1 - s.bands*(1+math.Tanh(3*math.Sin(float64(y)/s.bandPitch+bandPhase)))/2)
		for x := range Width {
			px, py := float64(x)+0.5, float64(y)+0.5
			u, v := view.toFace(px, py)
			lit, covered := s.face.at(u, v)
			if !covered {
				continue
			}
			if max(math.Abs(u), math.Abs(v)) < 0.52 {
				lit = 0
				for _, ray := range rays {
					part, _ := s.face.at(view.toFace(px+ray[0], py+ray[1]))
					lit += part / float32(len(rays))
				}
			}
			c[y*Width+x] = float32(s.black + light*float64(lit)*s.fringesAt(px, py) + s.glareAt(px, py))
		}
	}
}

// fringesAt returns the share of light that two crossed sets of fringes let through.
//
//go:norace
func (s *shot) fringesAt(x, y float64) float64 {
	if s.moire == 0 {
		return 1
	}
	fringe := func(phase float64) float64 { return 1 - s.moire*(1+math.Cos(phase))/2 }
	return fringe(x*s.fringeX+y*s.fringeY) * fringe(y*s.fringeX-x*s.fringeY)
}

//go:norace
func (s *shot) glareAt(x, y float64) float64 {
	if s.glare == 0 {
		return 0
	}
	dx, dy := (x-s.glareX)/s.glareRadius, (y-s.glareY)/s.glareRadius
	return s.glare * math.Exp(-(dx*dx+dy*dy)/2)
}

// projection maps a pixel to the point of the face that it sees.
type projection struct {
	*shot
	sinTilt, cosTilt, sinLean, cosLean, sinTurn, cosTurn float64
}

func (s *shot) projection() *projection {
	p := &projection{shot: s}
	p.sinTilt, p.cosTilt = math.Sincos(s.tilt * math.Pi / 180)
	p.sinLean, p.cosLean = math.Sincos(s.lean)
	p.sinTurn, p.cosTurn = math.Sincos(s.lean - s.spin)
	return p
}

//go:norace
func (p *projection) toFace(x, y float64) (u, v float64) {
	x, y = x-Width/2, y-Height/2
	stretch := 1 + p.barrel*(x*x+y*y)*(4.0/(Width*Width))
	x, y = x*stretch+Width/2-p.x, y*stretch+Height/2-p.y

	// Along the lean the face recedes; across it, it does not.
	along, across := x*p.cosLean+y*p.sinLean, y*p.cosLean-x*p.sinLean
	scale := 1 / ((p.cosTilt - along*p.sinTilt/focalLength) * p.side)
	along, across = along*scale, across*p.cosTilt*scale
	return along*p.cosTurn - across*p.sinTurn, along*p.sinTurn + across*p.cosTurn
}
