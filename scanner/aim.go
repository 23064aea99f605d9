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

// Aim measures the picture quality of a code over the last second. It contains nothing of the
// code's text.
type Aim struct {
	// Frames is the number of frames examined. Seen counts those in which a code was found,
	// and Read those in which it was decoded.
	Frames, Seen, Read int

	// The measures below are means over the frames in which a code was seen.
	//
	// Side is the length of the code's side and Module that of one module, in pixels.

	// Side and Module are lengths in pixels.
	Side, Module float64
	// Sharpness is 1 where neighbouring modules keep all their contrast.
	Sharpness float64
	// White is the grey level of the light modules. Clipped is the share of those modules that
	// are overexposed.
	White, Clipped float64
	// Smeared is the share of frames with motion blur. CutOff is the share in which part of
	// the code was outside the frame.
	Smeared, CutOff float64

	// Controls are the values that the kiosk has chosen, in the syntax of Options.Controls.
	Controls string
}

// Aim measures any code in view, to help with placing the camera. Measuring starts with the
// first call and stops 3 s after the last. During that time the exposure and the focus adapt
// to any code, and not only to a wanted one.
func (s *Scanner) Aim() Aim { return s.aim.report(time.Now()) }

// aimMeter keeps the recent measurements that Aim reports.
type aimMeter struct {
	mu       sync.Mutex
	askedAt  time.Time
	samples  []aimSample // of the last aimWindow
	controls string
}

type aimSample struct {
	at      time.Time
	code    *imager.Code
	quality imager.Quality
	cutOff  bool
}

func (m *aimMeter) active(now time.Time) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return now.Sub(m.askedAt) < aimFor
}

func (m *aimMeter) observe(img *image.Gray, code *imager.Code, now time.Time, controls string) {
	sample := aimSample{at: now, code: code}
	if code != nil {
		sample.quality, sample.cutOff = imager.Measure(img, code), !code.Bounds().In(img.Rect)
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
		average(&a.Sharpness, s.quality.Sharpness)
		average(&a.White, float64(s.quality.White))
		average(&a.Clipped, s.quality.Clipped)
		average(&a.Smeared, oneIf[s.quality.Smeared()])
		average(&a.CutOff, oneIf[s.cutOff])
	}
	return a
}

func describeControls(c imager.Capabilities, s imager.Settings) string {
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
