package camera

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"syscall"

	"fancash-kiosk/scanner/internal/guard"
	"fancash-kiosk/scanner/internal/v4l2"
)

var (
	// ErrBusy means that another process is streaming from the camera.
	ErrBusy = errors.New("busy")
	// ErrGone means that the camera is not, or no longer, there.
	ErrGone = errors.New("not there")
	// ErrReopen means that a camera has come back, and may do better in another mode.
	ErrReopen = errors.New("is starting again")

	errNotCamera = v4l2.ErrNotCapture
	errSkipped   = errors.New("passed over")

	errUnsupported = explainf(`cameras are not supported on this operating system, only on Linux: set scanner.camera = "off"`)
)

// hasV4L2 is false on macOS, where only the other sources work.
const hasV4L2 = runtime.GOOS == "linux"

// Fatal reports whether a stream is of no more use after err.
func Fatal(err error) bool {
	return errors.As(err, new(fatal)) ||
		errors.Is(err, ErrGone) || errors.Is(err, ErrReopen) || errors.Is(err, guard.ErrHung) || errors.Is(err, guard.ErrPanic)
}

// fatal marks any other error as one that ends its stream.
type fatal struct{ error }

func (e fatal) Unwrap() error { return e.error }

// explained is an error that already names its cause and its remedy.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

func explainf(format string, args ...any) error {
	return explained{fmt.Errorf(format, args...)}
}

// explain turns a driver's error into a cause and a remedy.
func explain(path string, err error) error {
	switch {
	case err == nil, errors.As(err, new(explained)):
		return err
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENODEV), errors.Is(err, syscall.ENXIO):
		return explainf("camera %s is %w: plug it in, or check scanner.camera in the config", path, ErrGone)
	case errors.Is(err, fs.ErrPermission):
		return explainf("camera %s: %w: add this user to the group video", path, fs.ErrPermission)
	case errors.Is(err, syscall.EBUSY):
		return explainf("camera %s is %w: stop the other program that uses it", path, ErrBusy)
	case errors.Is(err, syscall.ENOSPC):
		return explainf("camera %s finds no room on the USB bus (%w): plug it straight into the computer", path, err)
	case errors.Is(err, errNotCamera), errors.Is(err, syscall.EISDIR):
		return explainf("%s is %w: choose a camera that `fancash-kiosk setup` lists", path, errNotCamera)
	case errors.Is(err, ErrReopen):
		return explainf("camera %s %w", path, err)
	case errors.Is(err, v4l2.ErrTimeout), errors.Is(err, guard.ErrHung), errors.Is(err, guard.ErrPanic):
		return explainf("camera %s %w: unplug it and plug it in again", path, err)
	default:
		return explainf("camera %s failed (%w): plug it in again, straight into the computer", path, err)
	}
}
