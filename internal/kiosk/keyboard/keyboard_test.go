package keyboard

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fancash-kiosk/internal/base/evdev"
	"fancash-kiosk/internal/base/evdev/evdevtest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFindNamesTheKeyboardThatScans(t *testing.T) {
	scan, typing := evdevtest.US.Type("012345678905\r"), evdevtest.US.Type("yes\r")
	for name, c := range map[string]struct {
		person, scanner []evdev.Event
		links           []string
		want            string
	}{
		"by its id":    {typing, scan, []string{"by-path/port-2", "by-id/scanner"}, "by-id/scanner"},
		"by its port":  {typing, scan, []string{"by-path/port-2"}, "by-path/port-2"},
		"with no name": {nil, scan, nil, "event1, which has no name"},
		"cancelled":    {evdevtest.Press(evdev.Escape), nil, nil, "before Esc"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			for node, events := range map[string][]evdev.Event{"event0": c.person, "event1": c.scanner} {
				device, err := evdevtest.Plug(filepath.Join(folder, node))
				must(t, err)
				defer device.Close()
				_, err = device.Write(evdevtest.Encode(events))
				must(t, err)
			}
			for _, link := range c.links {
				must(t, os.MkdirAll(filepath.Join(folder, filepath.Dir(link)), 0o700))
				must(t, os.Symlink("../event1", filepath.Join(folder, link)))
			}
			got, err := Find(t.Context(), folder, io.Discard)
			if err != nil {
				got = err.Error()
			}
			if !strings.Contains(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestOnlyALastingNameOfOneDeviceGoesIntoTheRule(t *testing.T) {
	must(t, CheckName("/dev/input/by-id/usb-ﾩSymbol_Technologies__Inc__2008_S_N:E7A2-event-kbd"))
	for _, path := range []string{"/dev/input/event3", "/dev/input/by-id/*", "/dev/input/by-id/a|b", `/dev/input/x", MODE="0666`, "/tmp/scanner"} {
		if CheckName(path) == nil {
			t.Errorf("%s was taken", path)
		}
	}
}
