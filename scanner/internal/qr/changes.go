package qr

import (
	"encoding/binary"
	"image"
)

// A frame is sampled in cells of one row by cellWidth pixels, on every cellPitch-th row. That
// is fine enough to notice one code replacing another on a screen that has not moved.
const (
	cellWidth = 8 // a machine word
	cellPitch = 4
)

// changeDetector tells a changed picture from one that differs only in noise.
type changeDetector struct {
	// Each holds the sum of every cell's pixels. The comparison is with the
	// frame last read and not the frame before, so that slow changes add up.
	latest, remembered []uint16
}

// compare samples img, and reports whether it differs from the remembered frame.
func (s *changeDetector) compare(img *image.Gray) bool {
	s.latest = s.latest[:0]
	for y := 0; y < img.Rect.Dy(); y += cellPitch {
		for row := img.Pix[y*img.Stride:][:img.Rect.Dx()]; len(row) >= cellWidth; row = row[cellWidth:] {
			const evenBytes, sumOfLanes = 0x00ff00ff00ff00ff, 0x0001000100010001
			word := binary.LittleEndian.Uint64(row)
			s.latest = append(s.latest, uint16((word&evenBytes+word>>8&evenBytes)*sumOfLanes>>48))
		}
	}
	if len(s.latest) != len(s.remembered) {
		return true
	}

	const (
		// A cell has changed if its difference is timesMean times the mean difference, which
		// noise does not reach. least and most limit that threshold.
		timesMean    = 5
		least, most  = 6 * cellWidth, 24 * cellWidth
		changedCells = 12 // a quarter of the smallest code that can be read
	)
	total := 0
	for i, sum := range s.latest {
		total += distance(sum, s.remembered[i])
	}
	threshold := min(max(timesMean*total/max(len(s.latest), 1), least), most)
	changed := 0
	for i, sum := range s.latest {
		if distance(sum, s.remembered[i]) > threshold {
			changed++
		}
	}
	return changed >= changedCells
}

// remember keeps the frame last given to compare.
func (s *changeDetector) remember() { s.latest, s.remembered = s.remembered, s.latest }

func distance(a, b uint16) int {
	d := int(a) - int(b)
	return max(d, -d)
}
