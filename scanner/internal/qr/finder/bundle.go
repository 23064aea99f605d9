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
	pixels []vector.Rank
	lanes  uint32 // a bit for each line that is to be swept
	// axes maps the bundle to the picture. The origin is the middle of the first line's
	// starting edge, U is one pixel along the lines, and V is the step to the next line.
	axes geom.Axes
	// toggles has an entry for each position along the lines. A lane's bit is set where that
	// line enters or exits a code that has been read.
	toggles []uint32
}

func (s *Search) sweepRows(plane *luma.Plane, area image.Rectangle, step, swing int) {
	b, pixel := &s.bundle, 1/plane.Scale
	b.pixels = slices.Grow(b.pixels[:0], area.Dx())[:area.Dx()]
	for y := area.Min.Y; y < area.Max.Y && !s.budget.Spent(); y += step * vector.Lanes {
		count := min((area.Max.Y-y+step-1)/step, vector.Lanes)
		vector.Transpose(b.pixels, plane.Pix[y*plane.Stride+area.Min.X:], step*plane.Stride, count)
		b.lanes = 1<<count - 1
		b.axes = geom.Axes{Origin: plane.Point(geom.Pt(float64(area.Min.X), float64(y)+0.5)), U: geom.Pt(pixel, 0), V: geom.Pt(0, float64(step)*pixel)}
		s.sweep(swing)
	}
}

// sweepColumns bundles adjacent columns, which need no transposing, and masks out the lanes
// between steps.
func (s *Search) sweepColumns(plane *luma.Plane, area image.Rectangle, step, swing int) {
	b, pixel := &s.bundle, 1/plane.Scale
	b.pixels = slices.Grow(b.pixels[:0], area.Dy())[:area.Dy()]
	for x := area.Min.X; x < area.Max.X && !s.budget.Spent(); x += (vector.Lanes + step - 1) / step * step {
		count := min(area.Max.X-x, vector.Lanes)
		for y := range b.pixels {
			if row := plane.Row(area.Min.Y + y)[x:]; len(row) >= vector.Lanes {
				b.pixels[y] = vector.Rank(row)
			} else {
				copy(b.pixels[y][:], row)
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

// exclude fills toggles, so that the sweep skips the given codes.
func (b *bundle) exclude(codes []geom.Quad) {
	b.toggles = slices.Grow(b.toggles[:0], len(b.pixels)+1)[:len(b.pixels)+1]
	clear(b.toggles)
	for i := range codes {
		for lane := range vector.Lanes {
			if enters, exits := codes[i].Clip(b.axes.At(geom.Pt(0, float64(lane))), b.axes.U, float64(len(b.pixels))); enters < exits {
				b.toggles[int(enters)] ^= 1 << lane
				b.toggles[int(exits)] ^= 1 << lane
			}
		}
	}
}

// initialState finds whether each line first rises or falls. The line's start counts as a
// turn, because in a screenshot with no margin it may be a pattern's ring.
func (b *bundle) initialState(swing int) (c vector.Climb) {
	const widestRing = 16 // pixels
	for lane, first := range &b.pixels[0] {
		for i := range b.pixels[:min(len(b.pixels), widestRing+1)] {
			if change := int(b.pixels[i][lane]) - int(first); abs(change) > swing {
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
	pixels []vector.Rank
	lane   int
}

func (l line) grey(x int) int { return int(l.pixels[x][l.lane&(vector.Lanes-1)]) }
