package v4l2

import (
	"errors"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The structures and numbers of linux/videodev2.h. The driver in v4l2test is
// compiled against that header, so every test checks them.

const (
	capCapture       = 0x1
	capCapturePlanes = 0x1000
	capConvertPlanes = 0x4000
	capConvert       = 0x8000
	capRead          = 0x1000000
	capStreaming     = 0x4000000
	capTouch         = 0x10000000
	capPipeline      = 0x20000000 // V4L2_CAP_IO_MC
	capOfThisNode    = 0x80000000

	bufferCapture       = 1
	bufferCapturePlanes = 9
	bufferDamaged       = 0x40
	memoryMapped        = 1
	maxPlanes           = 8

	enumDiscrete = 1
)

type capability struct {
	driver           [16]byte
	card, bus        [32]byte
	_, all, thisNode uint32
	_                [3]uint32
}

type formatDescription struct {
	index, kind, _ uint32
	_              [32]byte
	fourcc         FourCC
	_              [4]uint32
}

type sizeEntry struct {
	index  uint32
	fourcc FourCC
	kind   uint32
	values [6]uint32 // width and height; or the minimum, maximum and step of each
	_      [2]uint32
}

type intervalEntry struct {
	index               uint32
	fourcc              FourCC
	width, height, kind uint32
	values              [3]Interval // one interval; or the minimum, maximum and step
	_                   [2]uint32
}

type format struct {
	kind          uint32
	_             [0]uintptr // the union holds a pointer
	width, height uint32
	fourcc        FourCC
	_             uint32 // the field order; 0 is any
	// With one plane: stride and size. With several: colour space, and then the
	// first plane's size and stride.
	rest [46]uint32
}

type streamParameters struct {
	kind, _, _ uint32
	interval   Interval
	_          [46]uint32
}

type bufferRequest struct {
	count, kind, memory uint32
	_                   [2]uint32
}

type buffer struct {
	index, kind, used, flags, _ uint32
	_                           unix.Timeval
	_                           [4]uint32
	_, memory                   uint32
	where                       uintptr // an offset, or the address of the planes
	length                      uint32
	_                           [2]uint32
}

type plane struct {
	used, length uint32
	where        uintptr
	dataOffset   uint32
	_            [11]uint32
}

// offsetIn reads the 32-bit member of a union.
func offsetIn(union *uintptr) int64 { return int64(*(*uint32)(unsafe.Pointer(union))) }

type controlQuery struct {
	id                                   ControlID
	kind                                 uint32
	name                                 [32]byte
	minimum, maximum, step, defaultValue int32
	flags                                uint32
	_                                    [2]uint32
}

type menuQuery struct {
	id    ControlID
	index uint32
	name  [32]byte
	_     uint32
}

type controlValue struct {
	id    ControlID
	value int32
}

type extendedValue struct {
	id    ControlID
	_     [2]uint32
	value int32
	_     uint32
}

type extendedValues struct {
	class, count uint32
	_            [3]uint32
	values       *extendedValue
}

// request is an ioctl's direction and number. Its type gives the size.
type request[Arg any] uint32

const toDriver, fromDriver, bothWays = 1 << 30, 2 << 30, 3 << 30

const (
	queryCapability request[capability]        = fromDriver // number 0
	enumFormats     request[formatDescription] = bothWays | 2
	getFormat       request[format]            = bothWays | 4
	setFormat       request[format]            = bothWays | 5
	requestBuffers  request[bufferRequest]     = bothWays | 8
	queryBuffer     request[buffer]            = bothWays | 9
	queueBuffer     request[buffer]            = bothWays | 15
	dequeueBuffer   request[buffer]            = bothWays | 17
	streamOn        request[uint32]            = toDriver | 18
	streamOff       request[uint32]            = toDriver | 19
	setParameters   request[streamParameters]  = bothWays | 22
	getControl      request[controlValue]      = bothWays | 27
	setControl      request[controlValue]      = bothWays | 28
	queryControl    request[controlQuery]      = bothWays | 36
	queryMenu       request[menuQuery]         = bothWays | 37
	getExtended     request[extendedValues]    = bothWays | 71
	setExtended     request[extendedValues]    = bothWays | 72
	enumSizes       request[sizeEntry]         = bothWays | 74
	enumIntervals   request[intervalEntry]     = bothWays | 75
)

func (r request[Arg]) call(file File, arg *Arg) (err error) {
	const maxInterruptions = 100
	for range maxInterruptions {
		err = file.Ioctl(uint32(r)|uint32(unsafe.Sizeof(*arg))<<16|'V'<<8, unsafe.Pointer(arg))
		if !errors.Is(err, unix.EINTR) {
			break
		}
	}
	return err
}
