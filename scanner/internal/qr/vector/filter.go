package vector

// Tap is one term of a filter.
type Tap struct {
	Offset int32
	Weight float32
}

// Filter sets out[i] to the sum of in[origin+i+Offset]*Weight over the taps.
// out must not overlap what is read.
func Filter(out, in []float32, origin int, taps []Tap) {
	const batch = 4 * Width
	for _, t := range taps {
		_ = in[origin+int(t.Offset):][:len(out)]
	}
	if !accelerated || len(out) < batch || len(taps) == 0 {
		clear(out)
		for _, t := range taps {
			for i, v := range in[origin+int(t.Offset):][:len(out)] {
				out[i] += float32(v * t.Weight)
			}
		}
		return
	}
	filterAsm(&out[0], &in[0], origin, &taps[0], len(taps), len(out)/batch)
	if last := len(out) - batch; last%batch != 0 {
		filterAsm(&out[last], &in[0], origin+last, &taps[0], len(taps), 1)
	}
}

// Dot returns the sum of a[i]*b[i] over a.
func Dot(a, b []float32) float32 {
	b = b[:len(a)]
	var sums [2 * Width]float32
	whole := len(a) &^ (len(sums) - 1)
	if accelerated && whole > 0 {
		dotAsm(&sums, &a[0], &b[0], whole/len(sums))
	} else {
		for i, v := range a[:whole] {
			sums[i%len(sums)] += float32(v * b[i])
		}
	}
	for i, v := range a[whole:] {
		sums[i] += float32(v * b[whole+i])
	}
	quarter := func(i int) float32 { return (sums[i] + sums[i+1]) + (sums[i+2] + sums[i+3]) }
	return (quarter(0) + quarter(4)) + (quarter(8) + quarter(12))
}
