package scanner

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"
	"go.uber.org/goleak"
)

// plugIn makes link lead to a new pseudo-terminal, as udev does for a scanner,
// and returns the scanner's end. Closing that unplugs it.
func plugIn(t *testing.T, link string) *os.File {
	t.Helper()
	device, port, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = device.Close() })
	defer port.Close()
	if err := os.Symlink(port.Name(), link); err != nil {
		t.Fatal(err)
	}
	return device
}

func (r *rig) waitForSerial(t *testing.T, state DeviceState, detail string) {
	t.Helper()
	waitUntil(t, "the barcode scanner is "+string(state)+" "+detail, func() bool {
		got := r.Status().Serial
		return got.State == state && strings.Contains(got.Detail, detail)
	})
}

// send writes as the scanner, and waits for one more scan.
func (r *rig) send(t *testing.T, device *os.File, text string) {
	t.Helper()
	before := len(r.texts())
	if _, err := device.WriteString(text); err != nil {
		t.Fatal(err)
	}
	waitUntil(t, "the scan arrives", func() bool { return len(r.texts()) > before })
}

func openDescriptors(t *testing.T) int {
	t.Helper()
	entries, err := os.ReadDir("/proc/self/fd")
	if err != nil {
		t.Fatal(err)
	}
	return len(entries)
}

func TestSerialScansArriveAsTheyWereSent(t *testing.T) {
	link := filepath.Join(t.TempDir(), "scanner")
	device := plugIn(t, link)
	r := newRig(Options{Serial: link}).start(t)
	r.waitForSerial(t, Working, "")

	pretty := "{\r\n\t“assertion”: \"carol\"\n}"
	r.send(t, device, "]Q1"+alice+"\r\n")
	r.send(t, device, bob)
	r.send(t, device, pretty+"\t")
	r.wantTexts(t, "]Q1"+alice, bob, pretty)
	r.stop()
	if r.scans[0].Source != FromSerial {
		t.Errorf("source = %s", r.scans[0].Source)
	}
}

func TestSerialScannerIsPluggedInLateAndAgainWithNoLeak(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	link := filepath.Join(t.TempDir(), "scanner")
	descriptors := openDescriptors(t)
	r := newRig(Options{Serial: link}).start(t)
	defer r.stop()
	r.waitForSerial(t, Lost, "is not there")

	for _, text := range []string{alice, bob} {
		device := plugIn(t, link)
		r.waitForSerial(t, Working, "")
		r.send(t, device, text+"\r")
		if err := os.Remove(link); err != nil {
			t.Fatal(err)
		}
		_ = device.Close()
		r.waitForSerial(t, Lost, "plug it in")
	}
	r.stop()
	r.wantTexts(t, alice, bob)
	if now := openDescriptors(t); now > descriptors {
		t.Errorf("%d descriptors before, %d after", descriptors, now)
	}
}

func TestFileThatIsNoSerialPortIsNamed(t *testing.T) {
	folder := t.TempDir()
	putReplayFile(t, folder, "plain", nil)
	newRig(Options{Serial: filepath.Join(folder, "plain")}).start(t).waitForSerial(t, Lost, "not a serial port")
}
