package restore

import (
	"image"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/luma"
)

func TestTheTransformIsFouriersTransposed(t *testing.T) {
	const side = 32 // which takes steps of both radices
	var f field
	f.resize(side)
	rng := rand.New(rand.NewPCG(1, 1))
	re, im := f.parts()
	var values [side * side]complex128
	for i := range values {
		re[i], im[i] = rng.Float32(), rng.Float32()
		values[i] = complex128(complex(re[i], im[i]))
	}
	f.transform(forward)
	re, im = f.parts()
	for range 20 {
		u, v := rng.IntN(side), rng.IntN(side)
		var want complex128
		for i, value := range values {
			want += value * cmplx.Rect(1, -2*math.Pi*float64(i%side*u+i/side*v)/side)
		}
		if got := complex128(complex(re[u*side+v], im[u*side+v])); cmplx.Abs(got-want) > 1e-3 {
			t.Errorf("frequency (%d, %d) is %v, want %v", u, v, got, want)
		}
	}
}

func TestACodeHasAWindowUnlessItIsKnownAndAnEmptyCounterHasNone(t *testing.T) {
	if testing.Short() {
		t.Skip("long; it runs without -short")
	}
	busiest := func(img *image.Gray, known bool) Window {
		var pyramid luma.Pyramid
		pyramid.Load(img)
		return new(Restorer).Busiest(&pyramid, func(geom.Point) bool { return known })
	}
	for seed := range uint64(3) {
		frame, err := phone.Frame(phone.Payload(seed), phone.Nominal, seed)
		if err != nil {
			t.Fatal(err)
		}
		code, known, empty := busiest(frame, false), busiest(frame, true), busiest(phone.EmptyCounter(seed), false)
		if code.Side == 0 || known.Side > 0 || empty.Side > 0 {
			t.Errorf("seed %d: the code's window is %v, a known code's %v, and the counter's %v", seed, code, known, empty)
		}
	}
}
