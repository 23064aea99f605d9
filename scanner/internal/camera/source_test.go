package camera

import (
	"errors"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

func onMachine(t *testing.T, test func(*testing.T, *v4l2test.Machine, *Source)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		m := v4l2test.NewMachine(t)
		t.Cleanup(m.WantAllGivenBack)
		test(t, m, &Source{Path: Auto, Dev: m.Dev, OpenFile: m.Open})
	})
}

func offers(fourcc string, width, height int, rates ...int) v4l2test.Mode {
	return v4l2test.Mode{FourCC: fourcc, Width: width, Height: height, Rates: rates}
}

func webcam() *v4l2test.Camera {
	return &v4l2test.Camera{
		Modes: []v4l2test.Mode{offers("YUYV", 16, 16, 30)}, Controls: v4l2test.WebcamControls(),
		Frame: func(s v4l2test.Shot) []byte { return s.Pack(new(image.Gray)) },
	}
}

func failing(name string, err error) func(string, v4l2test.Shot) error {
	return func(call string, _ v4l2test.Shot) error {
		if call == name {
			return err
		}
		return nil
	}
}

func firstFrame(t *testing.T, source *Source) (*Stream, *image.Gray) {
	t.Helper()
	stream, err := source.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(stream.Close)
	frame := new(image.Gray)
	if _, err := stream.Read(frame); err != nil {
		t.Fatal(err)
	}
	return stream, frame
}

func TestFailureToStartNamesItsCauseAndLeaksNothing(t *testing.T) {
	for _, c := range []struct {
		call    string
		err, is error
		remedy  string
	}{
		{"open", syscall.EACCES, fs.ErrPermission, "group video"},
		{"open", syscall.EPERM, fs.ErrPermission, "group video"},
		{"open", syscall.ENOENT, ErrGone, "plug it in"},
		{"QUERYCAP", syscall.ENOTTY, errNotCamera, "setup"},
		{"S_FMT", syscall.EBUSY, ErrBusy, "other program"},
		{"REQBUFS", syscall.EBUSY, ErrBusy, "other program"},
		{"REQBUFS", syscall.ENOMEM, syscall.ENOMEM, "plug it in again"},
		{"QUERYBUF", syscall.EINVAL, syscall.EINVAL, "plug it in again"},
		{"mmap", syscall.ENOMEM, syscall.ENOMEM, "plug it in again"},
		{"QBUF", syscall.ENODEV, ErrGone, "plug it in"},
		{"STREAMON", syscall.ENOSPC, syscall.ENOSPC, "straight into the computer"},
	} {
		onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
			m.Plug("video9", webcam()).Before = failing(c.call, c.err)
			source.Path = filepath.Join(m.Dev, "video9")
			for range 2 {
				if _, err := source.Open(); !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.remedy) || !strings.Contains(err.Error(), source.Path) {
					t.Errorf("%s: got %v, want %v with %q", c.call, err, c.is, c.remedy)
				}
			}
		})
	}
}

func TestBestModeIsChosen(t *testing.T) {
	type modes = []v4l2test.Mode
	usb2 := modes{offers("YUYV", 1280, 720, 10), offers("YUYV", 640, 480, 30), offers("MJPG", 1920, 1080, 30), offers("MJPG", 1280, 720, 60, 30)}
	for name, c := range map[string]struct {
		camera              *v4l2test.Camera
		named, want, caveat string
	}{
		"USB 2":            {&v4l2test.Camera{Modes: usb2}, "", "MJPEG 1280x720 at 30 fps", ""},
		"USB 3":            {&v4l2test.Camera{Modes: modes{offers("MJPG", 1280, 720, 30), offers("YUYV", 1280, 720, 60, 30)}}, "", "YUYV 1280x720 at 30 fps", ""},
		"slow or fast":     {&v4l2test.Camera{Modes: modes{offers("YUYV", 1280, 720, 10), offers("MJPG", 1280, 720, 60)}}, "", "MJPEG 1280x720 at 60 fps", ""},
		"slow or large":    {&v4l2test.Camera{Modes: usb2[:3]}, "", "MJPEG 1920x1080 at 30 fps", ""},
		"no 720p":          {&v4l2test.Camera{Modes: modes{offers("MJPG", 3840, 2160, 30), offers("MJPG", 800, 600, 30), offers("MJPG", 1920, 1080, 30)}}, "", "MJPEG 1920x1080 at 30 fps", ""},
		"only small sizes": {&v4l2test.Camera{Modes: modes{offers("YUYV", 0, 0), offers("YUYV", 320, 240), offers("YUYV", 640, 480)}}, "", "YUYV 640x480", ""},
		"720p too slow":    {&v4l2test.Camera{Modes: modes{offers("YUYV", 1280, 720, 5), offers("YUYV", 640, 480, 30)}}, "", "YUYV 640x480 at 30 fps", ""},
		"ranges":           {&v4l2test.Camera{Modes: modes{offers("GREY", 2592, 1944, 90, 1)}, SizeRange: true, RateRange: true}, "", "GREY 1280x720 at 30 fps", ""},
		"a slow range":     {&v4l2test.Camera{Modes: modes{offers("GREY", 800, 600, 5, 20)}, SizeRange: true, RateRange: true}, "", "GREY 800x600 at 20 fps", ""},
		"named in a range": {&v4l2test.Camera{Modes: modes{offers("GREY", 2592, 1944, 90, 1)}, SizeRange: true, RateRange: true}, "1000x800@25", "GREY 1000x800 at 25 fps", ""},
		"named":            {&v4l2test.Camera{Modes: usb2}, "YUYV 640x480", "YUYV 640x480 at 30 fps", ""},
		"named by rate":    {&v4l2test.Camera{Modes: usb2}, "60 fps", "MJPEG 1280x720 at 60 fps", ""},
		"named wrongly":    {&v4l2test.Camera{Modes: usb2}, "NV12", "MJPEG 1280x720 at 30 fps", "such as MJPEG 1280x720 at 30 fps or YUYV 1280x720 at 10 fps"},
	} {
		onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
			c.camera.Buffers = 1
			m.Plug("video0", c.camera)
			source.Mode, _ = cameraspec.ParseMode(c.named)
			stream, err := source.Open()
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			defer stream.Close()
			if got := stream.Caveat(); stream.Mode != c.want || !strings.Contains(got, c.caveat) || c.caveat == "" && got != "" {
				t.Errorf("%s: got %s with the caveat %q", name, stream.Mode, got)
			}
		})
	}
}

