package v4l2test

// #include <linux/videodev2.h>
import "C"

import (
	"slices"
	"syscall"

	"fancash-kiosk/scanner/internal/v4l2"
)

func (c *Camera) control(id C.__u32) (Control, error) {
	i := slices.IndexFunc(c.Controls, func(c Control) bool { return c.ID == v4l2.ControlID(id) })
	if i < 0 {
		return Control{}, syscall.EINVAL
	}
	return c.Controls[i], nil
}

// inactive is true of a control while its automatic mode is on.
func (c *Camera) inactive(id C.__u32) bool {
	mode, hasMode := c.shot.Controls[C.V4L2_CID_EXPOSURE_AUTO]
	return id == C.V4L2_CID_EXPOSURE_ABSOLUTE && hasMode && mode != C.V4L2_EXPOSURE_MANUAL && mode != C.V4L2_EXPOSURE_SHUTTER_PRIORITY ||
		id == C.V4L2_CID_FOCUS_ABSOLUTE && c.shot.Controls[C.V4L2_CID_FOCUS_AUTO] != 0 ||
		id == C.V4L2_CID_GAIN && c.shot.Controls[C.V4L2_CID_AUTOGAIN] != 0
}

func (f *file) queryControl(q *C.struct_v4l2_queryctrl) error {
	if after := q.id &^ C.V4L2_CTRL_FLAG_NEXT_CTRL; after != q.id && !f.OldControls {
		for _, c := range f.Controls {
			if id := C.__u32(c.ID); id > after && id < q.id {
				q.id = id
			}
		}
	}
	c, err := f.control(q.id)
	if err != nil {
		return err
	}
	q._type, q.minimum, q.maximum, q.step, q.default_value = C.V4L2_CTRL_TYPE_INTEGER, C.__s32(c.Min), C.__s32(c.Max), C.__s32(c.Step), C.__s32(c.Default)
	setText(q.name[:], c.Name)
	if c.Menu != nil {
		q._type = C.V4L2_CTRL_TYPE_MENU
	}
	if f.inactive(q.id) {
		q.flags = C.V4L2_CTRL_FLAG_INACTIVE
	}
	return nil
}

func (f *file) queryMenu(q *C.struct_v4l2_querymenu) error {
	c, _ := f.control(q.id)
	name, ok := c.Menu[int32(q.index)]
	if !ok {
		return syscall.EINVAL
	}
	setText(as[[32]C.__u8](&q.anon0)[:], name)
	return nil
}

func (f *file) getControl(v *C.struct_v4l2_control) error {
	c, err := f.control(v.id)
	v.value = C.__s32(f.shot.Controls[c.ID])
	return err
}

func (f *file) setControl(v *C.struct_v4l2_control) error {
	c, err := f.control(v.id)
	value := int32(v.value)
	switch {
	case err != nil || c.Menu != nil && c.Menu[value] == "":
		return syscall.EINVAL
	case value < c.Min || value > c.Max || (value-c.Min)%max(c.Step, 1) != 0:
		return syscall.ERANGE
	case f.Refuses != nil && f.Refuses(c.ID):
		return syscall.EIO
	case f.inactive(v.id):
		return syscall.EACCES // as uvcvideo answers
	}
	f.shot.Controls[c.ID] = value
	return nil
}

func extended(plain func(*file, *C.struct_v4l2_control) error) func(*file, *C.struct_v4l2_ext_controls) error {
	return func(f *file, many *C.struct_v4l2_ext_controls) error {
		// The structure is packed, so cgo gives its union no name.
		const valueAt = 3
		words := as[[C.sizeof_struct_v4l2_ext_control / 4]C.__s32](many.controls)
		one := C.struct_v4l2_control{id: C.__u32(words[0]), value: words[valueAt]}
		err := plain(f, &one)
		words[valueAt] = one.value
		return err
	}
}
