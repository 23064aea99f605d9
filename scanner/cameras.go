package scanner

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/camera"
)

const cameraOff = "off"

// ErrBusy is wrapped in the error for a camera that another process, such as a running daemon,
// is using.
var ErrBusy = camera.ErrBusy

// Camera is a camera that is plugged in.
type Camera struct {
	// Path is the name under /dev/v4l/by-id if there is one, since that stays
	// the same when the camera is plugged in again. For a driver that the program
	// has registered, it is the driver's label.
	Path string
	Name string
}

// Cameras lists the cameras that this user can open. "auto" takes the first.
func Cameras() []Camera {
	cameras, _ := FindCameras()
	return cameras
}

// FindCameras is like Cameras. It also returns a sentence for each video device that was
// skipped, which says why.
func FindCameras() (cameras []Camera, passedOver []string) {
	devices, passedOver := new(camera.Source).List()
	for _, device := range devices {
		cameras = append(cameras, Camera(device))
	}
	return cameras, passedOver
}

// CheckCamera opens a camera, named as in Options, reads one frame and closes
// it. Its error names the cause and the remedy.
func CheckCamera(name string) (Camera, error) {
	found, _, err := TryCamera(Options{Camera: name})
	return found, err
}

// TryCamera is CheckCamera with Options.Command, Options.Mode and Options.Controls. It also
// returns the status that a Scanner would have, and sets no control.
func TryCamera(opts Options) (Camera, Status, error) {
	opts.Replay, opts.Frames = "", nil
	if cameraName(opts) == "" {
		return Camera{}, Status{}, errors.New(`the camera is off: set scanner.camera to "auto" or to a device`)
	}
	source, err := sourceOf(opts, nil)
	if err != nil {
		return Camera{}, Status{}, err
	}
	source.Inspect = true
	return tryModes(source)
}

func tryModes(source *camera.Source) (found Camera, status Status, err error) {
	modes := 3 // to try; each may take 3 s to fail
	if source.StandIn.NewDriver != nil {
		modes = 1
	}
	for range modes {
		stream, openErr := source.Open()
		if openErr != nil {
			return Camera{}, Status{}, openErr
		}
		found, err = Camera(stream.Device), readOne(stream)
		stream.Close()
		if err == nil {
			return found, Status{Camera: DeviceStatus{State: Working, Device: stream.Path}, Mode: stream.Mode, Caveat: stream.Caveat()}, nil
		}
	}
	return found, Status{}, err
}

// readOne reads until it gets a good frame, because many cameras start with damaged ones.
func readOne(stream *camera.Stream) error {
	for start := time.Now(); ; time.Sleep(badFramePause) {
		_, err := stream.Read(new(image.Gray))
		if err == nil || camera.Fatal(err) || time.Since(start) >= giveUpAfter {
			return err
		}
	}
}

// standInOf returns what takes the camera's place, if anything does.
func standInOf(opts Options, stop <-chan struct{}) camera.StandIn {
	switch {
	case opts.Frames != nil:
		return camera.Simulated(opts.Frames)
	case opts.Replay != "":
		return camera.Replay(opts.Replay, loadImage)
	case len(opts.Command) > 0:
		return camera.Command(opts.Command, stop)
	}
	return camera.StandIn{}
}

// cameraName names the source of frames in the status, until it is open. It is empty if there is none.
func cameraName(opts Options) string {
	if standIn := standInOf(opts, nil); standIn.NewDriver != nil {
		return standIn.Path
	}
	if opts.Camera == cameraOff {
		return ""
	}
	return opts.Camera
}

// sourceOf returns the source of frames. Closing stop ends its wait for a command.
func sourceOf(opts Options, stop <-chan struct{}) (_ *camera.Source, err error) {
	if standIn := standInOf(opts, stop); standIn.NewDriver != nil {
		return &camera.Source{StandIn: standIn}, nil
	}
	source := &camera.Source{Path: opts.Camera, Mains: mainsHertz(opts.Country)}
	source.Mode, err = cameraspec.ParseMode(opts.Mode)
	if err != nil {
		return nil, fmt.Errorf("scanner.mode %w", err)
	}
	source.Controls, err = cameraspec.ParseControls(opts.Controls)
	if err != nil {
		return nil, fmt.Errorf("scanner.controls %w", err)
	}
	return source, nil
}

// sixtyHertz lists the countries and territories whose mains run at 60 Hz.
const sixtyHertz = `ABW AIA ASM ATG BHS BLZ BMU BRA CAN COL CRI CUB CYM DOM ECU FSM GTM GUM GUY HND HTI KNA KOR LBR
	MEX MHL MNP MSR NIC PAN PER PHL PLW PRI PYF SAU SLV SUR SXM TCA TTO TWN USA VEN VGB VIR`

// mainsHertz returns the frequency of a country's mains power. It returns 0 for no country,
// and for Japan, which has both frequencies.
func mainsHertz(country string) int {
	switch {
	case country == "" || country == "JPN":
		return 0
	case slices.Contains(strings.Fields(sixtyHertz), country):
		return 60
	default:
		return 50
	}
}
