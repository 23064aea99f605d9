package config_test

import (
	"strings"
	"testing"

	"fancash-kiosk/config"
)

func TestCameraControlsAreTakenAsTextListOrTable(t *testing.T) {
	for _, written := range []string{
		"[scanner]\ncontrols = \"gain=10,brightness=-5\"",
		"[scanner]\ncontrols = [\"gain=10\", \"brightness=-5\"]",
		"[scanner]\ncontrols = { gain = 10, brightness = -5 }",
		"[scanner.controls]\ngain = 10\nbrightness = -5",
	} {
		c, err := config.Parse("config.toml", clean+written)
		if err != nil || c.Scanner.Controls != "gain=10,brightness=-5" {
			t.Errorf("%q gives %q, %v", written, c.Scanner.Controls, err)
		}
	}
}

func TestABadCameraSettingIsRefusedWithAnExample(t *testing.T) {
	for written, want := range map[string]string{
		"[scanner]\nmode = \"best\"":             "MJPEG 1280x720",
		"[scanner]\ncontrols = \"gain\"":         "gain=10",
		"[scanner.controls]\ngain = 1\ngain = 2": "twice",
	} {
		if _, err := config.Parse("config.toml", clean+written); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", written, err)
		}
	}
}
