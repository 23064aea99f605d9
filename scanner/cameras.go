package scanner

import (
	"errors"
	"image"
	"time"

	"fancash-kiosk/scanner/internal/camera"
)

const cameraOff = "off"

// ErrBusy is in the error of a camera that another process, such as a running
// daemon, is using.
var ErrBusy = camera.ErrBusy

// Camera is a camera that is plugged in.
type Camera struct {
	// Path is the name under /dev/v4l/by-id if there is one, since that stays
	// the same when the camera is plugged in again.
	Path string
	Name string
}

// Cameras lists the cameras that this user can open. "auto" takes the first.
func Cameras() []Camera {
	var cameras []Camera
	for _, device := range camera.List() {
		cameras = append(cameras, Camera(device))
	}
	return cameras
}

// CheckCamera opens a camera, named as in Options, reads one frame and closes
// it. Its error names the cause and the remedy.
func CheckCamera(name string) (Camera, error) {
	if name == "" || name == cameraOff {
		return Camera{}, errors.New(`the camera is off: set scanner.camera to "auto" or to a device`)
	}
	stream, err := camera.Open(name)
	if err != nil {
		return Camera{}, err
	}
	defer stream.Close()
	return Camera(stream.Device), readOne(stream)
}

// readOne allows for the damaged frames that many cameras start with.
func readOne(stream *camera.Stream) error {
	for start := time.Now(); ; time.Sleep(afterBadFrame) {
		err := stream.Read(new(image.Gray))
		if err == nil || errors.Is(err, camera.ErrGone) || time.Since(start) >= giveUpAfter {
			return err
		}
	}
}
