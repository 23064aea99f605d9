package scanner

import (
	"errors"
	"image"
	"io/fs"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pion/mediadevices/pkg/frame"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"

	"fancash-kiosk/scanner/internal/camera"
	"fancash-kiosk/scanner/internal/v4l2"
)

const frameTime = time.Second / 30

// readFunc is one read of a fake camera, with the time that it takes.
type readFunc func() (image.Image, error)

func showing(img image.Image) readFunc {
	return func() (image.Image, error) {
		time.Sleep(frameTime)
		return img, nil
	}
}

func unplugged() (image.Image, error) { return nil, syscall.ENODEV }

func frozen() (image.Image, error) {
	time.Sleep(3 * time.Second)
	return nil, v4l2.ErrTimeout
}

// fakeCamera is a mediadevices driver that can be told what each read does.
type fakeCamera struct {
	read                 atomic.Pointer[readFunc]
	absent               atomic.Bool
	opens, closes, reads atomic.Int32
}

func (c *fakeCamera) set(read readFunc) { c.read.Store(&read) }

func (c *fakeCamera) Open() error {
	if c.absent.Load() {
		return fs.ErrNotExist
	}
	c.opens.Add(1)
	return nil
}

func (c *fakeCamera) Close() error {
	c.closes.Add(1)
	return nil
}

func (c *fakeCamera) Properties() []prop.Media {
	return []prop.Media{{Video: prop.Video{Width: 1280, Height: 720, FrameFormat: frame.FormatYUYV}}}
}

func (c *fakeCamera) VideoRecord(prop.Media) (video.Reader, error) {
	return video.ReaderFunc(func() (image.Image, func(), error) {
		c.reads.Add(1)
		img, err := (*c.read.Load())()
		return img, nil, err
	}), nil
}

func (c *fakeCamera) open() (*camera.Stream, error) {
	source := camera.Source{StandIn: camera.StandIn{Device: camera.Device{Path: "/dev/video9"}, NewDriver: func() camera.Adapter { return c }}}
	return source.Open()
}

// rig returns a rig on this camera, and checks at the end that each open was closed once.
func (c *fakeCamera) rig(t testing.TB, read readFunc) *rig {
	c.set(read)
	r := newRig(Options{Camera: "auto"})
	r.openCamera = c.open
	t.Cleanup(func() {
		if opens, closes := c.opens.Load(), c.closes.Load(); opens != closes {
			t.Errorf("the camera was opened %d times and closed %d times", opens, closes)
		}
	})
	return r
}

func TestCodeCountsAgainOnlyAfterItHasLeftTheView(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cam fakeCamera
		r := cam.rig(t, showing(smallFrame(t, alice))).start(t)
		time.Sleep(2 * time.Second)
		cam.set(showing(smallFrame(t, "")))
		time.Sleep(700 * time.Millisecond)
		cam.set(showing(smallFrame(t, alice)))
		time.Sleep(time.Second)
		r.wantTexts(t, alice)

		cam.set(showing(smallFrame(t, "")))
		time.Sleep(1500 * time.Millisecond)
		cam.set(showing(smallFrame(t, alice)))
		time.Sleep(time.Second)
		r.wantTexts(t, alice, alice)
	})
}

func TestCameraPluggedInLateIsUsed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cam fakeCamera
		cam.absent.Store(true)
		r := cam.rig(t, showing(smallFrame(t, alice)))
		r.wantCamera(t, Starting, "")
		r.start(t)
		time.Sleep(time.Minute)
		r.wantCamera(t, Lost, "not there")

		cam.absent.Store(false)
		time.Sleep(2 * time.Second)
		r.wantCamera(t, Working, "")
		r.wantTexts(t, alice)
		r.stop()
		if r.changes != 2 {
			t.Errorf("OnChange was called %d times for 2 changes", r.changes)
		}
	})
}

func TestFailedCameraIsReportedAndUsedAgainWithinFiveSeconds(t *testing.T) {
	for name, fault := range map[string]struct {
		read   readFunc
		detail string
	}{
		"unplugged":    {unplugged, "not there"},
		"frozen":       {frozen, "sends no pictures"},
		"only garbage": {func() (image.Image, error) { return nil, errors.New("short frame") }, "short frame"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var cam fakeCamera
				r := cam.rig(t, showing(smallFrame(t, ""))).start(t)
				time.Sleep(time.Second)

				cam.set(fault.read)
				before := cam.reads.Load()
				time.Sleep(5 * time.Second)
				for range 60 {
					r.wantCamera(t, Lost, fault.detail)
					if r.Stalled(5*time.Second) || r.Preview() != nil {
						t.Fatalf("Stalled = %v, Preview = %T while retrying", r.Stalled(5*time.Second), r.Preview())
					}
					time.Sleep(time.Second)
				}
				if reads := cam.reads.Load() - before; reads > 65*100 {
					t.Errorf("%d failed reads in 65 s", reads)
				}

				cam.set(showing(smallFrame(t, bob)))
				time.Sleep(5 * time.Second)
				r.wantCamera(t, Working, "")
				r.wantTexts(t, bob)
			})
		})
	}
}

