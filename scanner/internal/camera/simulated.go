package camera

import (
	"image"
	"time"

	"github.com/pion/mediadevices/pkg/frame"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"
)

// Simulated returns a camera that asks frames for a picture 30 times a second.
// While frames returns nil, the camera is unplugged.
func Simulated(frames func() image.Image) StandIn {
	next := func() (image.Image, error) {
		if img := frames(); img != nil {
			return img, nil
		}
		return nil, explainf("the simulated camera is %w: plug it in", ErrGone)
	}
	return StandIn{Device{Path: "simulated", Name: "Simulated camera"}, func() Adapter { return &pacedDriver{next: next} }}
}

// pacedDriver is a driver that delivers pictures, of any size, at a camera's rate.
type pacedDriver struct {
	next   func() (image.Image, error)
	ticker *time.Ticker
}

func (p *pacedDriver) Open() error {
	p.ticker = time.NewTicker(time.Second / idealRate)
	return nil
}

func (p *pacedDriver) Close() error {
	p.ticker.Stop()
	return nil
}

func (p *pacedDriver) Properties() []prop.Media {
	return []prop.Media{{Video: prop.Video{Width: idealWidth, Height: idealHeight, FrameRate: idealRate, FrameFormat: frame.FormatI420}}}
}

func (p *pacedDriver) VideoRecord(prop.Media) (video.Reader, error) {
	return video.ReaderFunc(func() (image.Image, func(), error) {
		<-p.ticker.C
		img, err := p.next()
		return img, func() {}, err
	}), nil
}
