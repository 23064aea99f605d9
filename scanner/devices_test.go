package scanner

import (
	"image"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/scanner/internal/camera"
	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

type (
	shot  = v4l2test.Shot
	modes = []v4l2test.Mode
)

func offers(fourcc string, side int, rates ...int) v4l2test.Mode {
	return v4l2test.Mode{FourCC: fourcc, Width: side, Height: side, Rates: rates}
}

func sourceOn(t testing.TB, m *v4l2test.Machine, opts Options) *camera.Source {
	opts.Camera = "auto"
	source, err := sourceOf(opts, nil)
	if err != nil {
		t.Fatal(err)
	}
	source.Dev, source.OpenFile = m.Dev, m.Open
	return source
}

// rigOn returns a rig whose system calls go to m.
func rigOn(t testing.TB, m *v4l2test.Machine, opts Options) *rig {
	opts.Camera = "auto"
	r := newRig(opts)
	r.openCamera = sourceOn(t, m, opts).Open
	return r
}

// filming packs picture once for each mode.
func filming(picture *image.Gray) func(shot) []byte {
	var last shot
	var frame []byte
	return func(s shot) []byte {
		if s.FourCC != last.FourCC || s.Width != last.Width {
			last, frame = s, s.Pack(picture)
		}
		return frame
	}
}

func lacking(calls string, err error) func(string, shot) error {
	return func(call string, _ shot) error {
		if slices.Contains(strings.Fields(calls), call) {
			return err
		}
		return nil
	}
}

func TestAwkwardCameraSells(t *testing.T) {
	yuyv, mjpeg := modes{offers("YUYV", 104, 30)}, modes{offers("MJPG", 104, 30)}
	both := modes{offers("MJPG", 104, 30, 25, 20, 15), offers("MJPG", 112, 30), offers("YUYV", 104, 10)}
	onMJPEG := func(edit func([]byte) []byte) func(shot, []byte) []byte {
		return func(s shot, frame []byte) []byte {
			if s.FourCC == "MJPG" {
				return edit(frame)
			}
			return frame
		}
	}
	var dequeues int
	for name, c := range map[string]struct {
		camera *v4l2test.Camera
		edit   func(shot, []byte) []byte
		mode   string
		caveat bool
	}{
		"a range of rates with no step": {camera: &v4l2test.Camera{Modes: modes{offers("YUYV", 104, 60, 5)}, RateRange: true}, mode: "at 30 fps"},
		"only grey":                     {camera: &v4l2test.Camera{Modes: modes{offers("GREY", 104, 30)}}, mode: "GREY"},
		"long rows":                     {camera: &v4l2test.Camera{Modes: yuyv, Padding: 48}},
		"only planes":                   {camera: &v4l2test.Camera{Modes: modes{offers("NV12", 104)}, Planes: true, Padding: 24}},
		"only read":                     {camera: &v4l2test.Camera{Modes: yuyv, ReadOnly: true}},
		"a loopback":                    {camera: &v4l2test.Camera{Modes: yuyv, Driver: "v4l2 loopback", Converter: true, Buffers: 2}},
		"one buffer":                    {camera: &v4l2test.Camera{Modes: yuyv, Buffers: 1}},
		"32 buffers":                    {camera: &v4l2test.Camera{Modes: yuyv, Buffers: 32}},
		"endless lists":                 {camera: &v4l2test.Camera{Modes: yuyv, EndlessList: true}},
		"a poll that never waits":       {camera: &v4l2test.Camera{Modes: yuyv, EagerPoll: true}},
		"60 frames a second":            {camera: &v4l2test.Camera{Modes: modes{offers("YUYV", 104, 60)}}, mode: "at 60 fps"},
		"most frames damaged":           {camera: &v4l2test.Camera{Modes: yuyv, Damaged: func(n int) bool { return n%4 != 0 }}},
		"no optional ioctl": {camera: &v4l2test.Camera{Modes: yuyv,
			Before: lacking("ENUM_FRAMESIZES ENUM_FRAMEINTERVALS S_PARM QUERYCTRL G_CTRL G_EXT_CTRLS", syscall.ENOTTY)}, mode: "YUYV 104x104"},
		"one fixed format": {camera: &v4l2test.Camera{Modes: yuyv, Before: lacking("ENUM_FMT ENUM_FRAMESIZES S_FMT", syscall.ENOTTY)}},
		"controls that all fail": {camera: &v4l2test.Camera{Modes: yuyv, Controls: v4l2test.WebcamControls(),
			Before: lacking("S_CTRL G_CTRL S_PARM", syscall.EPIPE)}},
		"signals and passing errors": {camera: &v4l2test.Camera{Modes: yuyv, Before: func(call string, _ shot) error {
			if call != "DQBUF" && call != "poll" {
				return nil
			}
			dequeues++
			return []error{syscall.EINTR, nil, nil, syscall.EINTR, nil, nil, syscall.EIO}[dequeues%7]
		}}},
		"no end marker":     {camera: &v4l2test.Camera{Modes: mjpeg}, edit: onMJPEG(func(f []byte) []byte { return f[:len(f)-2] })},
		"two start markers": {camera: &v4l2test.Camera{Modes: mjpeg}, edit: onMJPEG(func(f []byte) []byte { return slices.Concat(f[:2], f) })},
		"undecodable MJPEG": {camera: &v4l2test.Camera{Modes: both}, edit: onMJPEG(func(f []byte) []byte { return f[200:] }), mode: "YUYV", caveat: true},
		"silent MJPEG":      {camera: &v4l2test.Camera{Modes: both}, edit: onMJPEG(func([]byte) []byte { return nil }), mode: "YUYV", caveat: true},
		"one bad size": {camera: &v4l2test.Camera{Modes: modes{offers("MJPG", 112, 30, 25, 20, 15), offers("MJPG", 104, 30)}}, mode: "104x104", caveat: true,
			edit: func(s shot, f []byte) []byte { return f[200*(s.Width/112):] }},
		"short frames": {camera: &v4l2test.Camera{Modes: append(yuyv, mjpeg...)}, mode: "MJPEG", caveat: true, edit: func(s shot, f []byte) []byte {
			return f[:min(len(f), s.Width*s.Height)]
		}},
		"a crowded hub": {camera: &v4l2test.Camera{Modes: both, Before: func(call string, s shot) error {
			if call == "STREAMON" && s.Rate > 15 {
				return syscall.ENOSPC
			}
			return nil
		}}, mode: "at 15 fps", caveat: true},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				m, film := v4l2test.NewMachine(t), filming(smallFrame(t, alice))
				c.camera.Frame = film
				if c.edit != nil {
					c.camera.Frame = func(s shot) []byte { return c.edit(s, film(s)) }
				}
				m.Plug("video0", c.camera)
				r := rigOn(t, m, Options{}).start(t)
				for start := time.Now(); len(r.texts()) == 0 && time.Since(start) < 5*time.Second; {
					time.Sleep(frameTime)
				}
				r.wantTexts(t, alice)
				if got := r.Status(); !strings.Contains(got.Mode, c.mode) || strings.Contains(got.Caveat, "failed") != c.caveat {
					t.Errorf("status = %+v", got)
				}
				r.stop()
				m.WantAllGivenBack()
			})
		})
	}
}

