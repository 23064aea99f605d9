package v4l2test

// #include <linux/videodev2.h>
import "C"

import (
	"cmp"
	"slices"
	"syscall"
	"unsafe"

	"fancash-kiosk/scanner/internal/v4l2"
)

type handler struct {
	name string
	do   func(*file, unsafe.Pointer) error
}

func named[Arg any](name string, do func(*file, *Arg) error) handler {
	return handler{name, func(f *file, arg unsafe.Pointer) error { return do(f, (*Arg)(arg)) }}
}

// as reads a member of a union.
func as[Member, Union any](union *Union) *Member { return (*Member)(unsafe.Pointer(union)) }

var handlers = map[uint32]handler{
	C.VIDIOC_QUERYCAP:            named("QUERYCAP", (*file).queryCapability),
	C.VIDIOC_ENUM_FMT:            named("ENUM_FMT", (*file).enumFormat),
	C.VIDIOC_ENUM_FRAMESIZES:     named("ENUM_FRAMESIZES", (*file).enumSize),
	C.VIDIOC_ENUM_FRAMEINTERVALS: named("ENUM_FRAMEINTERVALS", (*file).enumInterval),
	C.VIDIOC_G_FMT:               named("G_FMT", (*file).getFormat),
	C.VIDIOC_S_FMT:               named("S_FMT", (*file).setFormat),
	C.VIDIOC_S_PARM:              named("S_PARM", (*file).setParameters),
	C.VIDIOC_REQBUFS:             named("REQBUFS", (*file).requestBuffers),
	C.VIDIOC_QUERYBUF:            named("QUERYBUF", (*file).queryBuffer),
	C.VIDIOC_QBUF:                named("QBUF", (*file).queueBuffer),
	C.VIDIOC_DQBUF:               named("DQBUF", (*file).dequeueBuffer),
	C.VIDIOC_STREAMON:            named("STREAMON", (*file).streamOn),
	C.VIDIOC_STREAMOFF:           named("STREAMOFF", (*file).streamOff),
	C.VIDIOC_QUERYCTRL:           named("QUERYCTRL", (*file).queryControl),
	C.VIDIOC_QUERYMENU:           named("QUERYMENU", (*file).queryMenu),
	C.VIDIOC_G_CTRL:              named("G_CTRL", (*file).getControl),
	C.VIDIOC_S_CTRL:              named("S_CTRL", (*file).setControl),
	C.VIDIOC_G_EXT_CTRLS:         named("G_EXT_CTRLS", extended((*file).getControl)),
	C.VIDIOC_S_EXT_CTRLS:         named("S_EXT_CTRLS", extended((*file).setControl)),
}

func (f *file) Ioctl(request uint32, arg unsafe.Pointer) error {
	h, ok := handlers[request]
	if !ok {
		panic("an ioctl of the wrong number or size")
	}
	return f.call(h.name, func() error { return h.do(f, arg) })
}

func setText(to []C.__u8, text string) {
	for i := range min(len(text), len(to)-1) {
		to[i] = C.__u8(text[i])
	}
}

func (c *Camera) kind() C.__u32 {
	if c.Planes {
		return C.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
	}
	return C.V4L2_BUF_TYPE_VIDEO_CAPTURE
}

func (f *file) queryCapability(c *C.struct_v4l2_capability) error {
	setText(c.driver[:], cmp.Or(f.Driver, "uvcvideo"))
	setText(c.card[:], cmp.Or(f.Name, "Webcam"))
	setText(c.bus_info[:], cmp.Or(f.Bus, "usb-1"))
	c.device_caps = C.V4L2_CAP_VIDEO_CAPTURE | C.V4L2_CAP_STREAMING
	c.capabilities = c.device_caps | C.V4L2_CAP_DEVICE_CAPS
	switch {
	case f.Metadata:
		c.device_caps = C.V4L2_CAP_META_CAPTURE | C.V4L2_CAP_STREAMING
	case f.Converter:
		c.device_caps |= C.V4L2_CAP_VIDEO_M2M
	case f.Pipeline:
		c.device_caps |= C.V4L2_CAP_IO_MC
	case f.Planes:
		c.device_caps = C.V4L2_CAP_VIDEO_CAPTURE_MPLANE | C.V4L2_CAP_STREAMING
	case f.ReadOnly:
		c.device_caps = C.V4L2_CAP_VIDEO_CAPTURE | C.V4L2_CAP_READWRITE
	}
	c.capabilities |= c.device_caps
	return nil
}

// entry picks from a list as an ENUM ioctl does.
func entry[T any](c *Camera, list []T, index C.__u32) (item T, err error) {
	if c.EndlessList && len(list) > 0 {
		index %= C.__u32(len(list))
	}
	if int(index) >= len(list) {
		return item, syscall.EINVAL
	}
	return list[index], nil
}

func (c *Camera) modesOf(fourcc string) []Mode {
	return slices.DeleteFunc(slices.Clone(c.Modes), func(m Mode) bool { return m.FourCC != fourcc })
}

// nearest is the mode that the driver gives for the one that is asked.
func (c *Camera) nearest(fourcc string, width, height int) Mode {
	modes := c.modesOf(fourcc)
	if len(modes) == 0 {
		modes = c.Modes
	}
	gap := func(m Mode) int { return max(m.Width*m.Height-width*height, width*height-m.Width*m.Height) }
	m := slices.MinFunc(modes, func(a, b Mode) int { return gap(a) - gap(b) })
	if c.SizeRange {
		m.Width, m.Height = min(m.Width, width), min(m.Height, height)
	}
	return m
}

