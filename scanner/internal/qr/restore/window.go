package restore

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
)

// Window is an upright square of the picture.
type Window struct {
	Centre geom.Point
	Side   float64
	// Module is the pixels a module of the code that is there, or 0 if that is not known.
	Module float64
}

// cellSide is the side of the cells in which texture is measured, in pixels of a plane that is
// 120 to 240 high.
const cellSide = 8

// texture maps where a picture is as busy as a code, in both directions.
type texture struct {
	across, down int
	steps        []uint8 // for each cell, the count of steps in the direction that has fewer
	busy         []bool
	patch        []int
}

// Busiest returns a window about the largest patch of code-like texture, leaving out the points
// that are known. If there is none, its Side is 0.
func (r *Restorer) Busiest(pyramid *luma.Pyramid, known func(geom.Point) bool) Window {
	const (
		leastHeight        = 120
		faint, bold, stark = 4, 16, 28 // grey levels
	)
	planes := pyramid.Planes
	for len(planes) > 1 && min(planes[1].Width, planes[1].Height) >= leastHeight {
		planes = planes[1:]
	}
	w := r.texture.busiest(&planes[0], faint, known)
	if w.Side*planes[0].Scale > float64(min(planes[0].Width, planes[0].Height)) {
		// The background has texture too, but seldom as much contrast as a screen.
		if bolder := r.texture.busiest(&planes[0], bold, known); bolder.Side > 0 {
			return bolder
		}
	}
	if w.Side == 0 && len(planes) > 1 {
		// Large modules show as texture only at a smaller scale. So does the shop, but with
		// less contrast.
		return r.texture.busiest(&planes[1], stark, known)
	}
	return w
}

func (t *texture) busiest(plane *luma.Plane, leastStep int32, known func(geom.Point) bool) Window {
	const (
		leastCells = 12
		fullest    = 1.5 // a turned square's reach over its side, and a little
	)
	t.measure(plane, leastStep)
	place := func(cell int) geom.Point {
		return plane.Point(geom.Pt(float64(cell%t.across)+0.5, float64(cell/t.across)+0.5).Mul(cellSide))
	}
	for cell, busy := range t.busy {
		t.busy[cell] = busy && !known(place(cell))
	}
	var best Window
	most, pixels := leastCells-1, cellSide/plane.Scale
	for first := range t.busy {
		t.takePatch(first)
		if len(t.patch) <= most {
			continue
		}
		most, best = len(t.patch), Window{}
		for _, cell := range t.patch {
			best.Centre = best.Centre.Add(place(cell).Mul(1 / float64(most)))
		}
		for _, cell := range t.patch {
			best.Side = max(best.Side, 2*place(cell).Sub(best.Centre).MaxNorm())
		}
		best.Side = min(best.Side, fullest*math.Sqrt(float64(most))*pixels) + 4*pixels
	}
	return best
}

// measure counts steps and not their heights, so that the edge of a box counts for little.
func (t *texture) measure(plane *luma.Plane, leastStep int32) {
	const (
		samples = cellSide * cellSide / 4 // in a cell
		enough  = 9 * samples * 55 / 100  // in it and its neighbours
	)
	t.across, t.down = plane.Width/cellSide, plane.Height/cellSide
	t.steps, t.busy = slices.Grow(t.steps[:0], t.across*t.down)[:t.across*t.down], slices.Grow(t.busy[:0], t.across*t.down)[:t.across*t.down]
	stepped := func(a, b uint8) uint8 {
		return uint8(uint32(leastStep*leastStep-1-(int32(a)-int32(b))*(int32(a)-int32(b))) >> 31)
	}
	for cell := range t.steps {
		var across, down uint8
		for y := 0; y < cellSide; y += 2 {
			at := (cell/t.across*cellSide+y)*plane.Stride + cell%t.across*cellSide
			row, below := (*[cellSide]uint8)(plane.Pix[at:]), (*[cellSide]uint8)(plane.Pix[at+plane.Stride:])
			for x := 0; x < cellSide; x += 2 {
				across, down = across+stepped(row[x], row[x+1]), down+stepped(row[x], below[x])
			}
		}
		t.steps[cell] = min(across, down)
	}
	clear(t.busy)
	for y := 1; y < t.down-1; y++ {
		for x := 1; x < t.across-1; x++ {
			sum := 0
			for near := y - 1; near <= y+1; near++ {
				three := t.steps[near*t.across+x-1:][:3]
				sum += int(three[0]) + int(three[1]) + int(three[2])
			}
			t.busy[y*t.across+x] = sum >= enough
		}
	}
}

// takePatch moves the busy cells that are joined to first into patch. No cell on the border is busy.
func (t *texture) takePatch(first int) {
	t.patch = t.patch[:0]
	take := func(cell int) {
		if t.busy[cell] {
			t.busy[cell], t.patch = false, append(t.patch, cell)
		}
	}
	take(first)
	for done := 0; done != len(t.patch); done++ {
		for _, step := range [4]int{-1, 1, -t.across, t.across} {
			take(t.patch[done] + step)
		}
	}
}
