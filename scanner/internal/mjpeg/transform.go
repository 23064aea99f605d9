package mjpeg

import "math"

// block holds the coefficients of 8x8 pixels. The row is the frequency across
// and the column the frequency down, which saves the transform a transposition.
type block [64]int16

// zigzag maps a coefficient's position in the coded order to its index in a block. Positions
// past the end map to the DC coefficient, which is overwritten afterwards.
var zigzag = func() (zigzag [128]uint8) {
	k := 0
	for diagonal := range 15 {
		for i := range diagonal + 1 {
			across, down := i, diagonal-i
			if diagonal%2 == 1 {
				across, down = down, across
			}
			if across < 8 && down < 8 {
				zigzag[k] = uint8(8*across + down)
				k++
			}
		}
	}
	return zigzag
}()

// prescale returns the scale factor of the inverse DCT that is folded into the quantisation
// table.
func prescale(index uint8) float32 {
	factor := func(frequency uint8) float64 {
		if frequency == 0 {
			return math.Sqrt2 / 4
		}
		return math.Cos(float64(frequency)*math.Pi/16) / 2
	}
	return float32(factor(index/8) * factor(index%8))
}