func TestDriverThatWaitsInDequeueStillGivesEveryFrame(t *testing.T) {
	for _, eager := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			m := v4l2test.NewMachine(t)
			m.Plug("video0", &v4l2test.Camera{Modes: modes{offers("YUYV", 8, 30)}, Frame: filming(new(image.Gray)), Blocks: true, EagerPoll: eager})
			r := rigOn(t, m, Options{}).start(t)
			time.Sleep(time.Second)
			if r.Status().Frames < 29 {
				t.Errorf("%d frames in a second", r.Status().Frames)
			}
		})
	}
}

func TestCameraThatWasFrozenReturnsToItsBestMode(t *testing.T) {
	for _, frozenFor := range []time.Duration{5 * time.Second, 9 * time.Second, 13 * time.Second, time.Minute} {
		synctest.Test(t, func(t *testing.T) {
			var frozen atomic.Bool
			m, film := v4l2test.NewMachine(t), filming(new(image.Gray))
			m.Plug("video0", &v4l2test.Camera{Modes: modes{offers("YUYV", 24, 30, 15), offers("YUYV", 8, 30), offers("GREY", 16, 30)}, Frame: func(s shot) []byte {
				if frozen.Load() {
					return nil
				}
				return film(s)
			}})
			r := rigOn(t, m, Options{}).start(t)
			time.Sleep(3 * time.Second)
			frozen.Store(true)
			time.Sleep(frozenFor)
			r.wantCamera(t, Lost, "sends no pictures")
			frozen.Store(false)
			time.Sleep(2 * time.Second)
			if got := r.Status(); got.Mode != "YUYV 24x24 at 30 fps" || got.Caveat != "" {
				t.Errorf("after %v: %+v", frozenFor, got)
			}
		})
	}
}

