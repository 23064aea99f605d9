package finder

import (
	"math"

	"fancash-kiosk/scanner/internal/qr/geom"
)

// fitCircle finds axes in which the outline is the unit circle. fit is the number of points on
// that circle, each weighted by how close it is.
func fitCircle(outline []geom.Point) (axes geom.Axes, fit float64) {
	const onCircle = 0.13
	miss := func(p geom.Point) float64 { return math.Abs(axes.Modules(p).Len() - 1) }
	for round := range 2 {
		var conic geom.Fit
		for _, p := range outline {
			if w := 1 / p.Dot(p); round == 0 || miss(p) < onCircle {
				conic.Add([]float64{w * p.X * p.X, w * 2 * p.X * p.Y, w * p.Y * p.Y, w * 2 * p.X, w * 2 * p.Y}, w)
			}
		}
		var q [5]float64
		if !conic.Solve(q[:]) {
			return axes, 0
		}
		linear := geom.Pt(q[3], q[4])
		centre := geom.Axes{U: geom.Pt(q[0], q[1]), V: geom.Pt(q[1], q[2])}.Modules(linear.Mul(-1))
		level := 1 - centre.Dot(linear)
		var ok bool
		axes, ok = ellipseOf(q[0]/level, q[1]/level, q[2]/level)
		if !ok {
			return axes, 0
		}
		axes.Origin = centre
	}
	for _, p := range outline {
		fit += max(0, 1-miss(p)*miss(p)/(onCircle*onCircle))
	}
	return axes, fit
}

// ellipseOf returns axes whose unit circle is xx*x*x + 2*xy*x*y + yy*y*y = 1, if that is an ellipse.
func ellipseOf(xx, xy, yy float64) (geom.Axes, bool) {
	a := math.Sqrt(xx)
	b := xy / a
	c := math.Sqrt(yy - b*b)
	return geom.Axes{U: geom.Pt(1/a, 0), V: geom.Pt(-b/(a*c), 1/c)}, xx > 0 && xx*yy > xy*xy
}
