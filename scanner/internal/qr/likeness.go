package qr

import (
	"math"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/symbol"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// A code is remembered as separate patches, so that it is still recognised when it has turned
// a little, or when glare hides most of it. The lengths are in modules.
const (
	patchesAcross = 4
	patchSide     = 16
	patchReach    = 12 // how far a patch may move between two frames, each way
	// detailRadius is the distance to the neighbours whose mean grey is taken as the lighting.
	detailRadius = 2
	// A patch is sought in a square area of areaSide, whose rows are areaStride apart.
	areaSide   = patchSide + 2*patchReach
	areaStride = areaSide + 2*detailRadius
)

// likeness is what one code looked like. A code's data is close to random, so no cloth or
// print resembles it, while the code itself does even when it is too blurred to read.
type likeness struct {
	// patches are filters over an area. The squares of a filter's weights add up to 1.
	patches [patchesAcross * patchesAcross][patchSide * patchSide]vector.Tap

	greys  [areaStride * areaStride]float32
	detail [areaSide * areaStride]float32
}

// remember takes the likeness of a code in the picture.
func (l *likeness) remember(pyramid *luma.Pyramid, code *sighting) {
	for i := range l.patches {
		l.sample(pyramid, patchAxes(code, i), patchSide)
		patch, energy := &l.patches[i], float32(1)
		for k := range patch {
			at := k/patchSide*areaStride + k%patchSide
			patch[k] = vector.Tap{Offset: int32(at), Weight: l.detail[at]}
			energy += l.detail[at] * l.detail[at]
		}
		scale := float32(1 / math.Sqrt(float64(energy)))
		for k := range patch {
			patch[k].Weight *= scale
		}
	}
}

// find looks for the remembered code near place. It returns how far the code has moved, in
// pixels.
func (l *likeness) find(pyramid *luma.Pyramid, place *sighting) (moved geom.Point, found bool) {
	const (
		leastMatch   = 0.5 // correlation; the best of a patch's places gets about 0.3 by chance
		leastPatches = 2
	)
	matched := 0
	for i := range l.patches {
		axes := patchAxes(place, i)
		l.sample(pyramid, axes, areaSide)
		if shift, match := l.bestMatch(l.patches[i][:]); match >= leastMatch {
			moved = moved.Add(axes.At(shift).Sub(axes.Origin))
			matched++
		}
	}
	if matched < leastPatches {
		return geom.Point{}, false
	}
	return moved.Mul(1 / float64(matched)), true
}

// patchAxes returns the middle of a code's patch, and the steps of one module there.
func patchAxes(code *sighting, patch int) geom.Axes {
	whole, size := code.outline.Axes(), float64(symbol.Size(code.Version))
	along := func(n int) float64 { return (float64(n)/(patchesAcross-1) - 0.5) * (1 - patchSide/size) }
	return geom.Axes{
		Origin: whole.At(geom.Pt(along(patch%patchesAcross), along(patch/patchesAcross))),
		U:      whole.U.Mul(1 / size),
		V:      whole.V.Mul(1 / size),
	}
}

// sample fills l.detail with a square of side modules about the axes' origin, less the lighting.
func (l *likeness) sample(pyramid *luma.Pyramid, axes geom.Axes, side int) {
	// In this plane a pixel is about a module, so a sample between two modules is a blend of them.
	plane := pyramid.For(4 * axes.Module())
	count := side + 2*detailRadius
	first := -float64(count-1) / 2
	for y := range count {
		plane.Line(l.greys[y*areaStride:][:count], axes.At(geom.Pt(first, first+float64(y))), axes.U)
	}
	const right, down = detailRadius, detailRadius * areaStride
	vector.Filter(l.detail[:(side-1)*areaStride+side], l.greys[:], down+right, []vector.Tap{
		{Weight: 1},
		{Offset: -right, Weight: -0.25}, {Offset: right, Weight: -0.25},
		{Offset: -down, Weight: -0.25}, {Offset: down, Weight: -0.25},
	})
}

// bestMatch returns the shift, in modules, at which the patch correlates best with l.detail.
func (l *likeness) bestMatch(patch []vector.Tap) (shift geom.Point, match float64) {
	const shifts = 2*patchReach + 1
	var products [(shifts-1)*areaStride + shifts]float32
	vector.Filter(products[:], l.detail[:], 0, patch)
	best := 0
	for at, product := range products {
		if at%areaStride < shifts && product > products[best] {
			best = at
		}
	}
	energy := float32(1)
	for y := range patchSide {
		row := l.detail[best+y*areaStride:][:patchSide]
		energy += vector.Dot(row, row)
	}
	shift = geom.Pt(float64(best%areaStride-patchReach), float64(best/areaStride-patchReach))
	return shift, float64(products[best]) / math.Sqrt(float64(energy))
}
