package geom

import "math"

// MaxUnknowns is the size of the largest system that a Fit holds.
const MaxUnknowns = 14

// Fit is a linear least-squares problem, gathered one equation at a time.
// The zero value is empty, and lives on the stack.
type Fit struct {
	normal [MaxUnknowns][MaxUnknowns]float64 // lower triangle
	right  [MaxUnknowns]float64
}

// Add asks that the unknowns, weighted by terms, sum to want.
func (f *Fit) Add(terms []float64, want float64) {
	for i, term := range terms {
		row := f.normal[i][:i+1]
		for j := range row {
			row[j] += term * terms[j]
		}
		f.right[i] += term * want
	}
}

// Damp draws one unknown toward zero, for when the equations say little about it.
func (f *Fit) Damp(unknown int, weight float64) { f.normal[unknown][unknown] += weight }

// Solve fills x by Cholesky decomposition, which overwrites f. It reports false if the
// equations do not determine x.
func (f *Fit) Solve(x []float64) bool {
	const singular = 1e-9
	l := &f.normal
	for i := range x {
		for j := range i + 1 {
			sum := l[i][j]
			for k := range j {
				sum -= l[i][k] * l[j][k]
			}
			switch {
			case j < i:
				l[i][j] = sum / l[j][j]
			case sum > singular:
				l[i][i] = math.Sqrt(sum)
			default:
				return false
			}
		}
		x[i] = f.right[i]
		for k := range i {
			x[i] -= l[i][k] * x[k]
		}
		x[i] /= l[i][i]
	}
	for i := len(x) - 1; i >= 0; i-- {
		for k := i + 1; k < len(x); k++ {
			x[i] -= l[k][i] * x[k]
		}
		x[i] /= l[i][i]
	}
	return true
}
