// Package evdev reads the keys of one keyboard from Linux's input event interface.
package evdev

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"slices"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Key is a key's place on the keyboard, as linux/input-event-codes.h numbers it.
type Key uint16

// The keys that have the same job on every layout.
const (
	Escape     Key = 1
	Tab        Key = 15
	Enter      Key = 28
	LeftCtrl   Key = 29
	LeftShift  Key = 42
	RightShift Key = 54
	LeftAlt    Key = 56
	Space      Key = 57
	CapsLock   Key = 58
	PadEnter   Key = 96
	RightCtrl  Key = 97
	RightAlt   Key = 100
	LeftMeta   Key = 125
	RightMeta  Key = 126
)

// Event is a key going down or up.
type Event struct {
	Key  Key
	Down bool
	// Overrun means that the kernel has dropped events here. Key is then zero.
	Overrun bool
}

// The layout of struct input_event: a time, and then a type, a code and a value.
const (
	timeSize  = int(unsafe.Sizeof(unix.Timeval{}))
	eventSize = timeSize + 8

	typeSync, typeKey, typeMisc = 0, 1, 4
	syncDropped                 = 3
	valueUp, valueDown          = 0, 1 // 2 is the kernel's repeat of a key that is held
)

// keySet has a bit for each Key.
type keySet [96]byte

func (s *keySet) has(key Key) bool { return s[key/8]&(1<<(key%8)) != 0 }

// The requests of linux/input.h.
const (
	requestKeysDown  = 0x80004518 | unsafe.Sizeof(keySet{})<<16 // EVIOCGKEY
	requestKeysKnown = 0x80004521 | unsafe.Sizeof(keySet{})<<16 // EVIOCGBIT(EV_KEY)
	requestGrab      = 0x40044590                               // EVIOCGRAB
	requestMask      = 0x40104593                               // EVIOCSMASK
)

// ErrNotKeyboard is the error for any other file or device, such as a touchscreen.
var ErrNotKeyboard = errors.New("not a keyboard")

// IsNode reports whether a file is an input event device, such as /dev/input/event3.
func IsNode(info fs.FileInfo) bool {
	const inputMajor, firstEventMinor = 13, 64
	device := uint64(info.Sys().(*syscall.Stat_t).Rdev) //nolint:unconvert // its type differs between systems
	return info.Mode()&fs.ModeCharDevice != 0 && unix.Major(device) == inputMajor && unix.Minor(device) >= firstEventMinor
}

// Keyboard is an open keyboard.
type Keyboard struct {
	file   *os.File
	isPipe bool
	buffer [256 * eventSize]byte
	filled int // a pipe may deliver part of an event
}

// Open opens a keyboard for reading. It also opens a named pipe that carries the same events,
// which stands in for a keyboard where the kernel cannot make one.
func Open(path string) (*Keyboard, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	k := &Keyboard{isPipe: info.Mode()&fs.ModeNamedPipe != 0}
	// Do not open any other device: opening alone can have side effects.
	if !k.isPipe && !IsNode(info) {
		return nil, ErrNotKeyboard
	}
	k.file, err = os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	if k.isPipe {
		return k, nil
	}
	const digitOne, padOne Key = 2, 79
	var known keySet
	err = k.ioctl(requestKeysKnown, unsafe.Pointer(&known))
	if err == nil && !slices.ContainsFunc([]Key{digitOne, padOne}, known.has) {
		err = ErrNotKeyboard
	}
	if err != nil {
		k.Close()
		return nil, err
	}
	// The kernel queues few events for a reader, so ask it to leave out the scan codes, which
	// are a third of them. An old kernel refuses, and sends them.
	noScanCodes := struct {
		eventType, size uint32
		codes           uint64
	}{eventType: typeMisc}
	_ = k.ioctl(requestMask, unsafe.Pointer(&noScanCodes))
	return k, nil
}

// Grab keeps the keyboard's keys from every other program and from the console, until Close.
// It fails with EBUSY if another program has grabbed the keyboard.
func (k *Keyboard) Grab() error {
	if k.isPipe {
		return nil
	}
	// A window that saw a key go down, and never sees it go up, repeats that key for ever.
	for deadline := time.Now().Add(time.Second); k.anyKeyDown() && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	return k.control(func(fd uintptr) error { return unix.IoctlSetInt(int(fd), requestGrab, 1) })
}

func (k *Keyboard) anyKeyDown() bool {
	var down keySet
	err := k.ioctl(requestKeysDown, unsafe.Pointer(&down))
	return err == nil && down != keySet{}
}

func (k *Keyboard) ioctl(request uintptr, arg unsafe.Pointer) error {
	return k.control(func(fd uintptr) error {
		if _, _, errno := unix.Syscall(unix.SYS_IOCTL, fd, request, uintptr(arg)); errno != 0 {
			return errno
		}
		return nil
	})
}

// control lends the descriptor to call. File.Fd would make reads block, and Close could then not end them.
func (k *Keyboard) control(call func(fd uintptr) error) error {
	conn, err := k.file.SyscallConn()
	if err != nil {
		return err
	}
	var callErr error
	err = conn.Control(func(fd uintptr) { callErr = call(fd) })
	return errors.Join(err, callErr)
}

// Read waits for the device, and returns its next events, which may be none. It fails once the
// keyboard is unplugged or closed. Only one goroutine may call it.
func (k *Keyboard) Read() (events []Event, err error) {
	n, err := k.file.Read(k.buffer[k.filled:])
	if err != nil {
		return nil, err
	}
	data := k.buffer[:k.filled+n]
	for ; len(data) >= eventSize; data = data[eventSize:] {
		eventType := binary.NativeEndian.Uint16(data[timeSize:])
		code := binary.NativeEndian.Uint16(data[timeSize+2:])
		value := binary.NativeEndian.Uint32(data[timeSize+4:])
		switch {
		case eventType == typeKey && (value == valueDown || value == valueUp):
			events = append(events, Event{Key: Key(code), Down: value == valueDown})
		case eventType == typeSync && code == syncDropped:
			events = append(events, Event{Overrun: true})
		}
	}
	k.filled = copy(k.buffer[:], data)
	return events, nil
}

// ReadWithin is Read with a time limit, after which it fails with os.ErrDeadlineExceeded.
func (k *Keyboard) ReadWithin(limit time.Duration) ([]Event, error) {
	if err := k.file.SetReadDeadline(time.Now().Add(limit)); err != nil {
		return nil, err
	}
	return k.Read()
}

// Close gives the keyboard back, and ends a Read that is waiting.
func (k *Keyboard) Close() { _ = k.file.Close() }
