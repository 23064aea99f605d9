package scanner

import (
	"context"
	"image"
	"image/draw"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"
)

const (
	alice = `{"assertion":"alice"}`
	bob   = `{"assertion":"bob"}`
)

func looksLikeFanCash(text string) bool { return strings.Contains(text, "assertion") }

// rig is a running Scanner and a record of what it reported and logged.
type rig struct {
	*Scanner
	stop func()

	mu      sync.Mutex
	scans   []Scan
	changes int
	log     strings.Builder
}

// newRig returns a rig that is not running yet.
func newRig(opts Options) *rig {
	r := new(rig)
	opts.Wanted = looksLikeFanCash
	opts.Logger = slog.New(slog.NewTextHandler(r, &slog.HandlerOptions{Level: slog.LevelDebug}))
	opts.OnScan = func(scan Scan) { r.locked(func() { r.scans = append(r.scans, scan) }) }
	opts.OnChange = func() { r.locked(func() { r.changes++ }) }
	r.Scanner = New(opts)
	return r
}

func (r *rig) start(t testing.TB) *rig {
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { r.Run(ctx) })
	r.stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(func() {
		r.stop()
		if strings.Contains(r.log.String(), "assertion") {
			t.Errorf("a scanned text reached the log:\n%s", r.log.String())
		}
	})
	return r
}

func (r *rig) locked(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

func (r *rig) Write(line []byte) (int, error) {
	r.locked(func() { r.log.Write(line) })
	return len(line), nil
}

func (r *rig) texts() (texts []string) {
	r.locked(func() {
		for _, scan := range r.scans {
			texts = append(texts, scan.Text)
		}
	})
	return texts
}

func (r *rig) wantTexts(t *testing.T, want ...string) {
	t.Helper()
	if got := r.texts(); !slices.Equal(got, want) {
		t.Fatalf("scans = %q, want %q", got, want)
	}
}

func (r *rig) wantCamera(t *testing.T, state DeviceState, detail string) {
	t.Helper()
	if got := r.Status().Camera; got.State != state || !strings.Contains(got.Detail, detail) {
		t.Fatalf("camera = %+v, want %s with %q", got, state, detail)
	}
}

// waitUntil is for tests on real devices, whose clock cannot be faked.
func waitUntil(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// smallFrame shows text, or nothing, in a frame that is cheap under the race detector.
func smallFrame(t testing.TB, text string) *image.Gray {
	t.Helper()
	img := image.NewGray(image.Rect(0, 0, 104, 104))
	draw.Draw(img, img.Rect, image.White, image.Point{}, draw.Src)
	if text != "" {
		code, err := qrcode.NewQRCodeWriter().Encode(text, gozxing.BarcodeFormat_QR_CODE, 104, 104, nil)
		if err != nil {
			t.Fatal(err)
		}
		draw.Draw(img, img.Rect, code, image.Point{}, draw.Src)
	}
	return img
}
