// Package scanner turns a camera and a serial barcode scanner into texts, one
// for each appearance of a code. It knows nothing of money.
package scanner

import (
	"context"
	"image"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"fancash-kiosk/scanner/internal/camera"
)

// retryEvery is the wait between tries to open a missing device.
const retryEvery = time.Second

// Options configure a Scanner. The callbacks run on the Scanner's goroutines,
// perhaps at the same time; one that blocks stalls it.
type Options struct {
	// Camera is "auto", a device path or a link to one, or "off". Empty is off.
	Camera string
	// Mode names the camera's mode to try first, by any of its format, size and
	// rate: "MJPEG 1280x720 at 30 fps".
	Mode string
	// Controls fixes controls of the camera, by v4l2-ctl's names: "gain=10,
	// sharpness=0". The Scanner sets the exposure and the focus unless they are
	// among these, or the list holds "off". It puts every control back.
	Controls string
	// Country is a three-letter code, for the frequency of the mains. If it is
	// empty, the camera's own setting stands.
	Country string
	// Replay is a folder of images, played in a loop in place of Camera.
	Replay string
	// Frames is a simulated camera, in place of Camera and Replay. It is asked
	// 30 times a second, and is unplugged while it returns nil.
	Frames func() image.Image
	// Serial is the path of a USB serial barcode scanner, if there is one.
	Serial string
	// Wanted tells the codes that we are looking for from others in view.
	Wanted func(text string) bool
	// Same says whose a text is, so that a phone that refreshes its code while
	// it stays in view has appeared once. By default each text is its own.
	Same func(text string) string
	// OnScan is called once for each appearance of a code. A code has left
	// once the camera has had a clear view without it for a second.
	OnScan func(Scan)
	// OnChange is called when a device's status or the advice changes.
	OnChange func()
	Logger   *slog.Logger
}

// Source is the kind of device that a scan came from.
type Source string

// The sources of a scan.
const (
	FromCamera Source = "camera"
	FromSerial Source = "serial"
)

// Scan is one appearance of a code.
type Scan struct {
	// Text is as the device gave it. It may hold a secret: never log it.
	Text   string
	Source Source
	// Crowded means that two wanted codes are in view. Text is then empty.
	Crowded bool
}

// Scanner watches the devices of one lane. Its methods are safe for concurrent use.
type Scanner struct {
	opts       Options
	openCamera func() (*camera.Stream, error) // nil when the camera is off

	frames  *frames
	counted atomic.Uint64 // frames received
	echoes  echoes
	aim     aimMeter

	capturing, decoding, listening pulse

	mu     sync.Mutex // guards status
	status Status
}

// New returns a Scanner that opens nothing until it is run.
func New(opts Options) *Scanner {
	if opts.Wanted == nil {
		opts.Wanted = func(string) bool { return true }
	}
	if opts.Same == nil {
		opts.Same = func(text string) string { return text }
	}
	if opts.OnScan == nil {
		opts.OnScan = func(Scan) {}
	}
	if opts.OnChange == nil {
		opts.OnChange = func() {}
	}
	if opts.Logger == nil {
		opts.Logger = slog.New(slog.DiscardHandler)
	}
	s := &Scanner{opts: opts, frames: newFrames(), status: Status{Camera: DeviceStatus{State: Off}, Serial: DeviceStatus{State: Off}}}
	switch {
	case opts.Frames != nil:
		s.status.Camera = DeviceStatus{State: Starting, Device: camera.SimulatedPath}
		s.openCamera = func() (*camera.Stream, error) { return camera.Simulate(opts.Frames) }
	case opts.Replay != "":
		s.status.Camera = DeviceStatus{State: Starting, Device: opts.Replay}
		s.openCamera = func() (*camera.Stream, error) { return camera.Replay(opts.Replay, loadImage) }
	case opts.Camera != "" && opts.Camera != cameraOff:
		s.status.Camera = DeviceStatus{State: Starting, Device: opts.Camera}
		source, err := sourceOf(opts)
		s.openCamera = source.Open
		if err != nil {
			s.openCamera = func() (*camera.Stream, error) { return nil, err }
		}
	}
	if opts.Serial != "" {
		s.status.Serial = DeviceStatus{State: Starting, Device: opts.Serial}
	}
	return s
}

// Run scans until ctx ends, and returns with every device closed. A missing
// device shows in Status and is tried again. Call Run once.
func (s *Scanner) Run(ctx context.Context) {
	var loops sync.WaitGroup
	if s.openCamera != nil {
		loops.Go(func() { s.capture(ctx) })
		loops.Go(func() { s.watch(ctx) })
	}
	if s.opts.Serial != "" {
		loops.Go(func() { s.listen(ctx) })
	}
	<-ctx.Done()
	loops.Wait()
}

// Preview returns the newest frame, 54 pixels high and with all fine detail
// painted over, so that a phone shows and its code does not. It is nil while
// the camera is not working.
func (s *Scanner) Preview() image.Image {
	if s.Status().Camera.State != Working {
		return nil
	}
	return s.frames.preview()
}

func (s *Scanner) report(scan Scan) {
	if scan.Crowded {
		s.opts.OnScan(scan)
		return
	}
	repeated := s.echoes.repeats(scan, s.opts.Same(scan.Text), time.Now())
	if !repeated {
		s.opts.OnScan(scan)
	}
}
