package camera

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"
)

var (
	// ErrBusy means that another process is streaming from the camera.
	ErrBusy = errors.New("busy")
	// ErrGone means that the camera is not, or no longer, there.
	ErrGone = errors.New("not there")

	errNotCamera = errors.New("not a camera that gives YUYV, UYVY, I420, NV12, NV21 or MJPEG frames")
	errNoFrames  = errors.New("sends no pictures")
)

// explained is an error that already names its cause and its remedy.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

func explainf(format string, args ...any) error {
	return explained{fmt.Errorf(format, args...)}
}

// explain turns a driver's error into a cause and a remedy.
func explain(path string, err error) error {
	switch {
	case errors.As(err, new(explained)):
		return err
	case errors.Is(err, fs.ErrNotExist), says(err, syscall.ENODEV):
		return explainf("camera %s is %w: plug it in, or check scanner.camera in the config", path, ErrGone)
	case errors.Is(err, fs.ErrPermission):
		return explainf("camera %s: %w: add this user to the group video", path, fs.ErrPermission)
	case says(err, syscall.EBUSY):
		return explainf("camera %s is %w: stop the other program that uses it", path, ErrBusy)
	case errors.Is(err, errNotCamera), says(err, syscall.ENOTTY), err.Error() == "Not a video capture device":
		return explainf("%s is %w: choose one that `fancash-kiosk setup` lists", path, errNotCamera)
	case errors.Is(err, errNoFrames), err.Error() == "read timeout":
		return explainf("camera %s %w: unplug it and plug it in again", path, errNoFrames)
	default:
		return explainf("camera %s failed (%w): plug it in again, straight into the computer", path, err)
	}
}

// says compares text, because the V4L2 library flattens some errors into strings.
func says(err error, errno syscall.Errno) bool {
	return strings.Contains(err.Error(), errno.Error())
}
