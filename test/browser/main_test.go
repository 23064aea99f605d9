// Package browser tests the screens in headless Chromium, against the built binary.
package browser

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"fancash-kiosk/internal/kiosktest"
	"fancash-kiosk/internal/sandbox"
)

func TestMain(m *testing.M) { kiosktest.Main(m) }

// missing skips a test for want of a tool, except in CI, where none may be skipped.
func missing(t *testing.T, err error) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(err)
	}
	fmt.Fprintf(os.Stderr, "SKIPPED %s: %v\n", t.Name(), err)
	t.Skip(err)
}

var chromiumPath = sync.OnceValues(func() (string, error) {
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("there is no Chromium on the PATH; install it, or name it in $CHROMIUM")
})

// launch starts a browser with an empty profile, which ends with the test.
func launch(t *testing.T) context.Context {
	t.Helper()
	path, err := chromiumPath()
	if err != nil {
		missing(t, err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("autoplay-policy", "no-user-gesture-required"))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	return allocator
}

func newKiosk(t *testing.T) *kiosktest.Kiosk {
	t.Helper()
	return kiosktest.New(t, sandbox.Options{}).Set("site.name", "Stadium Store").Set("fanatics.probe_interval", "200ms").
		Set("sale.scan_lifetime", "5m")
}
