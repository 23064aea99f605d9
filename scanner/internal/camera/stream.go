// Package camera opens V4L2 cameras, and their simulated stand-ins, as mediadevices drivers.
// Whatever the device does, every call returns within a timeout and none panics.
package camera

import (
	"errors"
	"fmt"
	"image"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pion/mediadevices/pkg/driver"
	"github.com/pion/mediadevices/pkg/io/video"

	"fancash-kiosk/scanner/internal/guard"
)

const (
	// callTimeout is above readTimeout, and above the 5 s after which uvcvideo
	// gives up on a request by itself.
	callTimeout = 6 * time.Second
	// standInTimeout is for a stand-in, which may load a large photograph.
	standInTimeout = time.Minute
)

// registry guards mediadevices' process-wide list of drivers. A driver stays
// usable once taken from the list.
var registry sync.Mutex

// Adapter is a mediadevices driver that lists the one mode that it streams in.
type Adapter interface {
	driver.Adapter
	driver.VideoRecorder
}

// Device names a camera.
type Device struct {
	Path string
	Name string
}

// Stream is an open camera. It belongs to one goroutine.
type Stream struct {
	Device
	// Mode describes a real camera's frames.
	Mode string

	guard  *guard.Guard
	driver driver.Driver
	reader video.Reader
	real   *session // nil for a stand-in
	closed bool

	idle    idleFilter
	watched atomic.Bool
}

// Start opens a stand-in for a camera.
func Start(device Device, adapter Adapter) (*Stream, error) {
	return start(device, adapter, new(guard.Guard))
}

func start(device Device, adapter Adapter, g *guard.Guard) (*Stream, error) {
	d, err := register(adapter)
	if err != nil {
		return nil, err
	}
	s := &Stream{Device: device, guard: g, driver: d}
	err = g.Do(callTimeout, func() (err error) {
		if err = d.Open(); err == nil {
			s.reader, err = d.(driver.VideoRecorder).VideoRecord(d.Properties()[0])
		}
		return err
	})
	if err != nil {
		s.Close()
		return nil, explain(device.Path, err)
	}
	return s, nil
}

func register(adapter Adapter) (driver.Driver, error) {
	const label = "fancash-kiosk"
	registry.Lock()
	defer registry.Unlock()
	manager := driver.GetManager()
	if err := manager.Register(adapter, driver.Info{Label: label, DeviceType: driver.Camera}); err != nil {
		return nil, fmt.Errorf("register camera driver: %w", err)
	}
	for _, d := range manager.Query(driver.FilterVideoRecorder()) {
		if d.Info().Label == label {
			manager.Delete(d.ID())
			return d, nil
		}
	}
	return nil, errors.New("register camera driver: mediadevices does not list it")
}

// Read waits for a frame and, if it may show something new, copies its
// brightness into dst, since drivers reuse their buffers. After an error that is
// Fatal, neither the stream nor dst may be used again; after any other, the next
// frame may be good.
func (s *Stream) Read(dst *image.Gray) (fresh bool, err error) {
	limit := callTimeout
	if s.real == nil {
		limit = standInTimeout
	}
	var taken bool // separate from fresh, because a hung call may still write to it
	err = explain(s.Path, s.guard.Do(limit, func() (err error) {
		if taken, err = s.read(dst); err != nil {
			s.idle.wake() // after a bad frame, do not skip the next as unchanged
		}
		return err
	}))
	if s.real != nil {
		err = explain(s.Path, s.real.afterRead(s.guard, &s.idle, err))
	}
	return err == nil && taken, err
}

func (s *Stream) read(dst *image.Gray) (taken bool, err error) {
	img, release, err := s.reader.Read()
	if release != nil {
		defer release()
	}
	if err != nil {
		return false, err
	}
	if size := img.Bounds().Size(); size.X < 1 || size.Y < 1 || size.X*size.Y > maxFramePixels {
		return false, fmt.Errorf("a frame of %dx%d is empty or over %d megapixels", size.X, size.Y, maxFramePixels/1_000_000)
	}
	if s.watched.Load() {
		s.idle.wake()
	}
	taken = s.idle.admit(img)
	if !taken {
		return false, nil
	}
	return true, copyLuma(dst, img)
}

// Close puts the controls back and closes the driver. It may be called again.
func (s *Stream) Close() {
	if s.closed {
		return
	}
	s.closed = true
	if s.real != nil {
		s.real.end()
	}
	_ = s.guard.Do(callTimeout, func() error {
		// mediadevices itself closes a driver that fails to record. A second close would close
		// the same descriptor number, which by then may belong to the journal.
		if s.driver.Status() == driver.StateClosed {
			return nil
		}
		return s.driver.Close()
	})
}
