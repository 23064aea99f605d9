package scanner

import (
	"bytes"
	"errors"
	"image"
	"image/jpeg"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pion/mediadevices/pkg/driver"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"
	"go.uber.org/goleak"

	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

// registerDriver registers a driver as a Go program would, until the test ends.
func registerDriver(t *testing.T, adapter driver.Adapter, info driver.Info) driver.Driver {
	manager := driver.GetManager()
	if err := manager.Register(adapter, info); err != nil {
		t.Fatal(err)
	}
	registered := manager.Query(func(d driver.Driver) bool { return d.Info() == info })[0]
	t.Cleanup(func() { manager.Delete(registered.ID()) })
	return registered
}

func cameraShowing(t *testing.T, text string) *fakeCamera {
	c := new(fakeCamera)
	c.set(showing(smallFrame(t, text)))
	return c
}

func managedLabels() (labels []string) {
	for _, d := range driver.GetManager().Query(driver.FilterVideoRecorder()) {
		labels = append(labels, filepath.Base(d.Info().Label))
	}
	return slices.Sorted(slices.Values(labels))
}

func TestAutoTakesTheManagersHighestPriority(t *testing.T) {
	for _, c := range []struct {
		info driver.Info
		want string
	}{
		{driver.Info{Label: "ours", Priority: driver.PriorityHigh}, bob},
		{driver.Info{Label: "ours", DeviceType: driver.Camera}, alice},
		{driver.Info{Label: "ours", DeviceType: driver.Screen, Priority: driver.PriorityHigh}, alice},
	} {
		synctest.Test(t, func(t *testing.T) {
			m := v4l2test.NewMachine(t)
			m.Plug("video0", &v4l2test.Camera{Bus: "usb-1", Modes: modes{offers("YUYV", 104, 30)}, Frame: filming(smallFrame(t, alice))})
			registerDriver(t, cameraShowing(t, bob), c.info)
			r := rigOn(t, m, Options{}).start(t)
			time.Sleep(time.Second)
			r.wantTexts(t, c.want)
			if got := managedLabels(); !slices.Equal(got, []string{"ours", "video0"}) {
				t.Errorf("while it runs, the manager lists %q", got)
			}
			r.stop()
			if got := managedLabels(); !slices.Equal(got, []string{"ours"}) {
				t.Errorf("afterwards, the manager lists %q", got)
			}
		})
	}
}

// closableCamera offers several modes. While it is frozen, a read waits for Close.
type closableCamera struct {
	picture image.Image
	frozen  atomic.Bool
	closed  chan struct{}
}

func (c *closableCamera) Open() error {
	c.closed = make(chan struct{})
	return nil
}

func (c *closableCamera) Close() error {
	close(c.closed)
	return nil
}

func (c *closableCamera) Properties() (all []prop.Media) {
	for _, height := range []int{360, 720, 1080} {
		all = append(all, prop.Media{Video: prop.Video{FrameFormat: "YUY2", Width: height * 16 / 9, Height: height, FrameRate: 30}})
	}
	return all
}

func (c *closableCamera) VideoRecord(prop.Media) (video.Reader, error) {
	closed := c.closed
	return video.ReaderFunc(func() (image.Image, func(), error) {
		time.Sleep(frameTime)
		if c.frozen.Load() {
			<-closed
			return nil, nil, os.ErrClosed
		}
		return c.picture, func() {}, nil
	}), nil
}

func TestAProgramsDriverIsListedNamedAndReopened(t *testing.T) {
	for mode, want := range map[string]string{"": "YUYV 1280x720 at 30 fps", "1920x1080": "YUYV 1920x1080 at 30 fps"} {
		synctest.Test(t, func(t *testing.T) {
			own := &closableCamera{picture: smallFrame(t, alice)}
			registered := registerDriver(t, own, driver.Info{Label: "gate-3", Name: "Gate camera", DeviceType: driver.Camera})
			listed, _ := sourceOn(t, v4l2test.NewMachine(t), Options{}).List()
			if len(listed) != 1 || Camera(listed[0]) != (Camera{Path: "gate-3", Name: "Gate camera"}) {
				t.Errorf("listed %v", listed)
			}
			r := newRig(Options{Camera: "gate-3", Mode: mode}).start(t)
			time.Sleep(time.Second)
			r.wantTexts(t, alice)
			if got := r.Status().Mode; got != want {
				t.Errorf("the mode is %q, want %q", got, want)
			}
			own.frozen.Store(true)
			time.Sleep(time.Minute)
			r.wantCamera(t, Lost, "does not answer")
			own.frozen.Store(false)
			time.Sleep(8 * time.Second)
			r.wantCamera(t, Working, "")
			r.stop()

			if err := registered.Open(); err != nil {
				t.Fatal(err)
			}
			if _, err := CheckCamera("gate-3"); !errors.Is(err, ErrBusy) || registered.Status() == driver.StateClosed {
				t.Errorf("a driver that the program has open gave %v, and is %s", err, registered.Status())
			}
		})
	}
}

func jpegFile(t *testing.T, text string) string {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, smallFrame(t, text), nil); err != nil {
		t.Fatal(err)
	}
	folder, name := t.TempDir(), "a frame; $HOME.jpg" // which a shell would take apart
	putReplayFile(t, folder, name, file.Bytes())
	return filepath.Join(folder, name)
}

