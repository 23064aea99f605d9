package v4l2test

import (
	"errors"
	"maps"
	"syscall"
	"time"
)

// pageSize spaces the buffers' offsets.
const pageSize = 4096

// file is one open descriptor.
type file struct {
	*Camera
	closed bool

	buffers   [][]byte
	holds     []*byte // the frame in each
	queued    []int
	filled    []filled
	streaming bool
	due       time.Time // of the next frame
	sequence  int
}

type filled struct {
	index, used int
	damaged     bool
}

// call runs one system call under the camera's lock.
func (f *file) call(name string, do func() error) error {
	if f.Before != nil {
		if err := f.Before(name, f.Now()); err != nil {
			return err
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.closed:
		panic(name + " on a closed descriptor, which by now may be another file's")
	case f.gone && name != "close":
		return syscall.ENODEV
	}
	return do()
}

func (f *file) Close() error {
	return f.call("close", func() error {
		f.closed = true
		f.files--
		if f.owner == f {
			f.owner = nil
		}
		return nil
	})
}

func (f *file) Mmap(offset int64, length int) (mapped []byte, err error) {
	err = f.call("mmap", func() error {
		index := int(offset / pageSize)
		if index >= len(f.buffers) || length != len(f.buffers[index]) {
			return syscall.EINVAL
		}
		f.mappings++
		mapped = f.buffers[index]
		return nil
	})
	return mapped, err
}

func (f *file) Munmap([]byte) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.mappings--
	return nil
}

func (f *file) Poll(timeout time.Duration) (bool, error) {
	for deadline := time.Now().Add(timeout); ; {
		var ready bool
		var due time.Time
		err := f.call("poll", func() error {
			if f.ReadOnly && !f.streaming {
				f.allocate(1)
				f.queued = []int{0}
				f.start()
			}
			f.expose()
			ready, due = len(f.filled) > 0 || !f.streaming || f.EagerPoll, f.due
			return nil
		})
		if errors.Is(err, syscall.ENODEV) {
			return true, nil // POLLERR
		}
		if err != nil || ready || !time.Now().Before(deadline) {
			return ready, err
		}
		time.Sleep(min(time.Until(due), time.Until(deadline)))
	}
}

func (f *file) Read(into []byte) (n int, err error) {
	err = f.call("read", func() error {
		if len(f.filled) == 0 {
			return syscall.EAGAIN
		}
		n = copy(into, f.buffers[0][:f.filled[0].used])
		f.filled, f.queued = nil, []int{0}
		return nil
	})
	return n, err
}

func (f *file) allocate(count int) {
	f.owner, f.buffers, f.holds = f, make([][]byte, count), make([]*byte, count)
	for i := range f.buffers {
		f.buffers[i] = make([]byte, f.frameBytes())
	}
}

func (f *file) start() {
	f.streaming, f.due = true, time.Now().Add(time.Second/time.Duration(f.shot.Rate))
}

// expose takes the frames that are due. One that finds no buffer is dropped.
func (f *file) expose() {
	for ; f.streaming && !f.due.After(time.Now()); f.due = f.due.Add(time.Second / time.Duration(f.shot.Rate)) {
		f.sequence++
		if len(f.queued) == 0 || f.Frame == nil {
			continue
		}
		shot := f.shot
		shot.Controls = maps.Clone(shot.Controls)
		if frame := f.Frame(shot); frame != nil {
			index := f.queued[0]
			f.queued = f.queued[1:]
			used := min(len(frame), len(f.buffers[index]))
			if !f.Frugal || f.holds[index] != &frame[0] {
				copy(f.buffers[index], frame)
			}
			if f.Frugal {
				f.holds[index] = &frame[0]
			}
			f.filled = append(f.filled, filled{index, used, f.Damaged != nil && f.Damaged(f.sequence)})
		}
	}
}
