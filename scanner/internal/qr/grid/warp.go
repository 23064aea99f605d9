// Package grid finds where each module of a QR code is in a picture, starting
// from one, two or three of its finder patterns.
package grid

import (
	"math"

	"fancash-kiosk/scanner/internal/qr/geom"
)

// warp maps modules to pixels. It applies a smooth displacement, for lens distortion and a
// bent surface, and then a homography for the code's pose.
//
// The displacement is a Gaussian process through the anchors, which are the positions that
// have been measured. Unlike a spline, it also gives the uncertainty at any other position.
// That sets how far to search there, and which measurements to reject.
type warp struct {
	pose, inversePose geom.Homography
	broad, fine       kernel

	anchors  []geom.Point
	factor   []float64    // Cholesky factor of the anchors' covariance, row by row
	whitened []geom.Point // the anchors' displacements, through the factor's inverse
	weights  []geom.Point // each anchor's share in a displacement
	row      []float64    // the factor's next row, if the point last given to uncertainty becomes an anchor
}

// kernel is the Cauchy covariance function of a random displacement.
type kernel struct{ variance, perSquareModule float64 }

// newKernel describes displacements of about size that change over about length, both in modules.
func newKernel(size, length float64) kernel { return kernel{size * size, 1 / (length * length)} }

func (w *warp) reset(pose geom.Homography, broad, fine kernel) {
	w.pose, w.inversePose, w.broad, w.fine = pose, pose.Inverse(), broad, fine
	w.anchors, w.factor, w.whitened, w.weights = w.anchors[:0], w.factor[:0], w.whitened[:0], w.weights[:0]
}

func (w *warp) covariance(a, b geom.Point) float64 {
	d := a.Sub(b)
	broad, fine := 1+d.Dot(d)*w.broad.perSquareModule, 1+d.Dot(d)*w.fine.perSquareModule
	return (w.broad.variance*fine + w.fine.variance*broad) / (broad * fine)
}

// uncertainty returns the standard deviation, in modules, of where m is.
func (w *warp) uncertainty(m geom.Point) float64 {
	variance := w.broad.variance + w.fine.variance
	w.row = w.row[:0]
	rest := w.factor
	for i, anchor := range w.anchors {
		sum := w.covariance(m, anchor)
		for j, v := range rest[:i] {
			sum -= v * w.row[j]
		}
		sum /= rest[i]
		w.row, rest = append(w.row, sum), rest[i+1:]
		variance -= sum * sum
	}
	return math.Sqrt(max(variance, 0))
}

// addAnchor adds an anchor, which was measured to within noise modules.
func (w *warp) addAnchor(seen geom.Match, noise float64) {
	uncertainty := w.uncertainty(seen.Module)
	pivot := math.Sqrt(uncertainty*uncertainty + noise*noise)
	surprise := w.inversePose.At(seen.Pixel).Sub(seen.Module)
	for i, v := range w.row {
		surprise = surprise.Sub(w.whitened[i].Mul(v))
	}
	w.anchors = append(w.anchors, seen.Module)
	w.factor = append(append(w.factor, w.row...), pivot)
	w.whitened = append(w.whitened, surprise.Mul(1/pivot))

	w.weights = append(w.weights[:0], w.whitened...)
	for i := len(w.anchors) - 1; i >= 0; i-- {
		row := w.factor[i*(i+1)/2:][:i+1]
		weight := w.weights[i].Mul(1 / row[i])
		w.weights[i] = weight
		for j, v := range row[:i] {
			w.weights[j] = w.weights[j].Sub(weight.Mul(v))
		}
	}
}

// at returns the pixel of m.
func (w *warp) at(m geom.Point) geom.Point {
	moved := m
	for i, anchor := range w.anchors {
		moved = moved.Add(w.weights[i].Mul(w.covariance(m, anchor)))
	}
	return w.pose.At(moved)
}

// axes returns the warp's linear part at m.
func (w *warp) axes(m geom.Point) geom.Axes {
	origin := w.at(m)
	return geom.Axes{Origin: origin, U: w.at(m.Add(geom.Pt(1, 0))).Sub(origin), V: w.at(m.Add(geom.Pt(0, 1))).Sub(origin)}
}
