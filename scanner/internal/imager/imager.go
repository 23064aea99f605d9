// Package imager sets a camera's exposure and focus as a barcode imager does:
// for the code, and not for the room. It is a state machine, with a frame in
// and settings out, and knows no device and no clock.
//
// A driver says neither how grey follows light, nor what a step of gain is
// worth, nor how many frames a change takes. So each move is a guess that the
// next frames correct.
package imager

import (
	"image"
	"time"
)

// Range is a control's. The zero Range means that the control is not ours to set.
type Range struct{ Min, Max, Step, Default int32 }

func (r Range) usable() bool { return r.Max > r.Min }

// nearest returns the legal value that is nearest to v.
func (r Range) nearest(v float64) int32 {
	step := float64(max(r.Step, 1))
	steps := int64((min(v, float64(r.Max))-float64(r.Min))/step + 0.5)
	last := (int64(r.Max) - int64(r.Min)) / int64(step)
	return int32(int64(r.Min) + max(0, min(steps, last))*int64(step))
}

// Camera is what can be set.
type Camera struct {
	Exposure, Gain, Focus Range // Exposure counts in 100 µs
	FocusNow              int32
	FrameTime             time.Duration
	// Flicker is the period of the lamps: half that of the mains.
	Flicker time.Duration
}

// Adjustable reports whether there is anything for an Imager to set.
func (c Camera) Adjustable() bool { return c.Exposure.usable() || c.Focus.usable() }

// Settings are values for the controls that have a Range.
type Settings struct {
	Exposure, Gain, Focus int32
	// Automatic hands the exposure back to a camera that ignores ours.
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

// New returns an Imager for a camera that has been given First's settings.
func New(c Camera) *Imager {
	return &Imager{exposure: newExposure(c), focus: newFocus(c)}
}

// First returns the settings to start with.
func (c Camera) First() Settings { return New(c).settings() }

// Next takes a frame, the code to serve if there is one, and how many frames
// the camera has taken since the last call.
func (im *Imager) Next(img *image.Gray, code *Code, frames int) Settings {
	s := scene{cells: cellsOf(img), code: code, frames: frames}
	if code != nil {
		s.look, s.place = Measure(img, code), placeOf(code, img.Rect)
	}
	im.exposure.next(&s, im.focus.sweeping())
	still, newcomer := im.exposure.stillFor()
	im.focus.next(&s, still, newcomer, im.exposure.lag.frames)
	return im.settings()
}

func (im *Imager) settings() Settings {
	s := im.exposure.sensor.settingsFor(im.exposure.light)
	s.Focus, s.Automatic = im.focus.lens.nearest(im.focus.position), im.exposure.lag.ignored()
	return s
}

// scene is what one frame shows.
type scene struct {
	cells  cells
	frames int
	code   *Code
	look   Look // of code
	place  area // of code
}
