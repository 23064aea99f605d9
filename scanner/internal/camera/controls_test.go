package camera

import (
	"image"
	"maps"
	"strings"
	"syscall"
	"testing"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/imager"
	"fancash-kiosk/scanner/internal/v4l2"
	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

const brightness = 0x980900

type values = map[v4l2.ControlID]int32

// changed returns the controls that differ from their defaults.
func changed(cam *v4l2test.Camera) values {
	now := cam.Now().Controls
	for _, control := range cam.Controls {
		if now[control.ID] == control.Default {
			delete(now, control.ID)
		}
	}
	return now
}

func TestControlsAreSetWhileStreamingAndPutBackAfter(t *testing.T) {
	usual := values{v4l2.AutoExposure: 1, v4l2.Exposure: 83, v4l2.VariableRate: 0, v4l2.AutoFocus: 0, v4l2.Focus: 125, v4l2.MainsFrequency: 2}
	with := func(more values) values {
		all := maps.Clone(usual)
		maps.Copy(all, more)
		return all
	}
	for _, c := range []struct {
		asked  string
		mains  int
		want   values
		caveat string
	}{
		{"", 60, usual, ""},
		{"", 50, values{v4l2.AutoExposure: 1, v4l2.Exposure: 100, v4l2.VariableRate: 0, v4l2.AutoFocus: 0, v4l2.Focus: 125}, ""},
		{"power_line_frequency=60 Hz", 50, usual, ""},
		{"off", 60, values{}, ""},
		{"off, brightness=-10", 60, values{brightness: -10}, ""},
		{"off, 0x00980900=5", 60, values{brightness: 5}, ""},
		{"off, exposure_absolute=20, exposure_auto=1", 60, values{v4l2.AutoExposure: 1, v4l2.Exposure: 20}, ""},
		{"exposure_time_absolute=20, focus_absolute=42", 60, with(values{v4l2.Exposure: 20, v4l2.Focus: 40}), ""},
		{"auto_exposure=3, focus_auto=true", 60, values{v4l2.VariableRate: 0, v4l2.MainsFrequency: 2}, ""},
		{"zoom=2, gain=9", 60, with(values{v4l2.Gain: 9}), "no zoom: choose from brightness, gain"},
		{"gain=256", 60, usual, "from 0 to 255"},
		{"auto_exposure=2", 60, usual, "1 (manual_mode), 3 (aperture_priority_mode)"},
		{"off, auto_exposure=3, exposure_absolute=20", 60, values{}, "refuses exposure_absolute=20"},
	} {
		for driver, quirk := range map[string]func(*v4l2test.Camera){
			"a new driver":           func(*v4l2test.Camera) {},
			"an old one":             func(cam *v4l2test.Camera) { cam.OldControls, cam.Before = true, failing("S_EXT_CTRLS", syscall.ENOTTY) },
			"only extended controls": func(cam *v4l2test.Camera) { cam.Before = failing("S_CTRL", syscall.EINVAL) },
			"none readable":          func(cam *v4l2test.Camera) { cam.Before = failing("G_CTRL", syscall.EIO) },
		} {
			if driver == "none readable" && c.mains == 50 {
				continue // nothing then says which frequency is in force
			}
			onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
				cam := m.Plug("video0", webcam())
				quirk(cam)
				source.Controls, _ = cameraspec.ParseControls(c.asked)
				source.Mains = c.mains
				stream, _ := firstFrame(t, source)
				if got := stream.Caveat(); !maps.Equal(changed(cam), c.want) || !strings.Contains(got, c.caveat) || c.caveat == "" && got != "" {
					t.Errorf("%q on %s: %v, with the caveat %q", c.asked, driver, changed(cam), got)
				}
				stream.Close()
				if len(changed(cam)) > 0 {
					t.Errorf("%q on %s leaves %v", c.asked, driver, changed(cam))
				}
			})
		}
	}
}

