package phone

import "math"

// Style is how a web page draws a code. The zero value is the standard's.
type Style struct {
	// Module is the shape of each module, and Ring and Core those of a finder pattern's parts.
	Module, Ring, Core Shape
}

// Shape is an outline that fits a square.
type Shape int

// The shapes.
const (
	Square Shape = iota
	Rounded
	Circle
	Diamond
	Heart
	Star
	// Dotted is a Ring or a Core that is drawn module by module, as the data is.
	Dotted
)

// contains reports whether a point is inside the shape, when the shape fills the square from
// -1 to 1.
func (s Shape) contains(x, y float64) bool {
	x = math.Abs(x)
	switch s {
	case Rounded:
		return x*x*x*x+y*y*y*y < 1
	case Circle:
		return x*x+y*y < 1
	case Diamond:
		return x+math.Abs(y) < 1
	case Heart:
		return math.Hypot(x-0.48, y+0.42) < 0.54 || y > -0.3 && x+0.85*y < 0.85
	case Star:
		return math.Hypot(x, y) < 0.82+0.28*math.Cos(5*math.Atan2(x, -y))
	default:
		return max(x, math.Abs(y)) < 1
	}
}

// hasInk reports whether there is ink at a point, in modules, of a code of that size, given its module's colour.
func (s Style) hasInk(x, y float64, size int, dark bool) bool {
	const core, inside, outside = 1.5, 2.5, 3.5 // modules from a finder pattern's centre
	if s == (Style{}) {
		return dark
	}
	module := dark && s.Module.contains(2*(x-math.Floor(x))-1, 2*(y-math.Floor(y))-1)
	far := float64(size) - outside
	for _, centre := range [3][2]float64{{outside, outside}, {far, outside}, {outside, far}} {
		u, v := x-centre[0], y-centre[1]
		if !Square.contains(u/outside, v/outside) {
			continue
		}
		inCore, inRing := s.Core.contains(u/core, v/core), s.Ring.contains(u/outside, v/outside) && !s.Ring.contains(u/inside, v/inside)
		return inCore && (s.Core != Dotted || module) || inRing && (s.Ring != Dotted || module)
	}
	return module
}
