package v4l2

import (
	"errors"
	"slices"

	"golang.org/x/sys/unix"
)

// ErrNotCapture means that a file is no video capture device.
var ErrNotCapture = errors.New("not a video capture device")

// maxEntries limits an enumeration, in case the driver never ends it.
const maxEntries = 256

// FourCC names a pixel format.
type FourCC uint32

// Code returns the FourCC of four characters.
func Code(name string) FourCC {
	return FourCC(name[0]) | FourCC(name[1])<<8 | FourCC(name[2])<<16 | FourCC(name[3])<<24
}

func (c FourCC) String() string {
	return string([]byte{byte(c), byte(c >> 8), byte(c >> 16), byte(c>>24) & 0x7f})
}

// Size is the size of a frame, in pixels.
type Size struct{ Width, Height uint32 }

// Interval is the time between frames, as a fraction of a second.
type Interval struct{ Numerator, Denominator uint32 }

// Rate returns the frames a second, or 0 if they are not known.
func (i Interval) Rate() float64 {
	if i.Numerator == 0 {
		return 0
	}
	return float64(i.Denominator) / float64(i.Numerator)
}

// Identity is what a device says of itself.
type Identity struct {
	Driver, Name, Bus string
	// Pipeline is true if the device works only after the media controller has set up its
	// pipeline.
	Pipeline bool
}

// Device is an open capture device. It belongs to one goroutine.
type Device struct {
	Identity
	file   File
	kind   uint32 // of its buffers
	caps   uint32
	stream stream
}

// Open takes ownership of file. It closes the file on failure.
func Open(file File) (*Device, error) {
	var c capability
	err := queryCapability.call(file, &c)
	// Prefer this node's capabilities. c.all covers all of a camera's nodes, including its
	// metadata node.
	caps := c.all
	if caps&capOfThisNode != 0 {
		caps = c.thisNode
	}
	// Some versions of the loopback driver claim to be memory-to-memory converters, but work
	// as cameras.
	if unix.ByteSliceToString(c.driver[:]) == "v4l2 loopback" {
		caps &^= capConvert
	}
	captures := caps&(capCapture|capCapturePlanes) != 0 && caps&(capStreaming|capRead) != 0 &&
		caps&(capConvert|capConvertPlanes|capTouch) == 0
	if errors.Is(err, unix.ENOTTY) || errors.Is(err, unix.EINVAL) || err == nil && !captures {
		err = ErrNotCapture
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	d := &Device{file: file, kind: bufferCapture, caps: caps, Identity: Identity{
		Driver: unix.ByteSliceToString(c.driver[:]), Name: unix.ByteSliceToString(c.card[:]),
		Bus: unix.ByteSliceToString(c.bus[:]), Pipeline: caps&capPipeline != 0,
	}}
	if caps&capCapture == 0 {
		d.kind = bufferCapturePlanes
	}
	return d, nil
}

// Close stops the stream, and frees all that was taken, however far Start got.
func (d *Device) Close() error {
	d.stop()
	return d.file.Close()
}

// Formats lists the pixel formats or, if the driver lists none, gives the present one.
func (d *Device) Formats() (formats []FourCC) {
	for index := range uint32(maxEntries) {
		entry := formatDescription{index: index, kind: d.kind}
		if enumFormats.call(d.file, &entry) != nil {
			break
		}
		formats = addNew(formats, entry.fourcc)
	}
	if now := (format{kind: d.kind}); len(formats) == 0 && getFormat.call(d.file, &now) == nil {
		formats = append(formats, now.fourcc)
	}
	return formats
}

// Sizes lists a format's frame sizes. If the driver gives a range, Sizes returns the nearest
// size to each of wanted. If the driver lists nothing, Sizes returns wanted.
func (d *Device) Sizes(fourcc FourCC, wanted []Size) (sizes []Size) {
	for index := range uint32(maxEntries) {
		entry := sizeEntry{index: index, fourcc: fourcc}
		if enumSizes.call(d.file, &entry) != nil {
			break
		}
		v := entry.values
		if entry.kind != enumDiscrete {
			for _, w := range wanted {
				sizes = addNew(sizes, Size{nearest(w.Width, v[0], v[1], v[2]), nearest(w.Height, v[3], v[4], v[5])})
			}
			break
		}
		sizes = addNew(sizes, Size{v[0], v[1]})
	}
	if len(sizes) == 0 {
		return wanted
	}
	return sizes
}

func nearest(wanted, least, most, step uint32) uint32 {
	wanted = max(least, min(wanted, most))
	return wanted - (wanted-least)%max(step, 1)
}

// Intervals lists the frame intervals of a format and size. If the driver gives a range,
// Intervals returns the nearest interval to each of wanted. The driver rounds an interval to
// its step when it is set.
func (d *Device) Intervals(fourcc FourCC, size Size, wanted []Interval) (intervals []Interval) {
	for index := range uint32(maxEntries) {
		entry := intervalEntry{index: index, fourcc: fourcc, width: size.Width, height: size.Height}
		if enumIntervals.call(d.file, &entry) != nil {
			break
		}
		if entry.kind != enumDiscrete {
			fastest, slowest := entry.values[0], entry.values[1]
			if fastest.Rate() != 0 && fastest.Rate() < slowest.Rate() {
				fastest, slowest = slowest, fastest
			}
			for _, w := range wanted {
				if fastest.Rate() != 0 && w.Rate() > fastest.Rate() {
					w = fastest
				} else if w.Rate() < slowest.Rate() {
					w = slowest
				}
				intervals = addNew(intervals, w)
			}
			break
		}
		if entry.values[0].Rate() > 0 {
			intervals = addNew(intervals, entry.values[0])
		}
	}
	return intervals
}

func addNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
