package scanner

import (
	"image"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/scanner/internal/imager"
)

// speckled returns a frame full of modules, averaged over a box of that many pixels.
func speckled(module, across, down int) *image.Gray {
	rng, img := rand.New(rand.NewPCG(1, 1)), image.NewGray(image.Rect(0, 0, 160, 120))
	var modules [200][200]int
	for i := range 200 * 200 {
		modules[i/200][i%200] = rng.IntN(2)
	}
	for i := range img.Pix {
		lit := 0
		for k := range 4 * 4 {
			lit += modules[(i/160+k/4*down/4)/module][(i%160+k%4*across/4)/module]
		}
		img.Pix[i] = byte(40 + 10*lit)
	}
	return img
}

func codeAt(left, side int, module float64) *imager.Code {
	return &imager.Code{Corners: [4]image.Point{{left, 10}, {left + side, 10}, {left + side, 10 + side}, {left, 10 + side}}, Module: module}
}

func TestAdviceNamesWhatTheHolderCanMend(t *testing.T) {
	sharp, soft := speckled(4, 1, 1), speckled(4, 16, 16)
	for name, c := range map[string]struct {
		img            *image.Gray
		code, previous *imager.Code
		want           Advice
	}{
		"small":           {speckled(2, 1, 1), codeAt(20, 50, 2), nil, Closer},
		"cut off":         {sharp, codeAt(-10, 100, 4), nil, Farther},
		"near and soft":   {soft, codeAt(20, 100, 4), nil, Farther},
		"far and soft":    {soft, codeAt(20, 56, 4), nil, Closer},
		"smeared":         {speckled(4, 16, 1), codeAt(20, 100, 4), nil, HoldStill},
		"soft and moving": {soft, codeAt(20, 100, 4), codeAt(40, 100, 4), HoldStill},
	} {
		if got := adviceFor(c.img, c.code, c.previous); got != c.want {
			t.Errorf("%s: %q for %+v", name, got, imager.Measure(c.img, c.code))
		}
	}
}

func TestAdviceWaitsIsSteadyAndEndsWithTheRead(t *testing.T) {
	img, small, cut := image.NewGray(image.Rect(0, 0, 8, 8)), &imager.Code{Module: 2}, codeAt(-10, 4, 4)
	var a adviser
	now := time.Unix(1000, 0)
	for i, step := range []struct {
		codes  []*imager.Code
		rounds int
		want   []Advice
	}{
		{[]*imager.Code{small}, 12, []Advice{""}},
		{[]*imager.Code{small, nil, small, cut}, 20, []Advice{"", Closer}},
		{[]*imager.Code{cut}, 60, []Advice{Closer, Farther}},
		{[]*imager.Code{nil}, 40, []Advice{Farther, ""}},
		{[]*imager.Code{cut}, 20, []Advice{"", Farther}},
		{[]*imager.Code{{Read: true}}, 1, []Advice{""}},
		{[]*imager.Code{cut}, 60, []Advice{""}},
	} {
		var got []Advice
		for _, code := range slices.Repeat(step.codes, step.rounds) {
			now = now.Add(frameTime)
			got = append(got, a.observe(img, code, now))
		}
		got = slices.Compact(got)
		if !slices.Equal(got, step.want) {
			t.Errorf("step %d: %q", i, got)
		}
	}
}

func TestUnreadCodeGivesAdviceInTheStatusUntilItIsRead(t *testing.T) {
	skipIfShort(t)
	synctest.Test(t, func(t *testing.T) {
		whole, spoilt := smallFrame(t, alice), smallFrame(t, alice)
		for y := 45; y < 92; y++ {
			clear(spoilt.Pix[y*spoilt.Stride+45:][:45])
		}
		var shown atomic.Pointer[image.Gray]
		shown.Store(spoilt)
		r := newRig(Options{Frames: func() image.Image { return shown.Load() }}).start(t)
		time.Sleep(time.Second)
		if r.Status().Advice == "" {
			t.Error("no advice")
		}
		shown.Store(whole)
		time.Sleep(3 * frameTime)
		r.wantTexts(t, alice)
		r.stop()
		if r.Status().Advice != "" || r.changes != 3 {
			t.Errorf("%+v after %d changes", r.Status(), r.changes)
		}
	})
}

func TestAimMeasuresAnyCodeOnlyWhileItIsAsked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ticket := smallFrame(t, "a ticket")
		r := newRig(Options{Frames: func() image.Image { return ticket }}).start(t)
		r.Aim()
		time.Sleep(1200 * time.Millisecond)
		if a := r.Aim(); a.Frames < 29 || a.Read != a.Frames || a.Module < 2.9 || a.Module > 3.1 || a.Sharpness < 0.7 || a.Clipped < 0.8 || a.CutOff > 0 {
			t.Errorf("got %+v", a)
		}
		time.Sleep(aimFor + aimWindow + frameTime)
		if a := r.Aim(); a.Frames != 0 {
			t.Errorf("still measuring: %+v", a)
		}
	})
}
