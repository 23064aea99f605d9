package symbol

import "fancash-kiosk/scanner/internal/qr/geom"

// margin is the part of the quiet zone that is kept around a padded grid.
const margin = 1

// spill is how much of each module of a 3x3 square shows in the grey of the
// middle one, and last a constant.
type spill [10]float64

const spillCentre, spillConstant = 4, 9

// Equalise improves ink, a first opinion of greys, as a modem undoes an echo.
// It learns from that opinion how modules spill into their neighbours, which
// covers defocus, smear and a grid that is slightly off, and then looks for the
// modules that would have given these greys. known is as from Decoder.Known.
func (d *Developer) Equalise(ink, greys, known []float32) {
	const sweeps = 3
	stride := d.size + 2*margin
	belief, residual := d.padded[0], d.padded[1]
	for i := range belief {
		belief[i], residual[i] = -1, 0
	}
	for y := range d.size {
		for x := range d.size {
			i := y*d.size + x
			belief[(y+margin)*stride+x+margin] = clamp(3*ink[i] + 100*known[i])
		}
	}
	offsets := [9]int{-stride - 1, -stride, -stride + 1, -1, 0, 1, stride - 1, stride, stride + 1}

	level := d.scratch[0]
	d.level(level, greys, func(i int) float32 { return belief[d.pad(i)] }, 5)
	s, ok := d.learn(level, belief, &offsets)
	if !ok {
		return
	}
	var taps [9]float32
	var energy float32
	for k := range taps {
		taps[k] = float32(s[k])
		energy += taps[k] * taps[k]
	}
	expected := func(i int) (sum float32) {
		at := d.pad(i)
		for k, offset := range offsets {
			sum += taps[k] * belief[at+offset]
		}
		return sum
	}
	model := ink
	for i := range model {
		model[i] = expected(i)
	}
	d.level(level, greys, func(i int) float32 { return model[i] }, 3)
	for i := range model {
		residual[d.pad(i)] = level[i] - model[i]
	}

	for sweep := range sweeps {
		boldness := 1.2 + 0.5*float32(sweep)
		for y := range d.size {
			for x := range d.size {
				i, at := y*d.size+x, (y+margin)*stride+x+margin
				var pull float32
				for k, offset := range offsets {
					pull += taps[k] * residual[at-offset]
				}
				ink[i] = belief[at] + pull/energy
				change := clamp(boldness*ink[i]+100*known[i]) - belief[at]
				if magnitude(change) < 0.01 {
					continue
				}
				belief[at] += change
				for k, offset := range offsets {
					residual[at-offset] -= taps[k] * change
				}
			}
		}
	}
}

func (d *Developer) pad(i int) int { return i + (i/d.size)*2*margin + (d.size+2*margin+1)*margin }

// level sets out to greys with the local brightness and contrast taken away,
// by regressing them on model within radius.
func (d *Developer) level(out, greys []float32, model func(i int) float32, radius int) {
	meanGrey, meanModel, product, square := d.scratch[0], d.scratch[1], d.scratch[2], d.scratch[3]
	for i, grey := range greys {
		m := model(i)
		meanModel[i], product[i], square[i] = m, m*grey, m*m
	}
	d.average(meanGrey, greys, radius)
	d.average(meanModel, meanModel, radius)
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
func (d *Developer) learn(level, belief []float32, offsets *[9]int) (s spill, ok bool) {
	const enough = 1200
	var fit geom.Fit
	terms := spill{spillConstant: 1}
	for i := 0; i < len(level); i += 1 + len(level)/enough {
		at := d.pad(i)
		for k, offset := range offsets {
			terms[k] = float64(belief[at+offset])
		}
		fit.Add(terms[:], float64(level[i]))
	}
	return s, fit.Solve(s[:]) && s[spillCentre] > 0.05
}
