package browser

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
)

func TestMain(m *testing.M) { kiosktest.Main(m) }

func findChromium() (string, error) {
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("there is no Chromium on the PATH; install it, or name it in $CHROMIUM")
}

// chromium is the one browser that the tests share, since it is slow to start.
var chromium struct {
	mu    sync.Mutex // guards the fields below
	users int
	ctx   context.Context
	stop  func()
}

// needBrowser comes first in a test, and makes it parallel. Every such test thus
// registers before any of them runs, and the last one to end stops the browser.
func needBrowser(t *testing.T) {
	t.Helper()
	joinBrowser(t)
	t.Parallel()
}

func joinBrowser(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("the browser tests are long: run make test-long")
	}
	chromium.mu.Lock()
	defer chromium.mu.Unlock()
	if chromium.users == 0 {
		chromium.ctx, chromium.stop = launch(t)
	}
	chromium.users++
	t.Cleanup(func() {
		chromium.mu.Lock()
		defer chromium.mu.Unlock()
		chromium.users--
		if chromium.users == 0 {
			chromium.stop()
		}
	})
}

func launch(t *testing.T) (_ context.Context, stop func()) {
	t.Helper()
	path, err := findChromium()
	if err != nil {
		kiosktest.SkipForMissingTool(t, err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("autoplay-policy", "no-user-gesture-required"))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeBrowser := chromedp.NewContext(allocator)
	stop = func() { closeBrowser(); release() }
	if err := chromedp.Do(ctx); err != nil {
		stop()
		t.Fatalf("start %s: %v", path, err)
	}
	return ctx, stop
}

func newKiosk(t testing.TB) *kiosktest.Kiosk {
	t.Helper()
	return kiosktest.New(t, sandbox.Options{}).Set("site.name", "Stadium Store").Set("fanatics.probe_interval", "200ms").
		Set("sale.scan_lifetime", "5m")
}
