package camera

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/v4l2"
)

// controlAliases maps both the old and the new Linux names of a control to its id.
var controlAliases = map[string]v4l2.ControlID{
	"auto_exposure": v4l2.AutoExposure, "exposure_auto": v4l2.AutoExposure,
	"exposure_time_absolute": v4l2.Exposure, "exposure_absolute": v4l2.Exposure,
	"exposure_dynamic_framerate": v4l2.VariableRate, "exposure_auto_priority": v4l2.VariableRate,
	"focus_automatic_continuous": v4l2.AutoFocus, "focus_auto": v4l2.AutoFocus, "focus_absolute": v4l2.Focus,
	"white_balance_automatic": v4l2.AutoWhiteBalance, "white_balance_temperature_auto": v4l2.AutoWhiteBalance,
}

// setFixed sets the controls that the config names. A control that cannot be set gives a
// caveat and not an error, because the lane must still open.
func (c *controls) setFixed(asked []cameraspec.Control) {
	if len(asked) == 0 {
		return
	}
	type setting struct {
		name  string
		id    v4l2.ControlID
		value int32
	}
	var settings []setting
	offered := c.device.Controls()
	for _, a := range asked {
		control, err := controlNamed(a.Name, offered)
		var value int32
		if err == nil {
			value, err = valueOf(a, control, c.device.Menu(control))
		}
		if err != nil {
			c.caveats = append(c.caveats, "scanner.controls: "+err.Error())
			continue
		}
		c.fixed[control.ID] = true
		settings = append(settings, setting{a.Name, control.ID, value})
	}
	for _, first := range []bool{true, false} {
		for _, s := range settings {
			if c.inspect || isAutomatic(s.id) != first {
				continue
			}
			if err := c.setManually(s.id, s.value); err != nil {
				c.caveats = append(c.caveats, fmt.Sprintf("scanner.controls: the camera refuses %s=%d (%v): remove it, or an automatic mode that locks it", s.name, s.value, err))
			}
		}
	}
}

func controlNamed(name string, offered []v4l2.Control) (v4l2.Control, error) {
	id := controlAliases[name]
	if number, err := strconv.ParseUint(name, 0, 32); err == nil {
		id = v4l2.ControlID(number)
	}
	var names []string
	for _, control := range offered {
		if control.ID == id || cameraspec.Fold(control.Name) == name {
			return control, nil
		}
		names = append(names, cameraspec.Fold(control.Name))
	}
	const maxListed = 24
	if len(names) == 0 {
		return v4l2.Control{}, fmt.Errorf("the camera has no %.40s, nor any other control", name)
	} else if len(names) > maxListed {
		names = append(names[:maxListed], "and more")
	}
	return v4l2.Control{}, fmt.Errorf("the camera has no %.40s: choose from %s", name, strings.Join(names, ", "))
}

func valueOf(asked cameraspec.Control, control v4l2.Control, menu map[int32]string) (int32, error) {
	var choices []string
	for _, index := range slices.Sorted(maps.Keys(menu)) {
		if cameraspec.Fold(menu[index]) == asked.Value || strconv.Itoa(int(index)) == asked.Value {
			return index, nil
		}
		choices = append(choices, fmt.Sprintf("%d (%s)", index, cameraspec.Fold(menu[index])))
	}
	if len(choices) > 0 {
		return 0, fmt.Errorf("%s must be one of %s", asked.Name, strings.Join(choices, ", "))
	}
	digits := asked.Value
	if truth, ok := map[string]string{"true": "1", "on": "1", "false": "0", "off": "0"}[digits]; ok {
		digits = truth
	}
	value, err := strconv.ParseInt(digits, 10, 32)
	if err != nil || control.HoldsValue() && (value < int64(control.Min) || value > int64(control.Max)) {
		return 0, fmt.Errorf("%s must be a whole number from %d to %d", asked.Name, control.Min, control.Max)
	}
	// A driver may refuse a value between two steps.
	return int32(value - (value-int64(control.Min))%int64(control.Step)), nil
}
