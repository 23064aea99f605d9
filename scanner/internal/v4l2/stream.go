package v4l2

import (
	"errors"
	"fmt"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

var (
	// ErrTimeout means that no frame came.
	ErrTimeout = errors.New("sends no pictures")
	// ErrDamaged means that the driver knows a frame to be bad.
	ErrDamaged = errors.New("the driver marks its frames as damaged")
)

const (
	// wantedBuffers lets the driver fill two buffers while we keep one and dequeue a newer
	// one.
	wantedBuffers = 4
	maxBuffers    = 64
	maxBufferSize = 128 << 20
	// emptyPollPause prevents a busy loop on a driver whose poll never waits.
	emptyPollPause = 3 * time.Millisecond
)

// Layout describes frames. The layout that a driver gives may differ from the one requested.
type Layout struct {
	FourCC FourCC
	Size
	Stride   uint32 // bytes from row to row; 0 if the driver does not say
	Interval Interval
}

type stream struct {
	mapped  [][]byte
	started bool
	held    *uint32 // the buffer that the last frame is in
	planes  [maxPlanes]plane
	copied  []byte // for a driver that offers only read
}

// Start asks for frames of that layout. Close must follow, also if it fails.
func (d *Device) Start(asked Layout) (Layout, error) {
	f := format{kind: d.kind, width: asked.Width, height: asked.Height, fourcc: asked.FourCC}
	if err := setFormat.call(d.file, &f); err != nil {
		// A device with one fixed format may not let it be set.
		f = format{kind: d.kind}
		if errors.Is(err, unix.EBUSY) || getFormat.call(d.file, &f) != nil ||
			!errors.Is(err, unix.ENOTTY) && (f.fourcc != asked.FourCC || f.width != asked.Width || f.height != asked.Height) {
			return Layout{}, err
		}
	}
	got, frameBytes := Layout{FourCC: f.fourcc, Size: Size{f.width, f.height}, Stride: f.rest[0]}, f.rest[1]
	if d.kind == bufferCapturePlanes {
		got.Stride = f.rest[2]
	}
	// A camera that keeps its own rate is still of use.
	if p := (streamParameters{kind: d.kind, interval: asked.Interval}); asked.Interval.Rate() > 0 && setParameters.call(d.file, &p) == nil {
		got.Interval = p.interval
	}
	if d.caps&capStreaming == 0 {
		d.stream.copied = make([]byte, min(frameBytes, maxBufferSize))
		return got, nil
	}
	if err := d.mapBuffers(); err != nil {
		return Layout{}, err
	}
	d.stream.started = true
	return got, streamOn.call(d.file, new(d.kind))
}

func (d *Device) mapBuffers() error {
	granted := bufferRequest{count: wantedBuffers, kind: d.kind, memory: memoryMapped}
	if err := requestBuffers.call(d.file, &granted); err != nil {
		return err
	}
	if granted.count == 0 || granted.count > maxBuffers {
		return fmt.Errorf("the driver offers %d buffers", granted.count)
	}
	for index := range granted.count {
		b := d.buffer(index)
		if err := queryBuffer.call(d.file, &b); err != nil {
			return err
		}
		// Brightness is always in the first plane.
		offset, length := offsetIn(&b.where), b.length
		if first := &d.stream.planes[0]; d.kind == bufferCapturePlanes {
			offset, length = offsetIn(&first.where), first.length
		}
		if length > maxBufferSize {
			return fmt.Errorf("the driver offers a buffer of %d MB", length>>20)
		}
		mapped, err := d.file.Mmap(offset, int(length))
		if err != nil {
			return err
		}
		d.stream.mapped = append(d.stream.mapped, mapped)
		if err := d.queue(index); err != nil {
			return err
		}
	}
	return nil
}

func (d *Device) buffer(index uint32) buffer {
	b := buffer{index: index, kind: d.kind, memory: memoryMapped}
	if d.kind == bufferCapturePlanes {
		// Keeping the address as a uintptr is safe: a Device is on the heap, where Go does not
		// move objects.
		d.stream.planes = [maxPlanes]plane{}
		b.where, b.length = uintptr(unsafe.Pointer(&d.stream.planes)), maxPlanes
	}
	return b
}

func (d *Device) queue(index uint32) error { return queueBuffer.call(d.file, new(d.buffer(index))) }

// stop unmaps the buffers, since a mapping would keep the device open and busy.
func (d *Device) stop() {
	if d.stream.started {
		_ = streamOff.call(d.file, new(d.kind))
	}
	for _, mapped := range d.stream.mapped {
		_ = d.file.Munmap(mapped)
	}
	d.stream = stream{}
}

// Next waits for a frame, and passes over all but the newest, so that a slow
// machine drops frames rather than lag. The bytes are valid until the next
// call of Next, Release or Close.
func (d *Device) Next(timeout time.Duration) ([]byte, error) {
	if err := d.Release(); err != nil {
		return nil, err
	}
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline); {
		ready, err := d.file.Poll(time.Until(deadline))
		if err != nil && !errors.Is(err, unix.EINTR) {
			return nil, err
		}
		if !ready {
			continue
		}
		if frame, err := d.newest(); !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EINTR) {
			return frame, err
		}
		time.Sleep(emptyPollPause)
	}
	return nil, ErrTimeout
}

func (d *Device) newest() ([]byte, error) {
	if !d.stream.started {
		n, err := d.file.Read(d.stream.copied)
		return d.stream.copied[:max(n, 0)], err
	}
	began := time.Now()
	frame, err := d.dequeue()
	for range len(d.stream.mapped) - 1 {
		// Poll first, because some drivers block in VIDIOC_DQBUF in spite of O_NONBLOCK.
		if more, _ := d.file.Poll(0); !more || time.Since(began) > emptyPollPause {
			break
		}
		newer, newerErr := d.dequeue()
		if newerErr == nil {
			frame, err = newer, nil
		} else if !errors.Is(newerErr, ErrDamaged) {
			break
		}
	}
	return frame, err
}

// dequeue takes the next frame from the driver. If the frame is good, the previous frame's
// buffer is released.
func (d *Device) dequeue() ([]byte, error) {
	b := d.buffer(0)
	if err := dequeueBuffer.call(d.file, &b); err != nil {
		return nil, err
	}
	if b.index >= uint32(len(d.stream.mapped)) {
		return nil, fmt.Errorf("the driver names buffer %d of %d", b.index, len(d.stream.mapped))
	}
	mapped, from, to := d.stream.mapped[b.index], uint32(0), b.used
	if first := d.stream.planes[0]; d.kind == bufferCapturePlanes {
		from, to = first.dataOffset, first.used
	}
	to = min(to, uint32(len(mapped)))
	if b.flags&bufferDamaged != 0 || from >= to {
		_ = d.queue(b.index) // a device that has gone fails the next call too
		return nil, ErrDamaged
	}
	_ = d.Release()
	d.stream.held = new(b.index)
	return mapped[from:to], nil
}

// Release gives the last frame's buffer back to the driver.
func (d *Device) Release() error {
	held := d.stream.held
	d.stream.held = nil
	if held == nil {
		return nil
	}
	return d.queue(*held)
}
