package kiosktest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
)

// Binary is the path of fancash-kiosk, once Main has built it.
var Binary string

// binaryDir holds the built programs while Main runs.
var binaryDir string

// Main is a TestMain that builds fancash-kiosk, with the race detector if the
// tests have it.
func Main(m interface{ Run() int }) { os.Exit(buildAndRun(m)) }

func buildAndRun(m interface{ Run() int }) (exitCode int) {
	var err error
	binaryDir, err = os.MkdirTemp("", "kiosktest-")
	if err == nil {
		defer os.RemoveAll(binaryDir)
		Binary, err = build("fancash-kiosk", raceDetector())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	// The race detector otherwise sleeps for a second at each exit.
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0")
	return m.Run()
}

// The hub is built without the race detector, under which SQLite is slow.
var buildHub = sync.OnceValues(func() (string, error) { return build("fancash-hub", false) })

// HubBinary returns the path of fancash-hub, which it builds on the first call. It needs [Main].
func HubBinary(t testing.TB) string {
	t.Helper()
	binary, err := buildHub()
	Must(t, err)
	return binary
}

func build(program string, race bool) (binary string, err error) {
	binary = filepath.Join(binaryDir, program)
	out, err := exec.Command("go", "build", fmt.Sprint("-race=", race), "-o", binary, "fancash-kiosk/cmd/"+program).CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("build %s: %w\n%s", program, err, out)
	}
	return binary, nil
}

func raceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
