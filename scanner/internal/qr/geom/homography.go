package geom

// Homography is the view of a flat surface through a perfect lens.
type Homography [3][3]float64

// At maps p.
func (h *Homography) At(p Point) Point {
	w := 1 / (h[2][0]*p.X + h[2][1]*p.Y + h[2][2])
	return Point{(h[0][0]*p.X + h[0][1]*p.Y + h[0][2]) * w, (h[1][0]*p.X + h[1][1]*p.Y + h[1][2]) * w}
}

// Inverse returns the map in the other direction.
func (h *Homography) Inverse() Homography {
	var adjugate Homography
	for i := range 3 {
		for j := range 3 {
			a, b, c, d := (j+1)%3, (j+2)%3, (i+1)%3, (i+2)%3
			adjugate[i][j] = h[a][c]*h[b][d] - h[a][d]*h[b][c]
		}
	}
	return adjugate
}

// Match is a place in a code and the pixel at which it was seen.
type Match struct{ Module, Pixel Point }

// FitHomography returns the homography that agrees best with the matches.
// Where they are too close together to show perspective, it assumes none.
func FitHomography(matches []Match) (Homography, bool) {
	// Matches are good to about 0.1 module, and scale changes by about 1% a module.
	const perspectiveDamping = (0.1 / 0.01) * (0.1 / 0.01)

	var mean Match
	for _, m := range matches {
		mean = Match{mean.Module.Add(m.Module), mean.Pixel.Add(m.Pixel)}
	}
	mean = Match{mean.Module.Mul(1 / float64(len(matches))), mean.Pixel.Mul(1 / float64(len(matches)))}

	var fit Fit
	var pixels, modules float64
	for _, match := range matches {
		m, p := match.Module.Sub(mean.Module), match.Pixel.Sub(mean.Pixel)
		fit.Add([]float64{m.X, m.Y, 1, 0, 0, 0, -m.X * p.X, -m.Y * p.X}, p.X)
		fit.Add([]float64{0, 0, 0, m.X, m.Y, 1, -m.X * p.Y, -m.Y * p.Y}, p.Y)
		pixels, modules = pixels+p.Dot(p), modules+m.Dot(m)
	}
	fit.Damp(6, perspectiveDamping*pixels/modules)
	fit.Damp(7, perspectiveDamping*pixels/modules)
	var x [8]float64
	if !fit.Solve(x[:]) {
		return Homography{}, false
	}

	h := Homography{{x[0], x[1], x[2]}, {x[3], x[4], x[5]}, {x[6], x[7], 1}}
	for i := range h {
		h[i][2] -= h[i][0]*mean.Module.X + h[i][1]*mean.Module.Y
	}
	for j := range 3 {
		h[0][j] += mean.Pixel.X * h[2][j]
		h[1][j] += mean.Pixel.Y * h[2][j]
	}
	return h, true
}
