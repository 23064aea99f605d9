package grid

import (
	"slices"

	"fancash-kiosk/scanner/internal/qr/symbol"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// matches is a pattern's correlation with a patch at many places, which are computed together.
type matches struct {
	inked, plain []vector.Tap // the pattern's modules, weighted by their ink and by 1
	ink          float64      // the sum of the pattern's ink

	squared                  []float32 // the patch
	greys, products, squares []float32 // the sums at each place
}

// setPattern takes the steps in a patch to the next module on the right, and to the next below.
func (m *matches) setPattern(marks []symbol.Mark, sign float32, right, down int) {
	m.inked, m.plain, m.ink = m.inked[:0], m.plain[:0], 0
	for _, mark := range marks {
		offset := int32(mark.Y*down + mark.X*right)
		m.inked = append(m.inked, vector.Tap{Offset: offset, Weight: sign * mark.Ink})
		m.plain = append(m.plain, vector.Tap{Offset: offset, Weight: 1})
		m.ink += float64(sign * mark.Ink)
	}
}

// compute centres the pattern on count consecutive samples of the patch, starting at first.
func (m *matches) compute(patch []float32, first, count int) {
	m.squared = slices.Grow(m.squared[:0], len(patch))[:len(patch)]
	for i, grey := range patch {
		m.squared[i] = grey * grey
	}
	for _, sums := range [...]*[]float32{&m.greys, &m.products, &m.squares} {
		*sums = slices.Grow((*sums)[:0], count)[:count]
	}
	vector.Filter(m.greys, patch, first, m.plain)
	vector.Filter(m.products, patch, first, m.inked)
	vector.Filter(m.squares, m.squared, first, m.plain)
}

// at returns the correlation at a place, counted from the first.
func (m *matches) at(place int) correlation {
	return correlation{
		n: float64(len(m.plain)), ink: m.ink,
		grey: float64(m.greys[place]), product: float64(m.products[place]), square: float64(m.squares[place]),
	}
}