func TestInspectingNamesABadControlAndSetsNone(t *testing.T) {
	onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
		cam := m.Plug("video0", webcam())
		source.Controls, _ = cameraspec.ParseControls("gain=9, zoom=2")
		source.Inspect = true
		if stream, _ := firstFrame(t, source); !strings.Contains(stream.Caveat(), "no zoom") || len(changed(cam)) > 0 {
			t.Errorf("changed %v, with the caveat %q", changed(cam), stream.Caveat())
		}
	})
}

func TestCameraThatRefusesOurExposureGetsItsOwnBack(t *testing.T) {
	for _, refusesFrom := range []int{0, 3} {
		onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
			cam, frames := m.Plug("video0", webcam()), 0
			cam.Refuses = func(id v4l2.ControlID) bool { return id == v4l2.Exposure && frames >= refusesFrom }
			stream, _ := firstFrame(t, source)
			for ; frames < 10; frames++ {
				stream.Adjust(imager.Settings{Exposure: int32(10 + frames), Gain: 7}, false)
				if _, err := stream.Read(new(image.Gray)); err != nil {
					t.Fatal(err)
				}
			}
			if now := cam.Now().Controls; now[v4l2.AutoExposure] != 3 || now[v4l2.Gain] != 0 {
				t.Errorf("refusing from frame %d leaves %v", refusesFrom, changed(cam))
			}
		})
	}
}

func TestAutomaticExposureComesBackAfterADaemonWasKilled(t *testing.T) {
	onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
		cam := m.Plug("video0", webcam())
		killed, _ := firstFrame(t, source)
		killed.real.adapter.controls = nil // so that nothing is put back
		killed.Close()
		if changed(cam)[v4l2.AutoExposure] != v4l2.ManualExposure {
			t.Fatalf("the killed daemon left %v", changed(cam))
		}
		next, _ := firstFrame(t, source)
		next.Close()
		if len(changed(cam)) > 0 {
			t.Errorf("the next daemon leaves %v", changed(cam))
		}
	})
}

func TestAnyCallOnAControlIsRepeatedIfTheCameraIsBusy(t *testing.T) {
	for _, c := range []struct {
		call  string
		times int
	}{{"S_CTRL", 1}, {"S_CTRL", 10}, {"G_CTRL", 1}, {"QUERYCTRL", 1}} {
		for busyAt, reached := 0, true; reached; busyAt++ {
			onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
				cam, calls := m.Plug("video0", webcam()), 0
				cam.Before = func(call string, _ v4l2test.Shot) error {
					if call != c.call {
						return nil
					}
					calls++
					if calls > busyAt && calls <= busyAt+c.times {
						return syscall.EBUSY
					}
					return nil
				}
				stream, _ := firstFrame(t, source)
				stream.Adjust(imager.Settings{Exposure: 20, Gain: 7, Focus: 40}, false)
				if _, err := stream.Read(new(image.Gray)); err != nil {
					t.Fatal(err)
				}
				want := values{v4l2.AutoExposure: 1, v4l2.Exposure: 20, v4l2.Gain: 7, v4l2.VariableRate: 0, v4l2.AutoFocus: 0, v4l2.Focus: 40}
				during := changed(cam)
				stream.Close()
				if !maps.Equal(during, want) || len(changed(cam)) > 0 {
					t.Errorf("busy at %s %d: the controls were %v, and are left at %v", c.call, busyAt, during, changed(cam))
				}
				reached = calls > busyAt
			})
		}
	}
}

func TestASettingThatFailsOnceIsAppliedWithTheNextFrame(t *testing.T) {
	onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
		cam := m.Plug("video0", webcam())
		stream, _ := firstFrame(t, source)
		stream.Adjust(imager.Settings{Exposure: 20}, false)
		for _, refused := range []bool{true, false} {
			cam.Refuses = func(v4l2.ControlID) bool { return refused }
			if _, err := stream.Read(new(image.Gray)); err != nil {
				t.Fatal(err)
			}
		}
		if got := changed(cam)[v4l2.Exposure]; got != 20 {
			t.Errorf("the exposure is %d", got)
		}
	})
}
