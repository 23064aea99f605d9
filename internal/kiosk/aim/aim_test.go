package aim

import (
	"strings"
	"testing"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/scanner"
)

func TestEachFaultIsNamedAloneWithItsRemedy(t *testing.T) {
	for want, spoil := range map[string]func(*health.Aim){
		"Nothing to change":       func(*health.Aim) {},
		"plug in a USB camera":    func(a *health.Aim) { a.Camera = health.Device{State: scanner.Lost, Detail: "plug in a USB camera"} },
		"Waiting":                 func(a *health.Aim) { a.Measures = health.Measures{} },
		"No code is in view":      func(a *health.Aim) { a.Measures = health.Measures{Frames: 30} },
		"farther away":            func(a *health.Aim) { a.CutOff, a.Read = 1, 0 },
		"to 56% of this distance": func(a *health.Aim) { a.Side, a.Module = 200, 8 },
		"Hold it still":           func(a *health.Aim) { a.Smeared, a.Sharpness = 0.8, 0.3 },
		"out of focus":            func(a *health.Aim) { a.Sharpness = 0.3 },
		"Shade the lane":          func(a *health.Aim) { a.Clipped = 0.9 },
		"brightness up":           func(a *health.Aim) { a.White = 40 },
		"faster scanner.mode":     func(a *health.Aim) { a.Frames, a.Seen, a.Read = 5, 5, 5 },
		"no lamp is mirrored":     func(a *health.Aim) { a.Read = 12 },
	} {
		a := health.Aim{
			Camera:   health.Device{State: scanner.Working},
			Measures: health.Measures{Frames: 30, Seen: 30, Read: 29, Side: 400, Module: 3.5, Sharpness: 0.8, White: 180},
		}
		spoil(&a)
		r := Assess(a)
		if lines := r.Lines(); !strings.Contains(lines[len(lines)-1], want) || len(r.Changes) > 1 || r.Good != (len(r.Changes) == 0) {
			t.Errorf("want %q in:\n%s", want, strings.Join(lines, "\n"))
		}
	}
}