func (f *file) enumFormat(d *C.struct_v4l2_fmtdesc) error {
	if d._type != f.kind() {
		return syscall.EINVAL
	}
	m, err := entry(f.Camera, slices.CompactFunc(slices.Clone(f.Modes), func(a, b Mode) bool { return a.FourCC == b.FourCC }), d.index)
	if err == nil {
		d.pixelformat = C.__u32(v4l2.Code(m.FourCC))
	}
	return err
}

func (f *file) enumSize(e *C.struct_v4l2_frmsizeenum) error {
	m, err := entry(f.Camera, f.modesOf(v4l2.FourCC(e.pixel_format).String()), e.index)
	if f.SizeRange {
		e._type = C.V4L2_FRMSIZE_TYPE_STEPWISE
		*as[C.struct_v4l2_frmsize_stepwise](&e.anon0) = C.struct_v4l2_frmsize_stepwise{
			min_width: 16, max_width: C.__u32(m.Width), step_width: 2, min_height: 16, max_height: C.__u32(m.Height),
		}
	} else {
		e._type = C.V4L2_FRMSIZE_TYPE_DISCRETE
		*as[C.struct_v4l2_frmsize_discrete](&e.anon0) = C.struct_v4l2_frmsize_discrete{width: C.__u32(m.Width), height: C.__u32(m.Height)}
	}
	return err
}

// interval is in the USB video class's units of 100 ns.
func interval(rate int) C.struct_v4l2_fract {
	return C.struct_v4l2_fract{numerator: C.__u32(10_000_000 / max(rate, 1)), denominator: 10_000_000}
}

func (f *file) enumInterval(e *C.struct_v4l2_frmivalenum) error {
	rates := f.nearest(v4l2.FourCC(e.pixel_format).String(), int(e.width), int(e.height)).Rates
	if f.RateRange && e.index == 0 {
		e._type = C.V4L2_FRMIVAL_TYPE_STEPWISE
		*as[C.struct_v4l2_frmival_stepwise](&e.anon0) = C.struct_v4l2_frmival_stepwise{
			min: interval(slices.Max(rates)), max: interval(slices.Min(rates)),
		}
		return nil
	} else if f.RateRange {
		return syscall.EINVAL
	}
	rate, err := entry(f.Camera, rates, e.index)
	e._type, *as[C.struct_v4l2_fract](&e.anon0) = C.V4L2_FRMIVAL_TYPE_DISCRETE, interval(rate)
	return err
}

func (c *Camera) take(fourcc string, width, height int) {
	m := c.nearest(fourcc, width, height)
	c.shot = Shot{FourCC: m.FourCC, Width: m.Width, Height: m.Height, Rate: 30, Controls: c.shot.Controls}
	if len(m.Rates) > 0 {
		c.shot.Rate = m.Rates[0]
	}
	if bytes := pixelBytes(m.FourCC); bytes > 0 {
		c.shot.Stride = m.Width*bytes + c.Padding
	}
}

func (c *Camera) frameBytes() int { return max(c.shot.Stride, c.shot.Width)*c.shot.Height*2 + 1024 }

func (f *file) getFormat(format *C.struct_v4l2_format) error {
	if format._type != f.kind() || len(f.Modes) == 0 {
		return syscall.EINVAL
	}
	pix := C.struct_v4l2_pix_format{
		width: C.__u32(f.shot.Width), height: C.__u32(f.shot.Height), pixelformat: C.__u32(v4l2.Code(f.shot.FourCC)), field: C.V4L2_FIELD_NONE,
	}
	if !f.Planes {
		pix.bytesperline, pix.sizeimage = C.__u32(f.shot.Stride), C.__u32(f.frameBytes())
	}
	*as[C.struct_v4l2_pix_format](&format.fmt) = pix
	if f.Planes {
		planes := as[C.struct_v4l2_pix_format_mplane](&format.fmt)
		planes.num_planes, planes.plane_fmt[0].bytesperline, planes.plane_fmt[0].sizeimage = 1, C.__u32(f.shot.Stride), C.__u32(f.frameBytes())
	}
	return nil
}

func (f *file) setFormat(format *C.struct_v4l2_format) error {
	if f.owner != nil || f.mappings > 0 {
		return syscall.EBUSY
	}
	pix := as[C.struct_v4l2_pix_format](&format.fmt)
	f.take(v4l2.FourCC(pix.pixelformat).String(), int(pix.width), int(pix.height))
	return f.getFormat(format)
}

func (f *file) setParameters(p *C.struct_v4l2_streamparm) error {
	asked := &as[C.struct_v4l2_captureparm](&p.parm).timeperframe
	rate, rates := int((asked.denominator+asked.numerator/2)/asked.numerator), f.nearest(f.shot.FourCC, f.shot.Width, f.shot.Height).Rates
	if slices.Contains(rates, rate) || f.RateRange && rate >= slices.Min(rates) && rate <= slices.Max(rates) {
		f.shot.Rate = rate
	}
	*asked = interval(f.shot.Rate)
	return nil
}
