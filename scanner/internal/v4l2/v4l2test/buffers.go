package v4l2test

// #include <linux/videodev2.h>
import "C"

import (
	"cmp"
	"slices"
	"syscall"
	"time"
)

func (f *file) requestBuffers(r *C.struct_v4l2_requestbuffers) error {
	switch {
	case f.ReadOnly:
		return syscall.ENOTTY
	case r._type != f.kind() || r.memory != C.V4L2_MEMORY_MMAP:
		return syscall.EINVAL
	case f.owner != nil || f.mappings > 0:
		return syscall.EBUSY
	}
	r.count = cmp.Or(C.__u32(f.Buffers), r.count)
	f.allocate(int(r.count))
	return nil
}

func (f *file) check(b *C.struct_v4l2_buffer) error {
	if b._type != f.kind() || b.memory != C.V4L2_MEMORY_MMAP || int(b.index) >= len(f.buffers) || f.Planes && b.length == 0 {
		return syscall.EINVAL
	}
	return nil
}

func (f *file) describe(b *C.struct_v4l2_buffer, used int) {
	length, offset := C.__u32(f.frameBytes()), b.index*pageSize
	if f.Planes {
		first := *as[*C.struct_v4l2_plane](&b.m)
		b.length, first.length, first.bytesused, *as[C.__u32](&first.m) = 1, length, C.__u32(used), offset
	} else {
		b.length, b.bytesused, *as[C.__u32](&b.m) = length, C.__u32(used), offset
	}
}

func (f *file) queryBuffer(b *C.struct_v4l2_buffer) error {
	err := f.check(b)
	if err == nil {
		f.describe(b, 0)
	}
	return err
}

func (f *file) queueBuffer(b *C.struct_v4l2_buffer) error {
	index := int(b.index)
	if f.check(b) != nil || slices.Contains(f.queued, index) || slices.ContainsFunc(f.filled, func(x filled) bool { return x.index == index }) {
		return syscall.EINVAL
	}
	f.expose()
	// Clear the buffer, so that a test notices code that reads it after requeueing it.
	if !f.Frugal {
		clear(f.buffers[index])
	}
	f.queued = append(f.queued, index)
	return nil
}

func (f *file) dequeueBuffer(b *C.struct_v4l2_buffer) error {
	if f.check(b) != nil || !f.streaming {
		return syscall.EINVAL
	}
	f.expose()
	if len(f.filled) == 0 && f.Blocks {
		f.mu.Unlock()
		time.Sleep(time.Until(f.due))
		f.mu.Lock()
	}
	f.expose()
	if len(f.filled) == 0 {
		return syscall.EAGAIN
	}
	oldest := f.filled[0]
	f.filled = f.filled[1:]
	b.index = C.__u32(oldest.index)
	f.describe(b, oldest.used)
	if oldest.damaged {
		b.flags |= C.V4L2_BUF_FLAG_ERROR
	}
	return nil
}

func (f *file) streamOn(kind *C.__u32) error {
	if *kind != f.kind() || len(f.buffers) == 0 {
		return syscall.EINVAL
	}
	f.start()
	return nil
}

func (f *file) streamOff(*C.__u32) error {
	f.streaming, f.queued, f.filled = false, nil, nil
	return nil
}