func TestCallThatHangsOrPanicsCostsOnlyThatCamera(t *testing.T) {
	for _, call := range strings.Fields("open QUERYCAP ENUM_FRAMEINTERVALS S_FMT mmap STREAMON poll DQBUF") {
		for _, detail := range []string{"does not answer", "crashed"} {
			t.Run(call+" "+detail, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					var stuck atomic.Int32
					m, released := v4l2test.NewMachine(t), make(chan struct{})
					bad := m.Plug("video0", &v4l2test.Camera{Modes: modes{offers("YUYV", 8)}, Frame: filming(new(image.Gray)), Before: func(name string, _ shot) error {
						if name == call && detail == "crashed" {
							panic("a bug")
						} else if name == call {
							stuck.Add(1)
							<-released
						}
						return nil
					}})
					r := rigOn(t, m, Options{}).start(t)
					for range 30 {
						time.Sleep(time.Second)
						if r.Stalled(time.Second) {
							t.Fatal("the watchdog would restart the daemon")
						}
					}
					if got := r.Status().Camera; got.State != Lost || !strings.Contains(got.Detail, detail) || stuck.Load() > 3 {
						t.Errorf("camera = %+v, with %d calls stuck", got, stuck.Load())
					}

					m.Unplug("video0")
					m.Plug("video1", &v4l2test.Camera{Modes: modes{offers("YUYV", 104)}, Frame: filming(smallFrame(t, alice))})
					waitUntil(t, "the other camera sells", func() bool { return len(r.texts()) > 0 })
					r.stop()
					close(released)
					time.Sleep(time.Minute)
					if files, mappings := bad.Held(); files+mappings > 0 && (call != "QUERYCAP" || detail != "crashed") {
						t.Errorf("%d descriptors and %d mappings are left", files, mappings)
					}
				})
			})
		}
	}
}

func TestNodeThatHangsDoesNotKeepAnotherFromSelling(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := v4l2test.NewMachine(t)
		m.Plug("video0", &v4l2test.Camera{Before: func(string, shot) error {
			<-t.Context().Done()
			return syscall.ENODEV
		}})
		m.Plug("video1", &v4l2test.Camera{Modes: modes{offers("YUYV", 104)}, Frame: filming(smallFrame(t, alice))})
		r := rigOn(t, m, Options{}).start(t)
		time.Sleep(3300 * time.Millisecond)
		r.wantTexts(t, alice)
	})
}

func TestCameraWhoseControlsCrashSellsWithoutThem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := v4l2test.NewMachine(t)
		m.Plug("video0", &v4l2test.Camera{Modes: modes{offers("YUYV", 104)}, Controls: v4l2test.WebcamControls(), Frame: filming(smallFrame(t, alice)),
			Before: func(call string, _ shot) error {
				if call == "S_CTRL" {
					panic("a bug")
				}
				return nil
			}})
		r := rigOn(t, m, Options{}).start(t)
		time.Sleep(1300 * time.Millisecond)
		r.wantTexts(t, alice)
		if caveat := r.Status().Caveat; !strings.Contains(caveat, "left alone") {
			t.Errorf("caveat = %q", caveat)
		}
		r.stop()
		m.WantAllGivenBack()
	})
}

func TestCheckGoesOnToTheModeThatWorks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := v4l2test.NewMachine(t)
		m.Plug("video0", &v4l2test.Camera{Name: "Cheap", Modes: modes{offers("MJPG", 16, 30), offers("YUYV", 16, 10)},
			Frame: func(shot) []byte { return make([]byte, 2*16*16) }})
		found, status, err := tryModes(sourceOn(t, m, Options{}))
		if err != nil || found.Name != "Cheap" || !strings.HasPrefix(status.Mode, "YUYV") || !strings.Contains(status.Caveat, "MJPEG 16x16 at 30 fps failed") {
			t.Errorf("got %+v, %+v, %v", found, status, err)
		}
		m.WantAllGivenBack()
	})
}
