package camera

import (
	"errors"
	"maps"
	"slices"
	"syscall"
	"time"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/imager"
	"fancash-kiosk/scanner/internal/v4l2"
)

// maxControlFailures is how many times in a row setting a control may fail before the control
// goes back to the camera's automatic mode.
const maxControlFailures = 3

const (
	// A camera answers EBUSY while it is not ready, as just after a change of mode. The call is
	// repeated every busyPause. The calls of one step together wait for about busyLimit.
	busyPause, busyLimit = 20 * time.Millisecond, 500 * time.Millisecond
)

// autoMode is an automatic mode that must be off for a manual control to take effect.
type autoMode struct {
	id  v4l2.ControlID
	off []int32 // values that switch it off; the first that the camera accepts is used
}

var autoModes = map[v4l2.ControlID]autoMode{
	v4l2.Exposure:     {v4l2.AutoExposure, []int32{v4l2.ManualExposure, v4l2.ShutterPriority}},
	v4l2.Gain:         {v4l2.AutoGain, []int32{0}},
	v4l2.Focus:        {v4l2.AutoFocus, []int32{0}},
	v4l2.WhiteBalance: {v4l2.AutoWhiteBalance, []int32{0}},
}

func isAutomatic(id v4l2.ControlID) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(autoModes)), func(a autoMode) bool { return a.id == id })
}

// controls sets a camera's controls, and can restore their original values.
type controls struct {
	device  *v4l2.Device
	inspect bool // set nothing

	capabilities imager.Capabilities
	caveats      []string

	original map[v4l2.ControlID]int32
	fixed    map[v4l2.ControlID]bool  // by the config
	driven   map[v4l2.ControlID]int32 // by the imager, with the last value that the camera accepted
	failures map[v4l2.ControlID]int

	// leftManual is true if the camera was found with an automatic mode off that is on by default.
	// That is how a daemon that was killed leaves it, so the values found are not the camera's own.
	leftManual bool
	waitUntil  time.Time // the end of this step's wait for a busy camera
}

// beginStep starts the time for which the calls that follow may wait for a busy camera.
func (c *controls) beginStep() { c.waitUntil = time.Now().Add(busyLimit) }

// whileBusy makes a call, and repeats it at least once if the camera is busy.
func (c *controls) whileBusy(call func() error) error {
	for tries := 1; ; tries++ {
		err := call()
		if !errors.Is(err, syscall.EBUSY) || tries > 1 && time.Now().After(c.waitUntil) {
			return err
		}
		time.Sleep(min(busyPause, time.Until(c.waitUntil)))
	}
}

func (c *controls) read(id v4l2.ControlID) (value int32, err error) {
	err = c.whileBusy(func() (err error) {
		value, err = c.device.Get(id)
		return err
	})
	return value, err
}

func (c *controls) write(id v4l2.ControlID, value int32) error {
	return c.whileBusy(func() error { return c.device.Set(id, value) })
}

func (c *controls) wasLeftManual() bool {
	for _, auto := range autoModes {
		control, has := c.device.Control(auto.id)
		if !has || slices.Contains(auto.off, control.Default) {
			continue
		}
		if value, err := c.read(auto.id); err == nil && slices.Contains(auto.off, value) {
			return true
		}
	}
	return false
}

func (c *controls) takeOver(asked cameraspec.Controls, mains int, frameTime time.Duration) {
	c.original, c.fixed = map[v4l2.ControlID]int32{}, map[v4l2.ControlID]bool{}
	c.driven, c.failures = map[v4l2.ControlID]int32{}, map[v4l2.ControlID]int{}
	c.beginStep()
	c.leftManual = c.wasLeftManual()
	c.setFixed(asked.Fixed)
	if asked.Off || c.inspect {
		return
	}
	c.setUnlessFixed(v4l2.VariableRate, 0)
	if value, known := map[int]int32{50: 1, 60: 2}[mains]; known {
		c.setUnlessFixed(v4l2.MainsFrequency, value)
	}
	// Read the mains frequency back, because scanner.controls may override the country's.
	flicker := time.Second / 120
	if value, err := c.read(v4l2.MainsFrequency); err == nil && value == 1 || (err != nil || value != 2) && mains == 50 {
		flicker = time.Second / 100
	}

	a := imager.Capabilities{FrameTime: frameTime, Flicker: flicker, Exposure: c.rangeOf(v4l2.Exposure), Focus: c.rangeOf(v4l2.Focus)}
	if a.Exposure != (imager.Range{}) {
		a.Gain = c.rangeOf(v4l2.Gain)
	}
	a.FocusNow, _ = c.read(v4l2.Focus) // the imager keeps it within the range
	first := a.InitialSettings()
	drivesExposure := c.drive(v4l2.Exposure, a.Exposure, first.Exposure)
	if !drivesExposure {
		a.Exposure, a.Gain = imager.Range{}, imager.Range{}
	}
	drivesGain := c.drive(v4l2.Gain, a.Gain, first.Gain)
	if !drivesGain {
		a.Gain = imager.Range{}
	}
	drivesFocus := c.drive(v4l2.Focus, a.Focus, first.Focus)
	if !drivesFocus {
		a.Focus = imager.Range{}
	}
	c.capabilities = a
}

