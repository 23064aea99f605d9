package imager

import (
	"image"
	"math"
	"slices"
	"testing"
	"time"
)

var webcam = Capabilities{
	Exposure: Range{3, 2047, 1, 250}, Gain: Range{0, 255, 1, 0}, Focus: Range{0, 250, 5, 0},
	FrameTime: time.Second / 30, Flicker: time.Second / 120,
}

// bench is a small, still and noiseless lane. The scanner's tests close the loop
// on a fuller one, with the real reader.
type bench struct {
	*Imager
	ambient, phone float64 // 1 is white at the first exposure; no phone if 0
	sharpAt        int32
	deaf           bool
	asked          []Settings // the oldest is in force
	white          float64    // the phone's grey in the last frame
	read           bool
}

func newBench(c Capabilities, lag int) *bench {
	return &bench{Imager: New(c), ambient: 0.01, sharpAt: c.InitialSettings().Focus, asked: slices.Repeat([]Settings{c.InitialSettings()}, lag)}
}

//go:norace
func (b *bench) run(frames int) (changes int) {
	img := image.NewGray(image.Rect(0, 0, 64, 36))
	for range frames {
		now := b.asked[0]
		light := float64(now.Exposure) / 83 * (1 + float64(now.Gain)/40)
		if b.deaf {
			light = 1
		}
		grey := func(luminance float64) float64 { return 255 * math.Sqrt(min(luminance*light, 1)) }
		blur := math.Abs(float64(now.Focus-b.sharpAt)) / 20
		ambient, black := grey(b.ambient), grey(b.phone/30)
		b.white = grey(b.phone)
		for i := range img.Pix {
			x, y := i%64, i/64
			img.Pix[i] = byte(ambient)
			if b.phone > 0 && x >= 20 && x < 44 && y >= 6 && y < 30 {
				// Defocus leaves the coarse pattern and takes the fine one.
				fine, coarse := float64((x*x*7+y*y*y*3+x*y)%5%2), float64(x/8%2)
				img.Pix[i] = byte(black + (b.white-black)*(fine+blur*coarse)/(1+blur))
			}
		}
		var code *Code
		b.read = b.white-black > 30 && blur < 0.6
		if b.white-black > 15 && blur < 1 {
			code = &Code{Corners: [4]image.Point{{21, 7}, {43, 7}, {43, 29}, {21, 29}}, Module: 1.5, Read: b.read}
		}
		next := b.Next(img, code, 1)
		if next != b.asked[len(b.asked)-1] {
			changes++
		}
		b.asked = append(b.asked[1:], next)
	}
	return changes
}

func TestEachPhoneIsExposedForWhateverCameBefore(t *testing.T) {
	for lag := 1; lag <= 4; lag++ {
		b := newBench(webcam, lag)
		b.run(120)
		for _, phone := range []float64{60, 0.008, 0.5, 0.02, 8} {
			b.phone = phone
			for frames := 0; frames < 15 && !b.read; frames++ {
				b.run(1)
			}
			if !b.read {
				t.Errorf("lag %d: a phone of %g is not read in half a second, at %+v", lag, phone, b.asked[0])
			}
			b.run(40)
			if changes := b.run(10); changes > 0 || phone < 20 && (b.white < minWhite-1 || b.white >= clippedGrey) {
				t.Errorf("lag %d: a phone of %g has a white of %.0f, and %d late changes", lag, phone, b.white, changes)
			}
			b.phone = 0
			b.run(10)
		}
	}
}

func TestEmptyLaneComesToRestInAnyLight(t *testing.T) {
	for _, ambient := range []float64{0, 0.01, 0.5, 30, 10000} {
		b := newBench(webcam, 3)
		b.ambient = ambient
		b.run(600)
		changes := b.run(300)
		if changes > 0 {
			t.Errorf("ambient light of %g is still being adjusted for", ambient)
		}
	}
}

func TestFocusIsFoundOnceAndHeldBetweenPhones(t *testing.T) {
	for i, sharpAt := range []int32{10, 50, 95, 140, 175, 240, 50, 190} {
		b := newBench(webcam, []int{3, 3, 3, 1, 4, 2, 8, 7}[i])
		b.sharpAt, b.phone = sharpAt, 0.5
		b.run(200)
		if !b.read {
			t.Errorf("the focus is at %d, and should be near %d", b.asked[0].Focus, sharpAt)
		}
		b.phone = 0
		b.run(300)
		b.phone = 0.5
		b.run(1)
		if !b.read {
			t.Errorf("the focus went from %d to %d", sharpAt, b.asked[0].Focus)
		}
	}
}

func TestCameraThatIgnoresOurExposureGetsItsOwnBack(t *testing.T) {
	for _, deaf := range []bool{false, true} {
		b := newBench(webcam, 3)
		b.ambient, b.deaf = 0.3, deaf
		for range 8 {
			b.phone = 0.03
			b.run(40)
			b.phone = 0
			b.run(40)
		}
		if b.asked[0].Automatic != deaf {
			t.Errorf("deaf = %v, settings = %+v", deaf, b.asked[0])
		}
	}
}

func TestSettingsAreLegalAndNeverSlowTheFrames(t *testing.T) {
	for _, c := range []Capabilities{
		webcam,
		{Exposure: Range{1, 10000, 7, 156}, Gain: Range{-10, 100, 4, 32}, FrameTime: time.Second / 60, Flicker: time.Second / 100},
		{Exposure: Range{0, 20, 0, 0}, FrameTime: time.Second / 30, Flicker: time.Second / 120},
		{Exposure: Range{math.MinInt32, math.MaxInt32, 1, 0}, Gain: Range{math.MinInt32, math.MaxInt32, 1, math.MaxInt32}, FrameTime: time.Second / 30},
	} {
		legal := func(r Range, v int32) bool {
			return v >= r.Min && v <= r.Max && (int64(v)-int64(r.Min))%int64(max(r.Step, 1)) == 0
		}
		s := newSensor(c)
		for light := 1e-4; light < 1e4; light *= 1.3 {
			got := s.settingsFor(s.clamp(light))
			if !legal(c.Exposure, got.Exposure) || !legal(c.Gain, got.Gain) || time.Duration(got.Exposure)*exposureUnit > c.FrameTime {
				t.Fatalf("%+v for a light of %g on %+v", got, light, c)
			}
		}
	}
}

func TestSlowCameraIsNotDrivenToAndFro(t *testing.T) {
	for _, lag := range []int{6, 8, 10} {
		b := newBench(webcam, lag)
		for _, phone := range []float64{8, 0.02, 8} {
			b.phone = phone
			b.run(150)
			changes := b.run(30)
			if changes > 0 || !b.read || b.asked[0].Automatic {
				t.Errorf("lag %d: a phone of %g is not settled on: %+v", lag, phone, b.asked)
			}
			b.phone = 0
			b.run(30)
		}
	}
}