func (r *rig) waitForCamera(t *testing.T, state DeviceState, detail string) {
	t.Helper()
	waitUntil(t, "the camera is "+string(state)+" "+detail, func() bool {
		got := r.Status().Camera
		return got.State == state && strings.Contains(got.Detail, detail)
	})
}

func TestACommandsFailureNamesItsCause(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	for want, command := range map[string][]string{
		"install it":        {"no such program"},
		"cannot be started": {t.TempDir()},
		`exit status 3, and said "rtsp://… refused"`: {"sh", "-c", "echo first >&2; echo rtsp://admin:hunter2@localhost/1 refused >&2; exit 3"},
		"16 MiB with no whole JPEG frame":            {"cat", "/dev/zero"},
		"closed its output":                          {"sh", "-c", "exec >&-; sleep 60"},
	} {
		if _, _, err := TryCamera(Options{Command: command}); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestACommandsOversizedFramesAreRefused(t *testing.T) {
	skipIfShort(t)
	var file bytes.Buffer
	if err := jpeg.Encode(&file, image.NewGray(image.Rect(0, 0, 0x11, 0x13)), nil); err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	putReplayFile(t, folder, "frame", bytes.Replace(file.Bytes(), []byte("\x00\x13\x00\x11"), []byte("\xff\x00\xff\x00"), 1))
	_, _, err := TryCamera(Options{Command: []string{"sh", "-c", `while cat "$0"; do sleep 0.1; done`, filepath.Join(folder, "frame")}})
	if err == nil || !strings.Contains(err.Error(), "65280x65280 is larger than 4K): have scanner.command") {
		t.Errorf("got %v", err)
	}
}

func TestACommandThatEndsOrStallsIsStartedAgainAndLeavesNoProcess(t *testing.T) {
	skipIfShort(t)
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	pids := filepath.Join(t.TempDir(), "pids")
	script := `trap "" TERM; echo $$ >>"$1"; while cat "$2"; do sleep 0.03; done`
	r := newRig(Options{Camera: "off", Command: []string{"sh", "-c", script, "sh", pids, jpegFile(t, alice)}}).start(t)
	started := func() (all []int) {
		text, _ := os.ReadFile(pids)
		for _, field := range strings.Fields(string(text)) {
			pid, _ := strconv.Atoi(field)
			all = append(all, pid)
		}
		return all
	}
	for signal, detail := range map[syscall.Signal]string{syscall.SIGKILL: "signal: killed", syscall.SIGSTOP: "sent no frame for 3s"} {
		r.waitForCamera(t, Working, "")
		if err := syscall.Kill(started()[len(started())-1], signal); err != nil {
			t.Fatal(err)
		}
		r.waitForCamera(t, Lost, detail)
	}
	r.waitForCamera(t, Working, "")
	r.stop()
	r.wantTexts(t, alice)
	for _, pid := range started() {
		if err := syscall.Kill(pid, 0); err == nil {
			t.Errorf("process %d is left", pid)
		}
	}
}
