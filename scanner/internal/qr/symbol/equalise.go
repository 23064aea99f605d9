package symbol

import (
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// margin is the part of the quiet zone that is kept around a padded grid.
const margin = 2

// spill is how much of each module of a 3x3 square shows in the grey of the
// middle one, and last a constant.
type spill [10]float64

const spillCentre, spillConstant = 4, 9

// Equalise improves ink, a first opinion of greys, as a modem undoes an echo.
// It learns from that opinion how modules spill into their neighbours, which
// covers defocus, smear and a grid that is slightly off, and then looks for the
// modules that would have given these greys. known is as from Decoder.Known.
func (d *Developer) Equalise(ink, greys, known []float32) {
	stride := d.size + 2*margin
	for i := range d.belief {
		d.belief[i] = -1
	}
	model := ink
	for i := range model {
		model[i] = clamp(3*ink[i] + 100*known[i])
	}
	for y := range d.size {
		copy(d.belief[d.pad(0, y):], model[y*d.size:][:d.size])
	}
	level := d.scratch[0]
	d.level(level, greys, model, 5)
	var spread, gather [9]vector.Tap
	for k := range spread {
		spread[k].Offset = int32((k/3-1)*stride + k%3 - 1)
	}
	s, ok := d.learn(level, &spread)
	if !ok {
		return
	}
	var energy float32
	for k := range spread {
		spread[k].Weight = float32(s[k])
		energy += spread[k].Weight * spread[k].Weight
	}
	for y := range d.size {
		vector.Filter(model[y*d.size:][:d.size], d.belief, d.pad(0, y), spread[:])
	}
	d.level(level, greys, model, 3)

	// A module is pulled by what the model leaves unexplained in the greys that it spills into.
	residual, pull := d.pulls[:len(d.belief)], d.pulls[len(d.belief):]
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
	d.settle(ink, known, &spread, energy)
}

// settle moves each module in turn as far as it is pulled, which eases the pull on those within two of it.
func (d *Developer) settle(ink, known []float32, spread *[9]vector.Tap, energy float32) {
	const sweeps, wide, centre = 3, 5, 12
	var taps [wide*wide + 1]vector.Tap
	for j := range spread {
		for k := range spread {
			tap := &taps[centre+(j/3-k/3)*wide+j%3-k%3]
			tap.Offset, tap.Weight = spread[j].Offset-spread[k].Offset, tap.Weight-spread[j].Weight*spread[k].Weight/energy
		}
	}
	taps[wide*wide] = vector.Tap{Offset: int32(len(d.belief)), Weight: 1} // the pull before any had moved
	clear(d.pulls[:len(d.belief)])
	for sweep := range sweeps {
		boldness := 1.2 + 0.5*float32(sweep)
		for y := range d.size {
			at := d.pad(0, y)
			row, certain, belief, moved := ink[y*d.size:][:d.size], known[y*d.size:][:d.size], d.belief[at:][:d.size], d.pulls[at:][:d.size]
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

func (d *Developer) pad(x, y int) int { return (y+margin)*(d.size+2*margin) + x + margin }

// level sets out to greys with the local brightness and contrast taken away,
// by regressing them on model within radius.
func (d *Developer) level(out, greys, model []float32, radius int) {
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

// learn fits the spill to a sample of the modules.
func (d *Developer) learn(level []float32, neighbours *[9]vector.Tap) (s spill, ok bool) {
	const enough = 1200
	var fit geom.Fit
	terms := spill{spillConstant: 1}
	for i := 0; i < len(level); i += 1 + len(level)/enough {
		at := d.pad(i%d.size, i/d.size)
		for k, tap := range neighbours {
			terms[k] = float64(d.belief[at+int(tap.Offset)])
		}
		fit.Add(terms[:], float64(level[i]))
	}
	return s, fit.Solve(s[:]) && s[spillCentre] > 0.05
}
