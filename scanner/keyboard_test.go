package scanner

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"fancash-kiosk/internal/base/evdev/evdevtest"
)

func (r *rig) waitForKeyboard(t *testing.T, state DeviceState, detail string) {
	t.Helper()
	waitUntil(t, "the keyboard-mode scanner is "+string(state)+" "+detail, func() bool {
		got := r.Status().Keyboard
		return got.State == state && strings.Contains(got.Detail, detail)
	})
}

func TestKeyboardScannerIsPluggedInLateAndAgainWithNoLeak(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	path := filepath.Join(t.TempDir(), "scanner")
	r := newRig(Options{Keyboard: path}).start(t)
	defer r.stop()
	r.waitForKeyboard(t, Lost, "is not there")

	for _, text := range []string{alice + "\r", bob} {
		device, err := evdevtest.Plug(path)
		if err != nil {
			t.Fatal(err)
		}
		r.waitForKeyboard(t, Working, "")
		r.send(t, device, string(evdevtest.Encode(evdevtest.German.Type(text))))
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
		_ = device.Close()
		r.waitForKeyboard(t, Lost, "plug it in")
	}
	r.stop()
	r.wantTexts(t, alice, bob)
}

func TestFileThatIsNoKeyboardIsNamed(t *testing.T) {
	for _, path := range []string{t.TempDir(), os.DevNull} {
		newRig(Options{Keyboard: path}).start(t).waitForKeyboard(t, Lost, "not a keyboard-mode scanner")
	}
}
