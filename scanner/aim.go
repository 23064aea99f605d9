package scanner

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"sync"
	"time"

	"fancash-kiosk/scanner/internal/imager"
)

const (
	aimWindow = time.Second
	// aimFor is how long one call of Aim keeps the measuring going.
	aimFor = 3 * time.Second
)

// Aim is how well the camera pictured a code in the last second. It holds
// nothing of the code's text.
type Aim struct {
	// Frames were looked at, a code was seen in Seen of them, and read in Read.
	Frames, Seen, Read int

	// The rest are means over the frames in which it was seen.

	// Side and Module are lengths in pixels.
	Side, Module float64
	// Sharpness is 1 where neighbouring modules keep all their contrast.
	Sharpness float64
	// White is the grey of the light modules, and Clipped the share of them that is clipped.
	White, Clipped float64
	// Smeared and CutOff are shares of those frames.
	Smeared, CutOff float64

	// Controls are the values that the kiosk has chosen, as Options.Controls would fix them.
	Controls string
}

// Aim measures any code in view, for placing the camera. The measuring starts
// with the first call, and stops 3 s after the last. Meanwhile the exposure and
// the focus serve any code, and not only a wanted one.
func (s *Scanner) Aim() Aim { return s.aim.report(time.Now()) }

type aimMeter struct {
	mu       sync.Mutex
	askedAt  time.Time
	samples  []aimSample // of the last aimWindow
	controls string
}

type aimSample struct {
	at     time.Time
	code   *imager.Code
	look   imager.Look
	cutOff bool
}

func (m *aimMeter) active(now time.Time) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return now.Sub(m.askedAt) < aimFor
}

func (m *aimMeter) observe(img *image.Gray, code *imager.Code, now time.Time, controls string) {
	sample := aimSample{at: now, code: code}
	if code != nil {
		sample.look, sample.cutOff = imager.Measure(img, code), !code.Bounds().In(img.Rect)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.forgetOld(now)
	m.samples, m.controls = append(m.samples, sample), controls
}

func (m *aimMeter) forgetOld(now time.Time) {
	m.samples = slices.DeleteFunc(m.samples, func(s aimSample) bool { return now.Sub(s.at) >= aimWindow })
}

func (m *aimMeter) report(now time.Time) Aim {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.askedAt = now
	m.forgetOld(now)
	a := Aim{Frames: len(m.samples), Controls: m.controls}
	oneIf := map[bool]float64{true: 1}
	for _, s := range m.samples {
		if s.code == nil {
			continue
		}
		a.Seen++
		if s.code.Read {
			a.Read++
		}
		average := func(mean *float64, value float64) { *mean += (value - *mean) / float64(a.Seen) }
		average(&a.Side, s.code.Side())
		average(&a.Module, s.code.Module)
		average(&a.Sharpness, s.look.Sharpness)
		average(&a.White, float64(s.look.White))
		average(&a.Clipped, s.look.Clipped)
		average(&a.Smeared, oneIf[s.look.Smeared()])
		average(&a.CutOff, oneIf[s.cutOff])
	}
	return a
}

func describe(c imager.Camera, s imager.Settings) string {
	var controls []string
	add := func(r imager.Range, name string, value int32) {
		if r != (imager.Range{}) {
			controls = append(controls, fmt.Sprintf("%s=%d", name, value))
		}
	}
	if !s.Automatic {
		add(c.Exposure, "exposure_time_absolute", s.Exposure)
		add(c.Gain, "gain", s.Gain)
	}
	add(c.Focus, "focus_absolute", s.Focus)
	return strings.Join(controls, ", ")
}
