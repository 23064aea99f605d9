package finder

import (
	"image"
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// bundle is parallel lines of pixels, which are swept side by side.
type bundle struct {
	ranks []vector.Rank
	lanes uint32 // a bit for each that is to be swept
	// axes places it in the picture, from the middle of the first line's
	// near end. U is a pixel along the lines, and V leads to the next line.
	axes geom.Axes
	// toggles has a lane's bit set at each rank where it enters or leaves a code that has been read.
	toggles []uint32
}

func (s *Search) rows(plane *luma.Plane, area image.Rectangle, step, swing int) {
	b, pixel := &s.bundle, 1/plane.Scale
	b.ranks = slices.Grow(b.ranks[:0], area.Dx())[:area.Dx()]
	for y := area.Min.Y; y < area.Max.Y && !s.budget.Spent(); y += step * vector.Lanes {
		count := min((area.Max.Y-y+step-1)/step, vector.Lanes)
		vector.Transpose(b.ranks, plane.Pix[y*plane.Stride+area.Min.X:], step*plane.Stride, count)
		b.lanes = 1<<count - 1
		b.axes = geom.Axes{Origin: plane.Point(geom.Pt(float64(area.Min.X), float64(y)+0.5)), U: geom.Pt(pixel, 0), V: geom.Pt(0, float64(step)*pixel)}
		s.sweep(swing)
	}
}

// columns takes neighbouring columns, which lie side by side in memory already, and leaves out the lanes between steps.
func (s *Search) columns(plane *luma.Plane, area image.Rectangle, step, swing int) {
	b, pixel := &s.bundle, 1/plane.Scale
	b.ranks = slices.Grow(b.ranks[:0], area.Dy())[:area.Dy()]
	for x := area.Min.X; x < area.Max.X && !s.budget.Spent(); x += (vector.Lanes + step - 1) / step * step {
		count := min(area.Max.X-x, vector.Lanes)
		for y := range b.ranks {
			if row := plane.Row(area.Min.Y + y)[x:]; len(row) >= vector.Lanes {
				b.ranks[y] = vector.Rank(row)
			} else {
				copy(b.ranks[y][:], row)
			}
		}
		b.lanes = 0
		for lane := 0; lane < count; lane += step {
			b.lanes |= 1 << lane
		}
		b.axes = geom.Axes{Origin: plane.Point(geom.Pt(float64(x)+0.5, float64(area.Min.Y))), U: geom.Pt(0, pixel), V: geom.Pt(pixel, 0)}
		s.sweep(swing)
	}
}

// exclude sets the toggles.
func (b *bundle) exclude(codes []geom.Quad) {
	b.toggles = slices.Grow(b.toggles[:0], len(b.ranks)+1)[:len(b.ranks)+1]
	clear(b.toggles)
	for i := range codes {
		for lane := range vector.Lanes {
			if enters, leaves := codes[i].Clip(b.axes.At(geom.Pt(0, float64(lane))), b.axes.U, float64(len(b.ranks))); enters < leaves {
				b.toggles[int(enters)] ^= 1 << lane
				b.toggles[int(leaves)] ^= 1 << lane
			}
		}
	}
}

// setOut starts each line toward its first turn. The line's start is a turn
// too: in a screenshot it may be a pattern's ring.
func (b *bundle) setOut(swing int) (c vector.Climb) {
	const widestRing = 16 // pixels
	for lane, first := range &b.ranks[0] {
		for i := range b.ranks[:min(len(b.ranks), widestRing+1)] {
			if change := int(b.ranks[i][lane]) - int(first); abs(change) > swing {
				if change > 0 {
					c.Falling[lane] = 0xff
				}
				break
			}
		}
		c.Foot[lane] = first ^ c.Falling[lane]
	}
	return c
}

// line is one lane of a bundle.
type line struct {
	ranks []vector.Rank
	lane  int
}

func (l line) grey(x int) int { return int(l.ranks[x][l.lane&(vector.Lanes-1)]) }
