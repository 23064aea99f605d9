package v4l2

import (
	"errors"
	"slices"

	"golang.org/x/sys/unix"
)

// ControlID names a control.
type ControlID uint32

const (
	userControls    ControlID = 0x980900
	cameraControls  ControlID = 0x9a0900
	privateControls ControlID = 0x8000000
)

// The controls that the kiosk knows.
const (
	AutoWhiteBalance = userControls + 12
	AutoGain         = userControls + 18
	Gain             = userControls + 19
	MainsFrequency   = userControls + 24 // 1 is 50 Hz, 2 is 60 Hz
	WhiteBalance     = userControls + 26
	AutoExposure     = cameraControls + 1
	Exposure         = cameraControls + 2 // in 100 µs
	VariableRate     = cameraControls + 3
	Focus            = cameraControls + 10
	AutoFocus        = cameraControls + 12
)

// The values of AutoExposure under which Exposure takes effect.
const (
	ManualExposure  = 1
	ShutterPriority = 2
)

const (
	nextControl = 0x80000000

	controlInteger     = 1
	controlBoolean     = 2
	controlMenu        = 3
	controlButton      = 4
	controlBitmask     = 8
	controlIntegerMenu = 9

	controlDisabled = 0x1
	controlReadOnly = 0x4
)

// Control describes a control that can be set to a 32-bit number.
type Control struct {
	ID                      ControlID
	Name                    string
	Min, Max, Step, Default int32
	kind                    uint32
}

// HoldsValue reports whether the control stores a value. A button does not: it acts when it is
// set.
func (c Control) HoldsValue() bool { return c.kind != controlButton }

// Control describes a control, if the device has it and lets it be set.
func (d *Device) Control(id ControlID) (Control, bool) {
	q := controlQuery{id: id}
	err := queryControl.call(d.file, &q)
	if errors.Is(err, unix.EBUSY) { // a USB camera is asked for the range, and may not be ready
		err = queryControl.call(d.file, &q)
	}
	if err != nil || q.id != id {
		return Control{}, false
	}
	return q.control()
}

func (q *controlQuery) control() (Control, bool) {
	kinds := []uint32{controlInteger, controlBoolean, controlMenu, controlButton, controlBitmask, controlIntegerMenu}
	return Control{q.id, unix.ByteSliceToString(q.name[:]), q.minimum, q.maximum, max(q.step, 1), q.defaultValue, q.kind},
		q.flags&(controlDisabled|controlReadOnly) == 0 && slices.Contains(kinds, q.kind)
}

// Controls lists the controls that can be set.
func (d *Device) Controls() (controls []Control) {
	var after ControlID
	for range 4 * maxEntries {
		q := controlQuery{id: after | nextControl}
		if queryControl.call(d.file, &q) != nil || q.id <= after {
			break
		}
		if c, ok := q.control(); ok {
			controls = append(controls, c)
		}
		after = q.id
	}
	// Also query the usual ids one by one. An old driver lacks V4L2_CTRL_FLAG_NEXT_CTRL, and a
	// control that the camera answers badly ends the list early.
	for _, base := range []ControlID{userControls, cameraControls, privateControls} {
		for id := max(base, after+1); id < base+64; id++ {
			if c, ok := d.Control(id); ok {
				controls = append(controls, c)
			}
		}
	}
	return controls
}

// Menu returns the names of a menu's values, which may have gaps.
func (d *Device) Menu(c Control) map[int32]string {
	names := map[int32]string{}
	for index := max(c.Min, 0); c.kind == controlMenu && index <= min(c.Max, maxEntries); index++ {
		if q := (menuQuery{id: c.ID, index: uint32(index)}); queryMenu.call(d.file, &q) == nil {
			names[index] = unix.ByteSliceToString(q.name[:])
		}
	}
	return names
}

// Get returns a control's value.
func (d *Device) Get(id ControlID) (int32, error) { return d.exchange(getControl, getExtended, id, 0) }

// Set sets a control.
func (d *Device) Set(id ControlID, value int32) error {
	_, err := d.exchange(setControl, setExtended, id, value)
	return err
}

// exchange gets or sets a control. It tries the plain ioctl and then the extended one: old
// drivers have only the plain one, but a driver need only support it for user-class controls.
func (d *Device) exchange(plain request[controlValue], extended request[extendedValues], id ControlID, value int32) (int32, error) {
	one := controlValue{id, value}
	err := plain.call(d.file, &one)
	if errors.Is(err, unix.EINVAL) || errors.Is(err, unix.ENOTTY) {
		const classMask = 0x0fff0000
		many := extendedValues{class: uint32(id) & classMask, count: 1, values: &extendedValue{id: id, value: value}}
		if extended.call(d.file, &many) == nil {
			return many.values.value, nil
		}
	}
	return one.value, err
}
