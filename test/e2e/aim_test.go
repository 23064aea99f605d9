package e2e

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"fancash-kiosk/internal/kiosk/aim"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
)

func TestAimMeasuresItsTestCodeWithTheDaemonStoppedOrRunning(t *testing.T) {
	if testing.Short() {
		t.Skip("watches a camera for seconds")
	}
	t.Parallel()
	folder := t.TempDir()
	k := kiosktest.New(t, sandbox.Options{})
	if got := k.Command("aim"); !strings.Contains(got.Stderr, "the camera is off") {
		t.Errorf("with no camera: %+v", got)
	}
	k.Set("scanner.replay", folder).Command("aim", "--test-code", filepath.Join(folder, "code.png"))
	if got := k.Command("aim", "--test-code", filepath.Join(folder, "code.png")); !strings.Contains(got.Stderr, "name a new file") {
		t.Errorf("over an existing file: %+v", got)
	}
	for _, daemon := range []string{"stopped", "running"} {
		if daemon == "running" {
			k.Start()
		}
		// A busy machine may take seconds over the first frame.
		var report aim.Report
		for _, span := range []string{"1s", "4s", "30s"} {
			lines := strings.Split(strings.TrimSpace(k.Command("aim", "--json", "--for", span).Stdout), "\n")
			if err := json.Unmarshal([]byte(lines[len(lines)-1]), &report); err != nil {
				t.Fatalf("%s: %v in %q", daemon, err, lines)
			}
			if report.Read > 0 {
				break
			}
		}
		if report.Read == 0 || math.Abs(report.Module-8) > 0.1 || math.Abs(report.Densest-8) > 0.1 || report.Sharpness < 0.8 || report.Clipped < 0.9 {
			t.Errorf("%s: %+v", daemon, report)
		}
	}
}
