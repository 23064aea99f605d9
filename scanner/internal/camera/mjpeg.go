package camera

import (
	"errors"
	"syscall"

	"github.com/blackjack/webcam"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"
)

const (
	fourccMJPEG  webcam.PixelFormat = 'M' | 'J'<<8 | 'P'<<16 | 'G'<<24
	mjpegBuffers                    = 2
)

// mjpegCamera streams a V4L2 camera's MJPEG mode, through the library that
// mediadevices' own driver uses. That driver decompresses every frame before
// we see it, which alone costs twice the idle budget.
type mjpegCamera struct {
	path  string
	mode  prop.Video
	cam   *webcam.Webcam
	frame []byte
}

func (c *mjpegCamera) Open() (err error) {
	c.cam, err = webcam.Open(c.path)
	return err
}

func (c *mjpegCamera) Close() error { return c.cam.Close() }

func (c *mjpegCamera) Properties() []prop.Media { return []prop.Media{{Video: c.mode}} }

func (c *mjpegCamera) VideoRecord(p prop.Media) (video.Reader, error) {
	if _, _, _, err := c.cam.SetImageFormat(fourccMJPEG, uint32(p.Width), uint32(p.Height)); err != nil {
		return nil, err
	}
	if p.FrameRate > 0 {
		// A camera that keeps its own rate is still of use.
		_ = c.cam.SetFramerate(p.FrameRate)
	}
	if err := c.cam.SetBufferCount(mjpegBuffers); err != nil {
		return nil, err
	}
	if err := c.cam.StartStreaming(); err != nil {
		return nil, err
	}
	return NewJPEGReader(c.newest), nil
}

// newest waits for a frame and then empties the kernel's queue, so that a slow
// machine drops frames rather than lag.
func (c *mjpegCamera) newest() ([]byte, error) {
	if err := c.cam.WaitForFrame(readTimeoutSeconds); err != nil {
		if errors.As(err, new(*webcam.Timeout)) {
			return nil, errNoFrames
		}
		return nil, err
	}
	for taken := range mjpegBuffers {
		mapped, index, err := c.cam.GetFrame()
		if taken > 0 && errors.Is(err, syscall.EAGAIN) {
			break
		}
		if err != nil {
			return nil, err
		}
		c.frame = append(c.frame[:0], mapped...)
		if err := c.cam.ReleaseFrame(index); err != nil {
			return nil, err
		}
	}
	return c.frame, nil
}