func TestFrozenCameraThatYieldsOneFrameOnEachOpenStaysLost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cam fakeCamera
		last := showing(smallFrame(t, alice))
		r := cam.rig(t, func() (image.Image, error) {
			if cam.reads.Load()%2 == 1 {
				return last()
			}
			return frozen()
		}).start(t)
		time.Sleep(time.Minute)
		r.stop()
		r.wantCamera(t, Lost, "sends no pictures")
		if r.changes != 1 {
			t.Errorf("the status changed %d times", r.changes)
		}
	})
}

func TestPhoneThatOutlastsAReplugCountsOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cam fakeCamera
		r := cam.rig(t, showing(smallFrame(t, alice))).start(t)
		time.Sleep(time.Second)
		cam.set(unplugged)
		time.Sleep(10 * time.Second)

		cam.set(showing(smallFrame(t, "")))
		waitUntil(t, "the camera is back", func() bool { return r.Status().Camera.State == Working })
		time.Sleep(1800 * time.Millisecond) // the exposure settles
		cam.set(showing(smallFrame(t, alice)))
		time.Sleep(time.Second)
		r.wantTexts(t, alice)
	})
}

func TestBadFramesAreSkippedAndTheCameraKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cam fakeCamera
		good := showing(smallFrame(t, alice))
		r := cam.rig(t, func() (image.Image, error) {
			if cam.reads.Load()%10 != 0 {
				return nil, errors.New("invalid JPEG format")
			}
			return good()
		}).start(t)
		time.Sleep(5 * time.Second)
		r.wantTexts(t, alice)
		if opens := cam.opens.Load(); opens != 1 {
			t.Errorf("the camera was opened %d times", opens)
		}
	})
}

func TestFramesFromBeforeAPauseAreNoCustomer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cam fakeCamera
		old, empty := showing(smallFrame(t, alice)), showing(smallFrame(t, ""))
		r := cam.rig(t, func() (image.Image, error) {
			switch cam.reads.Load() {
			case 20:
				time.Sleep(time.Minute)
				return old()
			case 1, 2, 21, 22:
				return old()
			default:
				return empty()
			}
		}).start(t)
		time.Sleep(62 * time.Second)
		r.wantTexts(t)
		r.wantCamera(t, Working, "")
	})
}

func TestCameraThatIsAlwaysSlowStillScans(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cam fakeCamera
		read := showing(smallFrame(t, alice))
		r := cam.rig(t, func() (image.Image, error) {
			time.Sleep(time.Second)
			return read()
		}).start(t)
		time.Sleep(8 * time.Second)
		r.wantTexts(t, alice)
	})
}

func TestSlowConsumerStallsTheLoopButLeavesNoBacklog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cam fakeCamera
		r := cam.rig(t, showing(smallFrame(t, alice)))
		record, resume := r.opts.OnScan, make(chan struct{})
		r.opts.OnScan = func(scan Scan) {
			record(scan)
			<-resume
		}
		r.start(t)
		time.Sleep(10 * time.Second)
		stalled := r.Stalled(5 * time.Second)

		cam.set(showing(smallFrame(t, bob)))
		time.Sleep(time.Second)
		cam.set(showing(smallFrame(t, "")))
		time.Sleep(3 * frameTime)
		close(resume)
		time.Sleep(time.Second)
		r.wantTexts(t, alice)
		if !stalled || r.Stalled(5*time.Second) {
			t.Errorf("Stalled = %v while blocked and %v after", stalled, r.Stalled(5*time.Second))
		}
	})
}

func TestScannersInOneProcessKeepTheirOwnCameras(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		rigs := map[string]*rig{}
		for _, text := range []string{alice, bob, "a ticket"} {
			img := smallFrame(t, text)
			rigs[text] = newRig(Options{Frames: func() image.Image { return img }, Replay: "unused"}).start(t)
		}
		time.Sleep(time.Second)
		for text, r := range rigs {
			r.wantTexts(t, text)
			if frames := r.Status().Frames; frames < 29 || frames > 30 || r.Preview() == nil {
				t.Errorf("%d frames in a second, preview %T", frames, r.Preview())
			}
		}
	})
}

func TestDevicesThatAreOffAreNeverStalled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(Options{Camera: "off"}).start(t)
		time.Sleep(time.Hour)
		if got := r.Status(); got.Camera.State != Off || got.Serial.State != Off || r.Stalled(time.Second) || r.Preview() != nil {
			t.Errorf("status = %+v, stalled = %v, preview %T", got, r.Stalled(time.Second), r.Preview())
		}
	})
}

func TestCheckAllowsForBadFirstFramesOnly(t *testing.T) {
	for badFrames, wantErr := range map[int32]bool{5: false, 1000: true} {
		synctest.Test(t, func(t *testing.T) {
			var cam fakeCamera
			cam.set(func() (image.Image, error) {
				if cam.reads.Load() <= badFrames {
					return nil, errors.New("short frame")
				}
				return smallFrame(t, ""), nil
			})
			stream, err := cam.open()
			if err != nil {
				t.Fatal(err)
			}
			defer stream.Close()
			if err := readOne(stream); (err != nil) != wantErr {
				t.Errorf("with %d bad frames: %v", badFrames, err)
			}
		})
	}
}