// setUnlessFixed sets a control if the camera has it and the config does not fix it.
func (c *controls) setUnlessFixed(id v4l2.ControlID, value int32) {
	if _, has := c.device.Control(id); has && !c.fixed[id] {
		_ = c.set(id, value) // optional: the camera works without it
	}
}

func (c *controls) rangeOf(id v4l2.ControlID) imager.Range {
	control, has := c.device.Control(id)
	if !has || control.Max <= control.Min || c.fixed[id] || c.fixed[autoModes[id].id] {
		return imager.Range{}
	}
	return imager.Range{Min: control.Min, Max: control.Max, Step: control.Step, Default: control.Default}
}

// drive gives a control to the imager, if the camera lets it be set.
func (c *controls) drive(id v4l2.ControlID, r imager.Range, value int32) bool {
	if r == (imager.Range{}) {
		return false
	}
	if err := c.setManually(id, value); err != nil {
		c.release(id)
		return false
	}
	c.driven[id] = value
	return true
}

// setManually first switches off any automatic mode that overrides the control.
func (c *controls) setManually(id v4l2.ControlID, value int32) (err error) {
	c.saveOriginal(id)
	if auto, ok := autoModes[id]; ok && !c.fixed[auto.id] {
		if _, has := c.device.Control(auto.id); has {
			for _, off := range auto.off {
				if err = c.set(auto.id, off); err == nil {
					break
				}
			}
		}
	}
	if err != nil {
		return err
	}
	return c.set(id, value)
}

func (c *controls) saveOriginal(id v4l2.ControlID) {
	if _, known := c.original[id]; known {
		return
	}
	if value, err := c.read(id); err == nil && !c.leftManual {
		c.original[id] = value
	} else if control, has := c.device.Control(id); has && control.HoldsValue() {
		c.original[id] = control.Default
	}
}

func (c *controls) set(id v4l2.ControlID, value int32) error {
	c.saveOriginal(id)
	return c.write(id, value)
}

// adjust applies the settings. It reports false if a control failed, and is worth another try.
func (c *controls) adjust(s imager.Settings) (done bool) {
	c.beginStep()
	done = true
	wanted := []int32{s.Exposure, s.Gain, s.Focus}
	for i, id := range []v4l2.ControlID{v4l2.Exposure, v4l2.Gain, v4l2.Focus} {
		if now, driven := c.driven[id]; !driven || now == wanted[i] {
			continue
		}
		c.failures[id]++
		err := c.write(id, wanted[i])
		switch {
		case err == nil:
			c.driven[id], c.failures[id] = wanted[i], 0
		case c.failures[id] >= maxControlFailures:
			c.release(id)
		default:
			done = false
		}
	}
	if _, driven := c.driven[v4l2.Exposure]; driven && s.Automatic {
		c.release(v4l2.Exposure)
	}
	return done
}

// release stops driving a control, and restores both it and its automatic mode.
func (c *controls) release(id v4l2.ControlID) {
	if _, driven := c.driven[v4l2.Gain]; driven && id == v4l2.Exposure {
		c.release(v4l2.Gain)
	}
	delete(c.driven, id)
	c.restoreOne(id)
	c.restoreOne(autoModes[id].id)
}

func (c *controls) restoreOne(id v4l2.ControlID) {
	if value, changed := c.original[id]; changed {
		_ = c.write(id, value) // an unplugged camera resets its controls anyway
		delete(c.original, id)
	}
}

// restore puts the automatic modes back last, since they lock the other controls.
func (c *controls) restore() {
	c.beginStep()
	for _, last := range []bool{false, true} {
		for _, id := range slices.Sorted(maps.Keys(c.original)) {
			if isAutomatic(id) == last {
				c.restoreOne(id)
			}
		}
	}
}