func TestSlowRefusalsDoNotHoldUpAnOpen(t *testing.T) {
	onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
		cam := m.Plug("video0", webcam())
		cam.Modes[0].Rates = []int{30, 25, 20, 15, 10, 5}
		cam.Before = func(call string, s v4l2test.Shot) error {
			if call != "STREAMON" || s.Rate == 20 {
				return nil
			}
			time.Sleep(5 * time.Second)
			return syscall.ETIMEDOUT
		}
		for range 2 {
			began := time.Now()
			if _, err := source.Open(); err == nil || time.Since(began) > callTimeout {
				t.Errorf("%v after %v", err, time.Since(began))
			}
		}
		firstFrame(t, source)
	})
}

func TestAutoTakesTheFirstUSBNodeThatHasPictures(t *testing.T) {
	onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
		m.Plug("video10", webcam()).Name = "Second"
		m.Plug("video0", webcam()).Bus = "pci-1"
		m.Plug("video1", &v4l2test.Camera{Name: "Infrared", Modes: []v4l2test.Mode{offers("GREY", 16, 16)}})
		m.Plug("video2", webcam()).Metadata = true
		m.Plug("video3", webcam()).Name = "First"
		link := filepath.Join(m.Dev, "v4l", "by-id", "usb-First")
		if err := errors.Join(os.MkdirAll(filepath.Dir(link), 0o700), os.Symlink("../../video3", link)); err != nil {
			t.Fatal(err)
		}
		if stream, _ := firstFrame(t, source); stream.Device != (Device{link, "First"}) {
			t.Errorf("got %+v", stream.Device)
		}
		cameras, passed := source.List()
		var names []string
		for _, camera := range cameras {
			names = append(names, camera.Name)
		}
		if !slices.Equal(names, []string{"First", "Second", "Webcam", "Infrared"}) || len(passed) > 0 {
			t.Errorf("listed %q, and passed over %q", names, passed)
		}
	})
}

func TestNodeThatIsNoCameraIsPassedOverWithItsReason(t *testing.T) {
	yuyv := []v4l2test.Mode{offers("YUYV", 16, 16)}
	for reason, cameras := range map[string][]*v4l2test.Camera{
		"plug in a USB camera": {{Name: "bcm2835-isp", Modes: yuyv}, {Converter: true, Modes: yuyv}, {}},
		"needs libcamera":      {{Driver: "unicam", Modes: yuyv}, {Pipeline: true, Modes: yuyv}, {Name: "unicam-image"}},
		`in ["H264" "Z16 "]`:   {{Modes: []v4l2test.Mode{offers("H264", 16, 16), offers("Z16 ", 16, 16)}}},
	} {
		for _, camera := range cameras {
			onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
				m.Plug("video0", camera)
				if _, err := source.Open(); !errors.Is(err, ErrGone) || !strings.Contains(err.Error(), reason) {
					t.Errorf("got %v, want %q", err, reason)
				}
				m.Plug("video1", webcam()).Bus = "platform"
				if stream, _ := firstFrame(t, source); !strings.HasSuffix(stream.Path, "video1") {
					t.Errorf("took %s", stream.Path)
				}
			})
		}
	}
}

func TestBareSensorThatIsNamedIsTriedAndItsFailureExplained(t *testing.T) {
	onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
		cam := m.Plug("video0", webcam())
		cam.Driver, cam.Before, source.Path = "unicam", failing("STREAMON", syscall.EPIPE), filepath.Join(m.Dev, "video0")
		if _, err := source.Open(); err == nil || !strings.Contains(err.Error(), "libcamera") {
			t.Errorf("got %v", err)
		}
		cam.Before = nil
		firstFrame(t, source)
	})
}

func TestAnotherCameraIsNeverTaken(t *testing.T) {
	onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
		m.Plug("video0", webcam())
		m.Plug("video1", webcam()).Before = func(call string, _ v4l2test.Shot) error {
			if call == "S_FMT" {
				t.Error("the other camera was started")
			}
			return nil
		}
		firstFrame(t, &Source{Path: Auto, Dev: m.Dev, OpenFile: m.Open})
		link, plain := filepath.Join(t.TempDir(), "link"), filepath.Join(t.TempDir(), "plain")
		if err := errors.Join(os.Symlink(filepath.Join(m.Dev, "video0"), link), os.WriteFile(plain, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
		for path, want := range map[string]error{Auto: ErrBusy, link: ErrBusy, plain: errNotCamera, plain + "-missing": ErrGone} {
			source.Path = path
			if _, err := source.Open(); !errors.Is(err, want) {
				t.Errorf("%s: %v", path, err)
			}
		}
	})
}

func TestPlainFileWithACamerasNameIsRefusedByTheRealKernel(t *testing.T) {
	path := filepath.Join(t.TempDir(), "video0")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := (&Source{Path: path}).Open(); !errors.Is(err, errNotCamera) {
		t.Errorf("got %v", err)
	}
}
