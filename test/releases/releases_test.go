package releases

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/shared/settings"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

var record = flag.String("record", "", "record the checkout as a release of this name, and check it")

// The files of a release.
const (
	programFile = "program.go"  // uses each exported Go name
	surfaceFile = "surface.txt" // a line for each other thing that a script or a till can rely on
	configFile  = "config.toml" // sets each key of a lane

	hubConfigFile = "hub.toml" // sets each key of a hub; the first release had no hub
)

const moduleRoot = "../.."

func TestMain(m *testing.M) { kt.Main(m) }

func TestWhatWasWrittenAgainstEachReleaseStillWorks(t *testing.T) {
	today := surface(t)
	if *record != "" {
		recordRelease(t, filepath.Join("testdata", *record), today)
	}
	programs, err := filepath.Glob(filepath.Join("testdata", "*", programFile))
	kt.Must(t, err)
	if len(programs) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, program := range programs {
		release := filepath.Dir(program)
		t.Run(filepath.Base(release), func(t *testing.T) {
			if err := compile(moduleRoot, filepath.Join("test/releases", program)); err != nil {
				t.Errorf("a program that uses its Go names no longer compiles. A type may move if an alias stays behind.\n%v", err)
			}
			if _, err := config.Load(filepath.Join(release, configFile)); err != nil {
				t.Errorf("its config is refused: %v", err)
			}
			if _, err := settings.LoadHub(filepath.Join(release, hubConfigFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("its hub's config is refused: %v", err)
			}
			for _, broken := range breaks(strings.Split(strings.TrimSpace(read(t, filepath.Join(release, surfaceFile))), "\n"), today) {
				t.Error(broken)
			}
		})
	}
}

func recordRelease(t *testing.T, dir string, today []string) {
	kt.Must(t, os.Mkdir(dir, 0o755)) // a release is never recorded anew
	for name, content := range map[string]string{
		programFile: writeProgram(t, moduleRoot),
		surfaceFile: strings.Join(today, "\n") + "\n",
		configFile:  read(t, filepath.Join("testdata", configFile)),

		hubConfigFile: read(t, filepath.Join("testdata", hubConfigFile)),
	} {
		kt.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644))
	}
	documented := documentedKeys()
	for line := range strings.Lines(read(t, filepath.Join(dir, configFile))) {
		key, _, _ := strings.Cut(line, " = ")
		documented = slices.DeleteFunc(documented, func(k string) bool { return k == key })
	}
	if len(documented) > 0 {
		kt.Must(t, os.RemoveAll(dir))
		t.Fatalf("first give these keys a value in testdata/%s: %v", configFile, documented)
	}
}

// documentedKeys are the keys of a lane.
func documentedKeys() (keys []string) {
	for _, key := range settings.Keys() {
		if key.AtLane {
			keys = append(keys, key.Name)
		}
	}
	return keys
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	kt.Must(t, err)
	return string(content)
}
