package camera

import (
	"fmt"
	"image"
	"sync/atomic"
	"time"

	"github.com/pion/mediadevices/pkg/driver"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"

	"fancash-kiosk/scanner/internal/guard"
)

const (
	// callTimeout is above readTimeout, and above the 5 s after which uvcvideo
	// gives up on a request by itself.
	callTimeout = 6 * time.Second
	// standInTimeout is for a stand-in, which may load a large photograph or wait for a command.
	standInTimeout = time.Minute
)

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

	catalog   *catalog
	driver    driver.Driver
	guard     *guard.Guard // for every call but reads
	readGuard *guard.Guard
	readLimit time.Duration
	reader    video.Reader
	real      *session // nil unless it is a V4L2 camera
	closed    bool

	idle    idleFilter
	watched atomic.Bool
}

// start opens the driver, and records in the mode that pick chooses from those on offer.
func (s *Stream) start(pick func(offers []prop.Media) prop.Media) error {
	err := s.guard.Do(callTimeout, func() (err error) {
		if err = s.driver.Open(); err == nil {
			s.reader, err = s.driver.(driver.VideoRecorder).VideoRecord(pick(s.driver.Properties()))
		}
		return err
	})
	if err != nil {
		s.closeDriver()
	}
	return explain(s.Path, err)
}

// Read waits for a frame and, if it may show something new, copies its
// brightness into dst, since drivers reuse their buffers. After an error that is
// Fatal, neither the stream nor dst may be used again; after any other, the next
// frame may be good.
func (s *Stream) Read(dst *image.Gray) (fresh bool, err error) {
	var taken bool // separate from fresh, because a hung call may still write to it
	err = explain(s.Path, s.readGuard.Do(s.readLimit, func() (err error) {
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
	_, compressed := img.(*jpegImage) // its decoder checks its size
	if size := img.Bounds().Size(); !compressed && (size.X < 1 || size.Y < 1 || size.X*size.Y > maxFramePixels) {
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
	s.closeDriver()
	s.catalog.close()
}

func (s *Stream) closeDriver() {
	_ = s.guard.Do(callTimeout, func() error {
		// mediadevices itself closes a driver that fails to record. A second close would close
		// the same descriptor number, which by then may belong to the journal.
		if s.driver.Status() == driver.StateClosed {
			return nil
		}
		return s.driver.Close()
	})
}
