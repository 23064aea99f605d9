package camera

import (
	"fmt"
	"image"
	"slices"
	"time"

	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"

	"fancash-kiosk/scanner/internal/mjpeg"
	"fancash-kiosk/scanner/internal/v4l2"
)

const (
	// readTimeout is how long a camera may send nothing. It gives a slow camera time for its
	// first frame, and still reports a frozen camera within 5 s.
	readTimeout = 3 * time.Second
	// From a camera faster than fastRate, frames are skipped until shortestGap has passed. The
	// extra frames would cost CPU time and not improve reading.
	fastRate    = 45
	shortestGap = 27 * time.Millisecond
)

// adapter is a mediadevices driver for a V4L2 camera.
//
// The stock driver is not usable. It opens every camera before main runs, panics or loops on a
// range of rates, ignores the size and the stride that the kernel returns, reads a buffer
// after requeueing it, keeps its mappings when a start fails, and has no controls.
type adapter struct {
	open  func() (*v4l2.Device, error)
	modes []mode
	mode  mode // once recording, the mode that the camera really uses

	device   *v4l2.Device
	packed   packedImage
	decoder  mjpeg.Decoder
	lastAt   time.Time
	controls *controls // nil to leave them alone
}

func (a *adapter) Open() (err error) {
	a.device, err = a.open()
	return err
}

func (a *adapter) Close() error {
	defer a.device.Close() // also if a control panics
	if a.controls != nil {
		a.controls.restore()
	}
	return nil
}

func (a *adapter) Properties() (all []prop.Media) {
	for _, m := range a.modes {
		all = append(all, prop.Media{Video: m.video()})
	}
	return all
}

func (a *adapter) VideoRecord(asked prop.Media) (video.Reader, error) {
	i := slices.IndexFunc(a.modes, func(m mode) bool { return m.video() == asked.Video })
	if i < 0 {
		return nil, fmt.Errorf("it does not offer %s", modeOf(asked.Video))
	}
	a.mode = a.modes[i]
	got, err := a.device.Start(v4l2.Layout{FourCC: v4l2.Code(packings[a.mode.format].fourcc), Size: a.mode.Size, Interval: a.mode.interval})
	if err != nil {
		return nil, err
	}
	format, readable := formatOf(got.FourCC)
	a.mode.format, a.mode.Size = format, got.Size
	if !readable || !a.mode.hasValidSize() {
		return nil, fmt.Errorf("it answers with %q %dx%d", got.FourCC, got.Width, got.Height)
	}
	if got.Interval.Rate() > 0 {
		a.mode.interval = got.Interval
	}
	a.packed = packedImage{packing: packings[format], width: int(got.Width), height: int(got.Height)}
	a.packed.stride = max(int(got.Stride), a.packed.width*a.packed.bytes)
	return video.ReaderFunc(a.read), nil
}

func (a *adapter) read() (image.Image, func(), error) {
	data, err := a.device.Next(readTimeout)
	for err == nil && a.mode.rate() > fastRate && time.Since(a.lastAt) < shortestGap {
		data, err = a.device.Next(readTimeout)
	}
	if err != nil {
		return nil, nil, err
	}
	a.lastAt = time.Now()
	// If the buffer cannot be requeued, the next read reports the fault.
	release := func() { _ = a.device.Release() }
	if a.packed.bytes == 0 {
		return &jpegImage{decoder: &a.decoder, data: data, bounds: a.packed.Bounds()}, release, nil
	}
	a.packed.pix = data
	return &a.packed, release, a.packed.check()
}
