package camera

import (
	"errors"
	"image"
	"image/color"
	"io/fs"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/pion/mediadevices/pkg/frame"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"
)

type fake struct {
	openErr, recordErr error
	modes              []prop.Media
	picture            image.Image
	opens, closes      int
}

func mode(format frame.Format, width, height int, rate float32) prop.Media {
	return prop.Media{Video: prop.Video{FrameFormat: format, Width: width, Height: height, FrameRate: rate}}
}

var vga = []prop.Media{mode(frame.FormatYUYV, 640, 480, 30)}

func (f *fake) Open() error {
	if f.openErr == nil {
		f.opens++
	}
	return f.openErr
}

func (f *fake) Close() error {
	f.closes++
	return nil
}

func (f *fake) Properties() []prop.Media { return slices.Clone(f.modes) }

func (f *fake) VideoRecord(prop.Media) (video.Reader, error) {
	return video.ReaderFunc(func() (image.Image, func(), error) { return f.picture, nil, nil }), f.recordErr
}

func TestFailureToStartNamesItsCauseAndClosesOnce(t *testing.T) {
	for _, c := range []struct {
		camera fake
		is     error
		remedy string
	}{
		{fake{openErr: syscall.EACCES}, fs.ErrPermission, "group video"},
		{fake{openErr: syscall.EPERM}, fs.ErrPermission, "group video"},
		{fake{openErr: syscall.ENOENT}, ErrGone, "plug it in"},
		{fake{openErr: errors.New("Not a video capture device")}, errNotCamera, "setup"},
		{fake{modes: []prop.Media{mode(frame.FormatZ16, 640, 480, 30)}}, errNotCamera, "setup"},
		{fake{modes: vga, recordErr: syscall.EBUSY}, ErrBusy, "other program"},
		{fake{modes: vga, recordErr: errors.New("Failed to map request buffers: device or resource busy")}, ErrBusy, "other program"},
		{fake{modes: vga, recordErr: syscall.ENOSPC}, syscall.ENOSPC, "straight into the computer"},
	} {
		_, err := Start(Device{Path: "/dev/video9"}, &c.camera)
		if !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.remedy) || !strings.Contains(err.Error(), "/dev/video9") {
			t.Errorf("got %v, want %v with %q", err, c.is, c.remedy)
		}
		if c.camera.closes != c.camera.opens {
			t.Errorf("%v: opened %d times, closed %d", err, c.camera.opens, c.camera.closes)
		}
	}
}

func TestSecondCloseDoesNotReachTheDriver(t *testing.T) {
	camera := &fake{modes: vga}
	stream, err := Start(Device{}, camera)
	if err != nil {
		t.Fatal(err)
	}
	stream.Close()
	stream.Close()
	if camera.closes != 1 {
		t.Errorf("closed %d times", camera.closes)
	}
}

func TestFrameIsCopiedOutOfTheDriversBuffer(t *testing.T) {
	planar := image.NewYCbCr(image.Rect(0, 0, 4, 4), image.YCbCrSubsampleRatio420)
	planar.Y[2*4+2] = 200
	colour := image.NewRGBA(image.Rect(1, 1, 3, 3))
	colour.Set(2, 2, color.Gray{Y: 200})
	camera := &fake{modes: vga}
	stream, err := Start(Device{}, camera)
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()
	for _, camera.picture = range []image.Image{planar.SubImage(colour.Rect), colour} {
		var got image.Gray
		err := stream.Read(&got)
		clear(planar.Y)
		if err != nil || got.Rect != image.Rect(0, 0, 2, 2) || !slices.Equal(got.Pix, []byte{0, 0, 0, 200}) {
			t.Errorf("%T: got %v, %v", camera.picture, got, err)
		}
	}
	camera.picture = new(image.Gray)
	if stream.Read(new(image.Gray)) == nil {
		t.Error("an empty frame was accepted")
	}
}

func TestBestListedModeIsChosen(t *testing.T) {
	const yuyv, mjpeg = frame.FormatYUYV, frame.FormatMJPEG
	// The first of each list should win.
	for name, modes := range map[string][]prop.Media{
		"USB 2":            {mode(mjpeg, 1280, 720, 30), mode(yuyv, 1280, 720, 10), mode(yuyv, 640, 480, 30), mode(mjpeg, 1920, 1080, 30)},
		"USB 3":            {mode(yuyv, 1280, 720, 29.97), mode(mjpeg, 1280, 720, 30), mode(yuyv, 1280, 720, 60)},
		"no 720p":          {mode(mjpeg, 1920, 1080, 30), mode(mjpeg, 800, 600, 30), mode(mjpeg, 3840, 2160, 30)},
		"only small sizes": {mode(yuyv, 640, 480, 0), mode(yuyv, 320, 240, 0), mode(yuyv, 0, 0, 0)},
		"720p too slow":    {mode(yuyv, 640, 480, 30), mode(yuyv, 1280, 720, 5)},
	} {
		want := modes[0].Video
		slices.Reverse(modes)
		if got, _ := bestMode(modes); got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}
