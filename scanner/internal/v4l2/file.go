// Package v4l2 speaks the kernel's Video for Linux 2 interface to a capture
// device. It counts on no optional ioctl, and trusts no count, index or length
// that a driver gives.
package v4l2

import (
	"errors"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// File is the system calls on an open device. Tests put a driver of their own here.
type File interface {
	Ioctl(request uint32, arg unsafe.Pointer) error
	Mmap(offset int64, length int) ([]byte, error)
	Munmap(mapped []byte) error
	// Poll waits until there is a frame or an error to fetch.
	Poll(timeout time.Duration) (ready bool, err error)
	Read(into []byte) (int, error)
	Close() error
}

type descriptor int

// OpenFile opens a real device.
func OpenFile(path string) (File, error) {
	for {
		fd, err := unix.Open(path, unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC|unix.O_NOCTTY, 0)
		if err == nil {
			return descriptor(fd), nil
		}
		if !errors.Is(err, unix.EINTR) {
			return nil, err
		}
	}
}

func (d descriptor) Ioctl(request uint32, arg unsafe.Pointer) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(d), uintptr(request), uintptr(arg)); errno != 0 {
		return errno
	}
	return nil
}

func (d descriptor) Mmap(offset int64, length int) ([]byte, error) {
	// The documentation asks for write access, also to a capture buffer.
	return unix.Mmap(int(d), offset, length, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
}

func (descriptor) Munmap(mapped []byte) error { return unix.Munmap(mapped) }

func (d descriptor) Poll(timeout time.Duration) (bool, error) {
	n, err := unix.Poll([]unix.PollFd{{Fd: int32(d), Events: unix.POLLIN}}, int((max(timeout, 0)+time.Millisecond-1)/time.Millisecond))
	return n > 0, err
}

func (d descriptor) Read(into []byte) (int, error) { return unix.Read(int(d), into) }

func (d descriptor) Close() error { return unix.Close(int(d)) }

// IsNode reports whether path is a V4L2 device, without opening it.
func IsNode(path string) bool {
	const major = 81
	var stat unix.Stat_t
	return unix.Stat(path, &stat) == nil && stat.Mode&unix.S_IFMT == unix.S_IFCHR && unix.Major(uint64(stat.Rdev)) == major //nolint:unconvert // Rdev is an int32 on macOS
}
