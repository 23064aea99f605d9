//go:build !cgo && (darwin || purego)

package mjpeg

// This file lets the demo compile for macOS without a C compiler. It is slow, so a
// Linux build gets it only on request: CGO_ENABLED=0 go test -tags purego.

import "math"

// basis is the value of each frequency at each of eight pixels, without the factor in [prescale].
var basis = func() (basis [8][8]float32) {
	for frequency := range basis {
		angle := float64(frequency) * math.Pi / 16
		for pixel := range basis[frequency] {
			basis[frequency][pixel] = float32(math.Cos(float64(2*pixel+1)*angle) / math.Cos(angle))
		}
	}
	return basis
}()

// transform turns a row of blocks into eight rows of pixels.
func transform(pixels []byte, blocks []block, quant *[64]float32) {
	for i := range blocks {
		for y := range 8 {
			var row [8]float32 // the frequencies across this row of pixels
			for index, coefficient := range &blocks[i] {
				row[index/8] += float32(coefficient) * quant[index] * basis[index%8][y]
			}
			for x := range 8 {
				grey := float32(128.5) // mid-grey, and a half for rounding
				for across, weight := range row {
					grey += weight * basis[across][x]
				}
				pixels[8*(y*len(blocks)+i)+x] = uint8(min(max(grey, 0), 255))
			}
		}
	}
}
