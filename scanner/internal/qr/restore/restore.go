// Package restore undoes the faults of a picture that hide even a code's finder patterns:
// strong defocus, a long smear, and moire.
//
// A code's data is close to white noise, so any shape in its spectrum comes from the camera.
// Blur leaves troughs in the spectrum, and moire leaves peaks.
package restore

import (
	"math"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// The work is the same for every picture, since a window is scaled to fit.
const (
	side       = luma.LongestLine // of the restored picture
	sampleSide = side / 2         // of its middle part, in which the fault is identified
)

// Restorer restores a part of one picture. Its buffers serve the next picture too.
type Restorer struct {
	texture  texture
	field    field
	spectrum *spectrum
	plane    luma.Plane
}

// toneCurve maps greys to a scale on which a fault is linear.
type toneCurve [256]float32

func newToneCurve(curve func(grey float64) float64) (t toneCurve) {
	for grey := range t {
		t[grey] = float32(curve(float64(grey)))
	}
	return t
}

var (
	// Blur adds up light, which a camera stores with a gamma of about 2.2.
	light = newToneCurve(func(grey float64) float64 { return 255 * math.Pow(grey/255, 2.2) })
	// Moire multiplies light, so it is additive in the logarithm.
	logarithm = newToneCurve(func(grey float64) float64 { return 100 * math.Log(grey+8) })
)

// Restore returns the window with its fault undone, or false if it shows none.
// The plane is valid until the next call.
func (r *Restorer) Restore(pyramid *luma.Pyramid, w Window) (luma.Plane, bool) {
	if r.spectrum == nil {
		r.spectrum, r.plane.Picture = new(spectrum), vector.Picture{Pix: make([]uint8, side*side), Width: side, Height: side, Stride: side}
	}
	const fewestPixels = 2.8 // a module
	r.plane.Scale = min(1, side/w.Side)
	highest := 0.5 // of the frequencies that a blur worth undoing can lose
	if w.Module > 0 {
		r.plane.Scale = min(1, max(r.plane.Scale, fewestPixels/w.Module))
		highest = 0.9 / (w.Module * r.plane.Scale)
	}
	corner := w.Centre.Sub(geom.Pt(side, side).Mul(0.5 / r.plane.Scale))
	r.plane.Origin = geom.Pt(math.Round(corner.X), math.Round(corner.Y))
	source := pyramid.For(3 / r.plane.Scale)

	r.transform(source, sampleSide, sampleSide/4, &light)
	r.spectrum.load(&r.field)
	var store [maxPeaks]geom.Point
	beats := r.spectrum.moirePeaks(store[:0])
	b, blurred := r.spectrum.blur()
	switch {
	case blurred && b.firstZero < highest && b.explains(beats):
		r.transform(source, side, side/32, &light)
		r.deconvolve(&b)
	case len(beats) > 0:
		r.transform(source, side, side/32, &logarithm)
		r.notch(beats)
	default:
		return luma.Plane{}, false
	}
	r.field.transform(backward)
	r.writePlane()
	return r.plane, true
}

// transform takes the spectrum of the plane's middle. The transform wraps
// around, so a border is faded to the mean to leave no seam.
func (r *Restorer) transform(source *luma.Plane, size, border int, t *toneCurve) {
	r.field.resize(size)
	re, im := r.field.parts()
	clear(im)
	var fade [side]float32
	var mean float32
	for y := range size {
		row, inset := re[y*size:][:size], float64(side-size)/2+0.5
		source.Line(row, r.plane.Point(geom.Pt(inset, inset+float64(y))), geom.Pt(1/r.plane.Scale, 0))
		var sum float32
		for x, grey := range row {
			row[x] = t[uint8(int(grey+0.5))]
			sum += row[x]
		}
		mean += sum / float32(size*size)
		fade[y] = float32(1-math.Cos(math.Pi*min(1, (float64(min(y, size-1-y))+0.5)/float64(border)))) / 2
	}
	for y := range size {
		row := re[y*size:][:size]
		for x, v := range row {
			row[x] = (v - mean) * fade[x] * fade[y]
		}
	}
	r.field.transform(forward)
}

// notch takes the beats away. They are so narrow that little of the code goes with them.
func (r *Restorer) notch(beats []geom.Point) {
	re, im := r.field.parts()
	for _, beat := range beats {
		width := peakWidth(beat) * side
		for _, centre := range [2]geom.Point{beat.Mul(side), beat.Mul(-side)} {
			for y := int(centre.Y - 2*width); y <= int(centre.Y+2*width); y++ {
				for x := int(centre.X - 2*width); x <= int(centre.X+2*width); x++ {
					off := geom.Pt(float64(x), float64(y)).Sub(centre).Mul(1 / width)
					i, gain := (y&(side-1))*side+(x&(side-1)), float32(1-math.Exp(-off.Dot(off)*off.Dot(off)))
					re[i], im[i] = re[i]*gain, im[i]*gain
				}
			}
		}
	}
}

// deconvolve applies a Wiener filter, which restores each frequency as far as it stands above
// the noise.
func (r *Restorer) deconvolve(b *blur) {
	const (
		noise = 0.004 // over the code's power at low frequencies
		reach = 1.6   // in units of firstZero: about where that power has halved
		steps = 2 * side
	)
	var passes [steps]float32
	for i := range passes {
		passes[i] = float32(b.response(float64(i) / steps))
	}
	re, im := r.field.parts()
	perSquare := 1 / (reach * reach * b.firstZero * b.firstZero)
	for y := range side {
		for x := range side {
			f := geom.Pt(r.field.frequency(x), r.field.frequency(y))
			h, high := passes[int(b.distance(f)*steps+0.5)], float32(f.Dot(f)*perSquare)
			gain := h / (h*h + noise*(1+high*high*high))
			re[y*side+x] *= gain
			im[y*side+x] *= gain
		}
	}
}

// writePlane turns the field to greys, with the contrast that suits its middle.
func (r *Restorer) writePlane() {
	const (
		first, count = side * 3 / 8, side / 4
		deviation    = 60 // grey levels
	)
	re, _ := r.field.parts()
	var mean, square float64
	for y := range count {
		for _, v := range re[(first+y)*side+first:][:count] {
			mean, square = mean+float64(v)/(count*count), square+float64(v)*float64(v)/(count*count)
		}
	}
	gain := float32(deviation / math.Sqrt(max(square-mean*mean, 1)))
	for i, v := range re {
		r.plane.Pix[i] = uint8(min(max(int((v-float32(mean))*gain+128), 0), 255))
	}
}
