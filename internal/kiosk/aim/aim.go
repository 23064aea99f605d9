// Package aim tells a technician how to place a camera, from measurements of a test code.
package aim

import (
	"fmt"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/scanner"
)

const (
	// densest is the number of modules along a side of the longest FanCash code.
	densest = 113
	// A code with fewer than coarse modules a side hides blur that a FanCash code would show.
	coarse = 57

	minModule    = 3 // pixels
	minSharpness = 0.5
	minWhite     = 70
	maxClipped   = 0.5
	minReadShare = 0.9
	minFrameRate = 10
)

// Report is one second's measures, and what to change.
type Report struct {
	health.Aim
	// Densest is the pixels a module of the longest FanCash code, shown as large as this one.
	Densest float64 `json:"pixels_a_module_densest"`
	// Good says that nothing needs changing.
	Good    bool     `json:"good"`
	Changes []string `json:"changes"`
}

// Assess says what to change, the most pressing first.
func Assess(a health.Aim) Report {
	r := Report{Aim: a, Densest: a.Side / densest, Changes: []string{}}
	change := func(needed bool, what string) {
		if needed {
			r.Changes = append(r.Changes, what)
		}
	}
	switch {
	case a.Camera.State == scanner.Lost:
		change(true, a.Camera.Detail)
	case a.Frames == 0:
		change(true, "Waiting for the camera.")
	case a.Seen == 0:
		change(true, "No code is in view. Hold one where customers will, 12 to 16 cm from the lens.")
	default:
		change(a.CutOff > 0.5, "The code does not fit the picture. Hold it farther away, or turn the camera towards it.")
		change(r.Densest < minModule && a.CutOff <= 0.5,
			fmt.Sprintf("A FanCash code would be too small. Bring it to %.0f%% of this distance.", 95*r.Densest/minModule))
		change(a.Smeared > 0.5, "The code is smeared. Hold it still, or give customers something to rest the phone on.")
		change(a.Smeared <= 0.5 && a.Sharpness < minSharpness,
			"The code is out of focus. Wipe the lens, turn its ring if it has one, or try a little farther away.")
		change(a.Clipped > maxClipped, "Its white is clipped. Shade the lane, or take any exposure out of scanner.controls.")
		change(a.White < minWhite, "It is dark. Turn the phone's brightness up, or take any exposure out of scanner.controls.")
		change(a.Frames < minFrameRate, "Few frames arrive. Choose a faster scanner.mode, or plug the camera straight into the computer.")
		change(len(r.Changes) == 0 && float64(a.Read) < minReadShare*float64(a.Frames),
			"Too few frames are read. Tilt the camera, so that no lamp is mirrored in the phone.")
		r.Good = len(r.Changes) == 0
	}
	return r
}

// Lines formats the report for a person. The lines contain the driver's text unescaped.
func (r Report) Lines() (lines []string) {
	add := func(label, format string, args ...any) {
		lines = append(lines, fmt.Sprintf("%-16s %s", label, fmt.Sprintf(format, args...)))
	}
	add("Camera", "%s %s %s", r.Camera.State, r.Camera.Device, r.Camera.Mode)
	if r.Controls != "" {
		add("Controls", "%s", r.Controls)
	}
	if r.Seen > 0 {
		add("Pixels a module", "%.1f; for the densest FanCash code %.1f (want %d or more)", r.Module, r.Densest, minModule)
		add("Sharpness", "%.0f%% (want %.0f%% or more)", 100*r.Sharpness, 100*minSharpness)
		add("Clipping", "%.0f%% of the white, whose grey is %.0f", 100*r.Clipped, r.White)
	}
	if r.Frames > 0 {
		add("Frames read", "%d%% (%d of %d)", 100*r.Read/r.Frames, r.Read, r.Frames)
	}
	if r.Camera.Caveat != "" {
		add("Note", "%s", r.Camera.Caveat)
	}
	if r.Seen > 0 && r.Side < coarse*r.Module {
		add("Note", "This code is coarse, and so easy to read. --test-code writes a dense one.")
	}
	for _, change := range r.Changes {
		add("Change", "%s", change)
	}
	if r.Good {
		add("Good", "Nothing to change.")
	}
	return lines
}
