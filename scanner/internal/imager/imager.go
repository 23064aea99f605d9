// Package imager sets a camera's exposure and focus as a barcode imager does: for the code,
// and not for the whole scene. It is a state machine that takes a frame and returns settings.
// It uses no device and no clock.
//
// A driver does not report its gamma, the effect of a step of gain, or how many frames a
// change takes. So each adjustment is an estimate, which later frames correct.
package imager

import (
	"image"
	"time"
)

// Range is the values that a control accepts. The zero Range means that the imager must not
// set the control.
type Range struct{ Min, Max, Step, Default int32 }

func (r Range) usable() bool { return r.Max > r.Min }

// nearest returns the legal value that is nearest to v.
func (r Range) nearest(v float64) int32 {
	step := float64(max(r.Step, 1))
	steps := int64((min(v, float64(r.Max))-float64(r.Min))/step + 0.5)
	last := (int64(r.Max) - int64(r.Min)) / int64(step)
	return int32(int64(r.Min) + max(0, min(steps, last))*int64(step))
}

// Capabilities describes the controls of a camera that the imager may set, and its timing.
type Capabilities struct {
	Exposure, Gain, Focus Range // Exposure counts in 100 µs
	FocusNow              int32
	FrameTime             time.Duration
	// Flicker is the period of the lamps: half that of the mains.
	Flicker time.Duration
}

// Adjustable reports whether there is anything for an Imager to set.
func (c Capabilities) Adjustable() bool { return c.Exposure.usable() || c.Focus.usable() }

// Settings are values for the controls that have a Range.
type Settings struct {
	Exposure, Gain, Focus int32
	// Automatic asks for the camera's automatic exposure, because the camera ignores the
	// manual settings or goes white on them.
	Automatic bool
}

// Code is a QR code in a frame.
type Code struct {
	Corners [4]image.Point
	Module  float64 // pixels
	Read    bool
}

// Imager controls one camera. It is not safe for concurrent use.
type Imager struct {
	exposure exposure
	focus    focus
}

// New returns an Imager for a camera that has been set to InitialSettings.
func New(c Capabilities) *Imager {
	return &Imager{exposure: newExposure(c), focus: newFocus(c)}
}

// InitialSettings returns the settings to start with.
func (c Capabilities) InitialSettings() Settings { return New(c).settings() }

// Next returns the settings for the coming frames. It takes a frame, the code to adjust for
// (or nil), and the number of frames that the camera has taken since the last call.
func (im *Imager) Next(img *image.Gray, code *Code, frames int) Settings {
	s := frameStats{cells: cellsOf(img), code: code, frames: frames}
	if code != nil {
		s.quality, s.place = Measure(img, code), areaOf(code, img.Rect)
	}
	im.exposure.next(&s, im.focus.sweeping())
	still, newcomer := im.exposure.stillFor()
	im.focus.next(&s, still, newcomer, im.exposure.lag.frames)
	return im.settings()
}

func (im *Imager) settings() Settings {
	s := im.exposure.sensor.settingsFor(im.exposure.light)
	s.Focus, s.Automatic = im.focus.lens.nearest(im.focus.position), im.exposure.givenUp()
	if trial := im.exposure.whiteout.trialTime; trial != 0 {
		s.Exposure = trial
	}
	return s
}

// frameStats is what was measured in one frame.
type frameStats struct {
	cells   cells
	frames  int
	code    *Code
	quality Quality // of code
	place   area    // of code
}
