// Package camera opens V4L2 cameras, and their simulated stand-ins, as
// mediadevices drivers, and keeps that library's traps away from the caller.
package camera

import (
	"errors"
	"fmt"
	"image"
	"sync"

	"github.com/pion/mediadevices/pkg/driver"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"
)

// registry guards mediadevices' process-wide list of drivers, which every
// search for cameras empties. A driver stays usable once taken from the list.
var registry sync.Mutex

// Adapter is a camera that mediadevices does not find by itself.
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
	mode   prop.Video
	driver driver.Driver // nil once closed
	reader video.Reader
}

// Start opens adapter as a mediadevices driver, in the best mode that it lists.
func Start(device Device, adapter Adapter) (*Stream, error) {
	d, err := register(adapter)
	if err != nil {
		return nil, err
	}
	mode, err := open(d)
	if err != nil {
		return nil, explain(device.Path, err)
	}
	return record(device, d, mode)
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

// open leaves d open only if it succeeds.
func open(d driver.Driver) (prop.Video, error) {
	if err := d.Open(); err != nil {
		return prop.Video{}, err
	}
	mode, ok := bestMode(d.Properties())
	if !ok {
		_ = d.Close()
		return prop.Video{}, errNotCamera
	}
	return mode, nil
}

func record(device Device, d driver.Driver, mode prop.Video) (*Stream, error) {
	reader, err := d.(driver.VideoRecorder).VideoRecord(prop.Media{Video: mode})
	if err != nil {
		// mediadevices has closed the driver already.
		return nil, explain(device.Path, err)
	}
	return &Stream{Device: device, mode: mode, driver: d, reader: reader}, nil
}

// Mode describes the frames, for a log.
func (s *Stream) Mode() string {
	return fmt.Sprintf("%s %dx%d at %g fps", s.mode.FrameFormat, s.mode.Width, s.mode.Height, s.mode.FrameRate)
}

// Read waits for a frame and copies its brightness into dst, since drivers
// reuse their buffers. After ErrGone the stream is of no more use; after any
// other error the next frame may be good.
func (s *Stream) Read(dst *image.Gray) error {
	img, release, err := s.reader.Read()
	if err != nil {
		return explain(s.Path, err)
	}
	if release != nil {
		defer release()
	}
	if size := img.Bounds().Size(); size.X < 1 || size.Y < 1 || size.X*size.Y > maxFramePixels {
		return explain(s.Path, fmt.Errorf("a frame of %dx%d is empty or over %d megapixels", size.X, size.Y, maxFramePixels/1_000_000))
	}
	copyLuma(dst, img)
	return nil
}

// Close closes the driver once, however often it is called: mediadevices would
// close the same descriptor number again, which by then may be the journal's.
func (s *Stream) Close() {
	if s.driver != nil {
		_ = s.driver.Close()
		s.driver = nil
	}
}
