package config_test

import (
	"os"
	"path/filepath"
	"slices"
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

func TestACommandKeepsItsArgumentsApartAlsoThroughADraft(t *testing.T) {
	path := filepath.Join(t.TempDir(), "config.toml")
	written := "[scanner]\ncommand = [\n  'bin/camera', '-vf', \"scale=1280:720, hflip \", '', '-t', 0, \"a\\\"\\n<é>\",\n]\n"
	want := []string{filepath.Join(filepath.Dir(path), "bin/camera"), "-vf", "scale=1280:720, hflip ", "", "-t", "0", "a\"\n<é>"}
	if err := os.WriteFile(path, []byte(clean+written), 0o600); err != nil {
		t.Fatal(err)
	}
	draft, err := config.OpenDraft(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{clean + written, draft.Text()} {
		if c, err := config.Parse(path, text); err != nil || !slices.Equal(c.Scanner.Command(), want) {
			t.Errorf("got %q, %v from:\n%s", c.Scanner.Command(), err, text)
		}
	}
	for _, bad := range []string{`"ffmpeg -i x -f mjpeg -"`, `[""]`, `["a", "\u0000"]`, "true"} {
		if _, err := config.Parse(path, clean+"[scanner]\ncommand = "+bad); err == nil || !strings.Contains(err.Error(), "is not a list") {
			t.Errorf("%s gave %v", bad, err)
		}
	}
}
