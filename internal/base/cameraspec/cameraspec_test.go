package cameraspec

import (
	"reflect"
	"testing"
)

func TestModeIsReadAsLogsAndPeopleWriteIt(t *testing.T) {
	for text, want := range map[string]Mode{
		"":                         {},
		"auto":                     {},
		"MJPEG 1280x720 at 30 fps": {"MJPEG", 1280, 720, 30},
		"mjpg:1920×1080@29.97":     {"MJPEG", 1920, 1080, 29.97},
		"640x480 15fps":            {"", 640, 480, 15},
		"gray":                     {Format: "GREY"},
	} {
		if got, err := ParseMode(text); err != nil || got != want {
			t.Errorf("%q gives %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{"H264", "fast", "1280x", "0x0", "YUYV MJPEG", "30 60", "99999x99999", "NaN"} {
		if got, err := ParseMode(text); err == nil {
			t.Errorf("%q gives %+v", text, got)
		}
	}
}

func TestControlsAreReadInOrderUnderTheirFoldedNames(t *testing.T) {
	got, err := ParseControls(" Brightness = -10, off,power-line-frequency=50 Hz,")
	want := Controls{Off: true, Fixed: []Control{{"brightness", "-10"}, {"power_line_frequency", "50_hz"}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, text := range []string{"gain", "gain=", "=3", "gain=1 focus=2", "gain=1,Gain=2"} {
		if got, err := ParseControls(text); err == nil {
			t.Errorf("%q gives %+v", text, got)
		}
	}
}
