// Package v4l2test is a V4L2 driver for tests. It answers the system calls as the kernel's
// documentation says, with the kernel's own structures, and can imitate the quirks of real
// drivers. Its clock is the time package's, so it runs under testing/synctest.
package v4l2test

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"fancash-kiosk/scanner/internal/v4l2"
)

// Mode is a format and size with its rates. With no rates it runs at 30.
type Mode struct {
	FourCC        string
	Width, Height int
	Rates         []int
}

// Shot is the format and the control values with which a frame is taken.
type Shot struct {
	FourCC              string
	Width, Height, Rate int
	Stride              int
	Controls            map[v4l2.ControlID]int32
}

// Control is an integer control, or a menu if it has one.
type Control struct {
	ID                      v4l2.ControlID
	Name                    string
	Min, Max, Step, Default int32
	Menu                    map[int32]string
}

// Camera is one device. Set its fields before it is plugged in.
type Camera struct {
	Name, Driver, Bus string
	Modes             []Mode
	Controls          []Control
	// Frame returns a frame's bytes, or nil for one that is never sent.
	Frame func(Shot) []byte
	// Before sees each call, by a name such as "S_FMT" or "mmap". It may fail
	// it, block or panic.
	Before func(call string, now Shot) error

	// Quirks of real drivers:
	Metadata    bool // the node beside a USB camera's own
	Converter   bool // memory to memory
	Pipeline    bool // V4L2_CAP_IO_MC
	Planes      bool // only the multi-planar interface
	ReadOnly    bool // only read, no streaming
	SizeRange   bool // any size up to the mode's
	RateRange   bool // any rate between the mode's first and last, with a step of 0
	EndlessList bool // lists never end
	EagerPoll   bool // poll never waits
	Blocks      bool // VIDIOC_DQBUF waits, in spite of O_NONBLOCK
	OldControls bool // no V4L2_CTRL_FLAG_NEXT_CTRL
	Padding     int  // bytes after each row
	Buffers     int  // granted, whatever is asked
	// Frugal skips copying a frame into a buffer that already contains it. On a real camera
	// the copy is the kernel's work, and here it would dominate a benchmark.
	Frugal bool
	// Refuses says which controls fail to be set.
	Refuses func(v4l2.ControlID) bool
	// Damaged says which frames get V4L2_BUF_FLAG_ERROR.
	Damaged func(sequence int) bool

	mu              sync.Mutex
	shot            Shot
	owner           *file
	gone            bool
	files, mappings int
}

// Now returns the present format and controls.
func (c *Camera) Now() Shot {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.shot
	now.Controls = maps.Clone(now.Controls)
	return now
}

// Held returns how many descriptors and mappings are not yet given back.
func (c *Camera) Held() (files, mappings int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.files, c.mappings
}

// Machine is a /dev with cameras in it.
type Machine struct {
	Dev     string
	t       testing.TB
	cameras sync.Map // by path
}

// NewMachine returns a machine with no camera.
func NewMachine(t testing.TB) *Machine {
	dev, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return &Machine{Dev: dev, t: t}
}

// Plug adds a camera as a node such as "video0".
func (m *Machine) Plug(node string, c *Camera) *Camera {
	path := filepath.Join(m.Dev, node)
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		m.t.Fatal(err)
	}
	c.shot.Controls = map[v4l2.ControlID]int32{}
	for _, control := range c.Controls {
		c.shot.Controls[control.ID] = control.Default
	}
	if len(c.Modes) > 0 {
		c.take(c.Modes[0].FourCC, c.Modes[0].Width, c.Modes[0].Height)
	}
	m.cameras.Store(path, c)
	return c
}

// Unplug removes a node. Its open files answer ENODEV.
func (m *Machine) Unplug(node string) {
	path := filepath.Join(m.Dev, node)
	_ = os.Remove(path)
	if found, ok := m.cameras.LoadAndDelete(path); ok {
		c := found.(*Camera)
		c.mu.Lock()
		defer c.mu.Unlock()
		c.gone = true
	}
}

// WantAllGivenBack fails the test if a descriptor or a mapping is still held.
func (m *Machine) WantAllGivenBack() {
	m.t.Helper()
	for path, c := range m.cameras.Range {
		if files, mappings := c.(*Camera).Held(); files != 0 || mappings != 0 {
			m.t.Errorf("%s still has %d descriptors and %d mappings", path, files, mappings)
		}
	}
}

// Open is the system call.
func (m *Machine) Open(path string) (v4l2.File, error) {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, fs.ErrNotExist
	}
	found, ok := m.cameras.Load(target)
	if !ok {
		return nil, syscall.ENXIO
	}
	f := &file{Camera: found.(*Camera)}
	if err := f.call("open", func() error { f.files++; return nil }); err != nil {
		return nil, err
	}
	return f, nil
}

// WebcamControls are those of a common USB webcam, as it powers up.
func WebcamControls() []Control {
	return []Control{
		{ID: 0x980900, Name: "Brightness", Min: -64, Max: 64, Step: 1},
		{ID: v4l2.Gain, Name: "Gain", Max: 255, Step: 1},
		{ID: v4l2.MainsFrequency, Name: "Power Line Frequency", Max: 2, Step: 1, Default: 1,
			Menu: map[int32]string{0: "Disabled", 1: "50 Hz", 2: "60 Hz"}},
		{ID: v4l2.AutoExposure, Name: "Auto Exposure", Max: 3, Step: 1, Default: 3,
			Menu: map[int32]string{1: "Manual Mode", 3: "Aperture Priority Mode"}},
		{ID: v4l2.Exposure, Name: "Exposure Time, Absolute", Min: 3, Max: 2047, Step: 1, Default: 250},
		{ID: v4l2.VariableRate, Name: "Exposure, Dynamic Framerate", Max: 1, Step: 1, Default: 1},
		{ID: v4l2.Focus, Name: "Focus, Absolute", Max: 250, Step: 5},
		{ID: v4l2.AutoFocus, Name: "Focus, Automatic Continuous", Max: 1, Step: 1, Default: 1},
	}
}
