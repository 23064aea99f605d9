package finder

import (
	"math"
	"math/cmplx"

	"fancash-kiosk/scanner/internal/qr/geom"
)

// fitSquare finds the axes in which the outline is the square from -1 to 1. It also returns
// the number of points on that square, each weighted by how close it is.
func fitSquare(outline []geom.Point) (geom.Axes, float64) {
	const onSide = 0.16 // 0.4 of a module
	axes, ok := roughSquare(outline)
	for _, tolerance := range [...]float64{0.4, 0.25, onSide} {
		if !ok {
			return axes, 0
		}
		axes, ok = fitSides(outline, axes, tolerance)
	}
	if !ok {
		return axes, 0
	}
	// Stripes fit two sides as well as a square does, so no side counts for more than its share.
	var sides [4]float64
	for _, point := range outline {
		m := axes.Modules(point)
		side, out := 0, m.X
		if math.Abs(m.Y) > math.Abs(m.X) {
			side, out = 2, m.Y
		}
		if out < 0 {
			side++
		}
		miss := (math.Abs(out) - 1) / onSide
		sides[side] += max(0, 1-miss*miss)
	}
	fit := 0.0
	for _, side := range sides {
		fit += min(side, rayCount/4+1)
	}
	return axes, fit
}

// roughSquare fits an ellipse, which undoes the foreshortening, and then
// takes the corners to be where the outline stands out of it, a quarter turn apart.
func roughSquare(outline []geom.Point) (geom.Axes, bool) {
	var fit geom.Fit
	for _, p := range outline {
		// The weight keeps a ray that overshot from outvoting the rest.
		w := 1 / p.Dot(p)
		fit.Add([]float64{w * p.X * p.X, w * 2 * p.X * p.Y, w * p.Y * p.Y}, w)
	}
	var q [3]float64
	if !fit.Solve(q[:]) {
		return geom.Axes{}, false
	}
	ellipse, ok := ellipseOf(q[0], q[1], q[2])
	if !ok {
		return geom.Axes{}, false
	}

	var corners complex128
	for _, p := range outline {
		m := ellipse.Modules(p)
		radius := m.Len()
		z := complex(m.X/radius, m.Y/radius)
		corners += z * z * z * z * complex(min(max(radius-1, -0.2), 0.2), 0)
	}
	const sideOverRadius = 0.9 // of a square and the circle that fits it best
	sin, cos := math.Sincos(cmplx.Phase(-corners) / 4)
	return geom.Axes{U: ellipse.At(geom.Pt(cos, sin)).Mul(sideOverRadius), V: ellipse.At(geom.Pt(-sin, cos)).Mul(sideOverRadius)}, true
}

// fitSides gives each point to its nearest side, and fits the two pairs of parallel sides.
func fitSides(outline []geom.Point, axes geom.Axes, tolerance float64) (geom.Axes, bool) {
	const (
		corner  = 0.85 // blur rounds the outline beyond this, so it is left out
		inertia = 0.02 // keeps a side that has no points in its place
	)
	var fits [2]geom.Fit
	for _, point := range outline {
		m := axes.Modules(point)
		pair, out, along := 0, m.X, m.Y
		if math.Abs(m.Y) > math.Abs(m.X) {
			pair, out, along = 1, m.Y, m.X
		}
		if miss := math.Copysign(1, out) - out; math.Abs(miss) < tolerance && math.Abs(along) < corner {
			fits[pair].Add([]float64{m.X, m.Y, 1}, miss)
		}
	}
	var change [2][3]float64
	for i := range fits {
		for unknown := range change[i] {
			fits[i].Damp(unknown, inertia)
		}
		fits[i].Solve(change[i][:])
	}
	// corrected maps the old coordinates to the new, so its inverse gives the new axes.
	corrected := geom.Axes{
		Origin: geom.Pt(change[0][2], change[1][2]),
		U:      geom.Pt(1+change[0][0], change[1][0]),
		V:      geom.Pt(change[0][1], 1+change[1][1]),
	}
	at := func(x, y float64) geom.Point { return axes.At(corrected.Modules(geom.Pt(x, y))) }
	origin := at(0, 0)
	return geom.Axes{Origin: origin, U: at(1, 0).Sub(origin), V: at(0, 1).Sub(origin)}, corrected.U.Cross(corrected.V) > 0.25
}
