// Package scanner turns a camera and barcode scanners into texts, one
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

// Options configure a Scanner. The callbacks run on the Scanner's goroutines, possibly at the
// same time. A callback that blocks stalls the Scanner.
type Options struct {
	// Camera is "auto", a device path or a link to one, or "off". Empty is off.
	//
	// It may also be the label, the name or the id of a video driver that the program has
	// registered with pion/mediadevices' driver manager. "auto" takes such a driver too, unless
	// it captures a screen: the highest driver.Priority wins, and a USB colour camera has
	// PriorityNormal and wins a tie. The driver must be closed, since the Scanner opens it.
	Camera string
	// Mode names the camera's mode to try first, by any of its format, size and
	// rate: "MJPEG 1280x720 at 30 fps".
	Mode string
	// Controls sets camera controls to fixed values, by v4l2-ctl's names: "gain=10,
	// sharpness=0". The Scanner adjusts the exposure and the focus itself, unless the list
	// names them or contains "off". It restores every control when it closes the camera.
	Controls string
	// Country is a three-letter code, from which the frequency of the mains power is set. If
	// it is empty, the camera keeps its own setting.
	Country string
	// Command is a program and its arguments, whose standard output is an MJPEG stream that is
	// used in place of Camera. It is started without a shell, and again if it ends or stalls.
	Command []string
	// Replay is a folder of images, played in a loop in place of Camera and Command.
	Replay string
	// Frames is a simulated camera, used in place of all those. It is called 30 times
	// a second. While it returns nil, the camera counts as unplugged.
	Frames func() image.Image
	// Serial is the path of a USB serial barcode scanner, if there is one.
	Serial string
	// Keyboard is the path of a keyboard-mode barcode scanner under /dev/input, if there is one.
	// While the Scanner runs, no other program gets that device's keys.
	Keyboard string
	// Wanted reports whether a text is of the kind that the caller is looking for. By default
	// every text is wanted.
	Wanted func(text string) bool
	// Same returns a key for the owner of a text. Texts with the same key count as one code,
	// so a phone that refreshes its code while in view is scanned once. By default the key is
	// the text itself.
	Same func(text string) string
	// OnScan is called once for each appearance of a code. An appearance ends when the camera
	// has had a clear view without the code for a second.
	OnScan func(Scan)
	// OnRepeat is called for the reads that OnScan leaves out because they continue an
	// appearance: each of a barcode scanner's, and a few a second for a wanted code that
	// stays in the camera's view.
	OnRepeat func(Scan)
	// OnChange is called when a device's status or the advice changes.
	OnChange func()
	Logger   *slog.Logger
}

// Source is the kind of device that a scan came from.
type Source string

// The sources of a scan.
const (
	FromCamera Source = "camera"
	FromSerial Source = "serial" // a barcode scanner, also one in keyboard mode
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
	stopping   chan struct{}                  // closed when Run's context ends

	frames     *frameQueue
	frameCount atomic.Uint64 // frames received
	repeats    repeatFilter
	aim        aimMeter

	serial, keyboard    barcodeScanner
	capturing, decoding stallTimer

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
	if opts.OnRepeat == nil {
		opts.OnRepeat = func(Scan) {}
	}
	if opts.OnChange == nil {
		opts.OnChange = func() {}
	}
	if opts.Logger == nil {
		opts.Logger = slog.New(slog.DiscardHandler)
	}
	s := &Scanner{opts: opts, frames: newFrameQueue(), status: Status{Camera: DeviceStatus{State: Off}}}
	s.stopping = make(chan struct{})
	if device := cameraName(opts); device != "" {
		s.status.Camera = DeviceStatus{State: Starting, Device: device}
		source, err := sourceOf(opts, s.stopping)
		s.openCamera = source.Open
		if err != nil {
			s.openCamera = func() (*camera.Stream, error) { return nil, err }
		}
	}
	s.serial = barcodeScanner{path: opts.Serial, open: openSerial, statusIn: func(status *Status) *DeviceStatus { return &status.Serial }}
	s.keyboard = barcodeScanner{path: opts.Keyboard, open: openKeyboard, statusIn: func(status *Status) *DeviceStatus { return &status.Keyboard }}
	s.status.Serial, s.status.Keyboard = s.serial.firstStatus(), s.keyboard.firstStatus()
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
	for _, device := range []*barcodeScanner{&s.serial, &s.keyboard} {
		if device.path != "" {
			loops.Go(func() { s.listen(ctx, device) })
		}
	}
	<-ctx.Done()
	close(s.stopping)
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
	repeated := s.repeats.record(scan, s.opts.Same(scan.Text), time.Now())
	if repeated {
		s.opts.OnRepeat(scan)
	} else {
		s.opts.OnScan(scan)
	}
}
