// Package geom is the plane geometry that the QR reader needs.
package geom

import "math"

// Point is a position or a displacement, in pixels or in modules. The centre
// of the first pixel, like that of the first module, is at (0.5, 0.5).
type Point struct{ X, Y float64 }

// Pt returns the point (x, y).
func Pt(x, y float64) Point { return Point{x, y} }

// Add returns p+q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p-q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Mul returns p scaled by k.
func (p Point) Mul(k float64) Point { return Point{p.X * k, p.Y * k} }

// Dot returns the scalar product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross is positive if q lies clockwise of p on the screen.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Len returns the distance from the origin.
func (p Point) Len() float64 { return math.Sqrt(p.Dot(p)) }

// MaxNorm returns the larger of |X| and |Y|.
func (p Point) MaxNorm() float64 { return max(math.Abs(p.X), math.Abs(p.Y)) }

// Axes is a small part of a code as the camera sees it: where it is, and the
// steps in pixels to the next module along a row (U) and down a column (V).
type Axes struct{ Origin, U, V Point }

// At returns the pixel that is m modules from the origin.
func (a Axes) At(m Point) Point { return a.Origin.Add(a.U.Mul(m.X)).Add(a.V.Mul(m.Y)) }

// Modules is the inverse of At.
func (a Axes) Modules(pixel Point) Point {
	d := pixel.Sub(a.Origin)
	return Point{d.Cross(a.V), a.U.Cross(d)}.Mul(1 / a.U.Cross(a.V))
}

// Module returns the side of a square with a module's area.
func (a Axes) Module() float64 { return math.Sqrt(math.Abs(a.U.Cross(a.V))) }

// Narrowest returns a module's width in the direction in which it is most foreshortened.
func (a Axes) Narrowest() float64 { return math.Abs(a.U.Cross(a.V)) / max(a.U.Len(), a.V.Len()) }

// Turned returns the axes after a quarter turn clockwise.
func (a Axes) Turned() Axes { return Axes{a.Origin, a.V, a.U.Mul(-1)} }

// Quad is a convex quadrilateral, clockwise on the screen.
type Quad [4]Point

// Contains reports whether p is inside q.
func (q Quad) Contains(p Point) bool {
	for i, corner := range q {
		if q[(i+1)%4].Sub(corner).Cross(p.Sub(corner)) < 0 {
			return false
		}
	}
	return true
}

// Clip returns the range of t, within 0 to length, for which start + t*step is
// inside q. If there is none, enters is not less than exits.
func (q Quad) Clip(start, step Point, length float64) (enters, exits float64) {
	exits = length
	for i, corner := range q {
		side := q[(i+1)%4].Sub(corner)
		switch depth, rate := side.Cross(start.Sub(corner)), side.Cross(step); {
		case rate > 0:
			enters = max(enters, -depth/rate)
		case rate < 0:
			exits = min(exits, -depth/rate)
		case depth < 0:
			return 0, 0
		}
	}
	return enters, exits
}

// Centre returns the mean of the corners.
func (q Quad) Centre() Point { return q[0].Add(q[1]).Add(q[2]).Add(q[3]).Mul(0.25) }

// Axes returns the parallelogram nearest to q, with q's sides as its units.
func (q Quad) Axes() Axes {
	return Axes{q.Centre(), q[1].Sub(q[0]).Add(q[2].Sub(q[3])).Mul(0.5), q[3].Sub(q[0]).Add(q[2].Sub(q[1])).Mul(0.5)}
}
