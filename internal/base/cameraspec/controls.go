package cameraspec

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

const maxControls = 64

// Control is a value for one of a camera's controls. Name and Value are normalised by Fold,
// except that a number keeps its minus sign.
type Control struct{ Name, Value string }

// Controls is what is asked of a camera's controls.
type Controls struct {
	// Off keeps the kiosk from setting any control that is not in Fixed.
	Off   bool
	Fixed []Control
}

// ParseControls reads a list such as "gain=10, power_line_frequency=50 Hz".
// The item "off" sets Off, and "auto" means nothing.
func ParseControls(text string) (Controls, error) {
	var c Controls
	seen := map[string]bool{}
	for item := range strings.SplitSeq(text, ",") {
		name, value, paired := strings.Cut(item, "=")
		name, value = Fold(name), strings.TrimSpace(value)
		switch {
		case !paired && (name == "off" || name == "false"):
			c.Off = true
		case !paired && (name == "" || name == "auto" || name == "on" || name == "true"):
		case name == "" || Fold(value) == "" || strings.Contains(value, "="):
			return Controls{}, errors.New(`is not a list of controls; write it like "gain=10, focus_absolute=40", or "off"`)
		case seen[name]:
			return Controls{}, errors.New("sets a control twice; keep one")
		case len(c.Fixed) == maxControls:
			return Controls{}, fmt.Errorf("sets more than %d controls", maxControls)
		default:
			seen[name] = true
			sign := ""
			if strings.HasPrefix(value, "-") {
				sign = "-"
			}
			c.Fixed = append(c.Fixed, Control{name, sign + Fold(value)})
		}
	}
	return c, nil
}

// Fold writes a driver's name for a control as v4l2-ctl does:
// "Exposure Time, Absolute" becomes exposure_time_absolute.
func Fold(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "_")
}
