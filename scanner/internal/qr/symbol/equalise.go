package symbol

import (
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// margin is the part of the quiet zone that is kept around a padded grid.
const margin = 2

// blurKernel is how much each module of a 3x3 square adds to the grey of the middle one. The
// last element is a constant term.
type blurKernel [10]float64

const kernelCentre, kernelConstant = 4, 9

// Equalise improves ink, a first estimate of the modules, by undoing the blur between
// neighbours. It fits a blur kernel to that estimate, which covers defocus, smear and a
// slightly misplaced grid. It then solves for the modules that would give these greys. known
// comes from Decoder.FillKnown.
func (d *Binariser) Equalise(ink, greys, known []float32) {
	stride := d.size + 2*margin
	for i := range d.estimate {
		d.estimate[i] = -1
	}
	model := ink
	for i := range model {
		model[i] = clamp(3*ink[i] + 100*known[i])
	}
	for y := range d.size {
		copy(d.estimate[d.pad(0, y):], model[y*d.size:][:d.size])
	}
	level := d.scratch[0]
	d.normalise(level, greys, model, 5)
	var spread, gather [9]vector.Tap
	for k := range spread {
		spread[k].Offset = int32((k/3-1)*stride + k%3 - 1)
	}
	s, ok := d.fitKernel(level, &spread)
	if !ok {
		return
	}
	var energy float32
	for k := range spread {
		spread[k].Weight = float32(s[k])
		energy += spread[k].Weight * spread[k].Weight
	}
	for y := range d.size {
		vector.Filter(model[y*d.size:][:d.size], d.estimate, d.pad(0, y), spread[:])
	}
	d.normalise(level, greys, model, 3)

	// A module's pull is its correction: the residual of the greys around it, weighted by the
	// kernel.
	residual, pull := d.pulls[:len(d.estimate)], d.pulls[len(d.estimate):]
	clear(residual)
	for y := range d.size {
		for x, v := range level[y*d.size:][:d.size] {
			residual[d.pad(x, y)] = v - model[y*d.size+x]
		}
	}
	for k, tap := range spread {
		gather[k] = vector.Tap{Offset: -tap.Offset, Weight: tap.Weight / energy}
	}
	for y := range d.size {
		vector.Filter(pull[d.pad(0, y):][:d.size], residual, d.pad(0, y), gather[:])
	}
	d.relax(ink, known, &spread, energy)
}

// relax applies each module's pull in turn (Gauss-Seidel iteration). Each move reduces the
// pull on the modules within two of it.
func (d *Binariser) relax(ink, known []float32, spread *[9]vector.Tap, energy float32) {
	const sweeps, wide, centre = 3, 5, 12
	var taps [wide*wide + 1]vector.Tap
	for j := range spread {
		for k := range spread {
			tap := &taps[centre+(j/3-k/3)*wide+j%3-k%3]
			tap.Offset, tap.Weight = spread[j].Offset-spread[k].Offset, tap.Weight-spread[j].Weight*spread[k].Weight/energy
		}
	}
	taps[wide*wide] = vector.Tap{Offset: int32(len(d.estimate)), Weight: 1} // the pull before any had moved
	clear(d.pulls[:len(d.estimate)])
	for sweep := range sweeps {
		boldness := 1.2 + 0.5*float32(sweep)
		for y := range d.size {
			at := d.pad(0, y)
			row, certain, belief, moved := ink[y*d.size:][:d.size], known[y*d.size:][:d.size], d.estimate[at:][:d.size], d.pulls[at:][:d.size]
			vector.Filter(row, d.pulls, at, taps[:])
			var last, lastButOne float32 // moves that the filter has not seen
			for x, pull := range row {
				row[x] = belief[x] + pull + taps[centre-2].Weight*lastButOne + taps[centre-1].Weight*last
				last, lastButOne = clamp(boldness*row[x]+100*certain[x])-belief[x], last
				belief[x] += last
				moved[x] += last
			}
		}
	}
}

func (d *Binariser) pad(x, y int) int { return (y+margin)*(d.size+2*margin) + x + margin }

// normalise sets out to greys with the local brightness and contrast taken away,
// by regressing them on model within radius.
func (d *Binariser) normalise(out, greys, model []float32, radius int) {
	meanGrey, meanModel, product, square := d.scratch[0], d.scratch[1], d.scratch[2], d.scratch[3]
	for i, grey := range greys {
		product[i], square[i] = model[i]*grey, model[i]*model[i]
	}
	d.average(meanGrey, greys, radius)
	d.average(meanModel, model, radius)
	d.average(product, product, radius)
	d.average(square, square, radius)
	var total float32
	for i := range greys {
		product[i] = magnitude(product[i]-meanGrey[i]*meanModel[i]) / (square[i] - meanModel[i]*meanModel[i] + 0.01)
		total += product[i]
	}
	floor := 0.1*total/float32(len(greys)) + 1e-3
	for i, grey := range greys {
		out[i] = (grey-meanGrey[i])/(0.9*product[i]+floor) + meanModel[i]
	}
}

// fitKernel fits the blur kernel to a sample of the modules.
func (d *Binariser) fitKernel(level []float32, neighbours *[9]vector.Tap) (s blurKernel, ok bool) {
	const enough = 1200
	var fit geom.Fit
	terms := blurKernel{kernelConstant: 1}
	for i := 0; i < len(level); i += 1 + len(level)/enough {
		at := d.pad(i%d.size, i/d.size)
		for k, tap := range neighbours {
			terms[k] = float64(d.estimate[at+int(tap.Offset)])
		}
		fit.Add(terms[:], float64(level[i]))
	}
	return s, fit.Solve(s[:]) && s[kernelCentre] > 0.05
}
