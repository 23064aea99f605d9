package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"fancash-kiosk/internal/base/evdev/evdevtest"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/standin/phone"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

// expectPaid rings up $5, calls scan, and checks that the sale is captured.
func expectPaid(t *testing.T, k *kt.Kiosk, scan func()) {
	t.Helper()
	sale := kt.As[books.Sale](t, k.Post("/v1/sales?wait=0", kt.Body{"amount": "5"}))
	scan()
	if paid := k.Settled(sale.ID); paid.Captured != 5*redeem.Dollar {
		t.Errorf("the sale captured %s", paid.Captured)
	}
}

func TestAKeyboardModeScannerSellsWithNoBrowser(t *testing.T) {
	k := newKiosk(t)
	path := filepath.Join(k.Dir, "scanner")
	k.Set("scanner.keyboard", path)
	expectExit(t, k.Command("doctor"), 1, "FAIL  scanner", "setup --keyboard find")
	k.StartOnline()
	kt.Eventually(t, "the scanner is missed", func() bool { return hasWarning(k.Status(), warning.KeyboardLost.Code) })
	device, err := evdevtest.Plug(path)
	kt.Must(t, err)
	defer device.Close()
	kt.Eventually(t, "the scanner is open", func() bool { return k.Status().Keyboard.State == scanner.Working })
	expectExit(t, k.Command("status"), 0, "working "+path)
	for around, layout := range map[string]evdevtest.Layout{"*%s\r": evdevtest.US, "s%s#": evdevtest.French, "%s\t": evdevtest.German} {
		expectPaid(t, k, func() {
			_, err := device.Write(evdevtest.Encode(layout.Type(fmt.Sprintf(around, k.Customer(40)))))
			kt.Must(t, err)
		})
	}
	k.Audit()
}

func TestATillsCodeMayHaveStrayCharacters(t *testing.T) {
	k := newKiosk(t).StartOnline()
	if paid := k.Settled(k.Sell("5", "*0123456789abcde"+k.Customer(40)+"}~").ID); paid.Captured != 5*redeem.Dollar {
		t.Errorf("the sale captured %s", paid.Captured)
	}
	k.Audit()
}

// phonePicture needs ffmpeg, and saves a picture of a customer's phone for it.
func phonePicture(t *testing.T, k *kt.Kiosk) (path string) {
	if testing.Short() {
		t.Skip("runs ffmpeg")
	}
	if _, err := exec.LookPath("ffmpeg"); err != nil {
		kt.SkipForMissingTool(t, err)
	}
	frame, err := phone.Frame(k.Customer(40), phone.Nominal, 1)
	kt.Must(t, err)
	path = filepath.Join(k.Dir, "a phone, $HOME.png")
	savePNG(t, path, frame)
	return path
}

func TestFfmpegTakesTheCamerasPlace(t *testing.T) {
	for _, output := range []string{"-f mjpeg", "-f mpjpeg -pix_fmt yuvj422p -slices 4"} {
		t.Run(output, func(t *testing.T) {
			k := newKiosk(t)
			arguments := strings.Join(strings.Fields(output), `", "`)
			k.Set("scanner.command", fmt.Sprintf(`["ffmpeg", "-v", "error", "-re", "-loop", "1", "-r", "10", "-i", %q, "%s", "-q:v", "3", "-"]`, phonePicture(t, k), arguments))
			expectExit(t, k.Command("doctor"), 0, "ffmpeg gave a frame")
			k.StartOnline()
			expectPaid(t, k, func() {})
			if camera := k.Status().Camera; camera.State != scanner.Working || camera.Device != "ffmpeg" {
				t.Errorf("the camera is %+v", camera)
			}
			k.Audit()
		})
	}
}

func TestCertifyReadsWebP(t *testing.T) {
	k := newKiosk(t)
	picture := phonePicture(t, k)
	for name, lossless := range map[string]string{"lossy.WEBP": "0", "lossless": "1"} {
		path := filepath.Join(k.Dir, name)
		kt.Must(t, exec.CommandContext(t.Context(), "ffmpeg", "-i", picture, "-lossless", lossless, "-c:v", "libwebp", "-f", "webp", path).Run())
		expectExit(t, kt.Run(t, "no\n", "certify", path, "--config", k.ConfigPath), 1, "not confirmed")
	}
}

func TestCertifyNamesAPictureThatItCannotRead(t *testing.T) {
	k := newKiosk(t)
	for start, want := range map[string]string{"\x00\x00\x00\x18ftypheic": "a HEIC picture", "\x00\x00\x00\x1cftypavif": "an AVIF picture", "GIF89a": "not a JPEG or PNG"} {
		for _, name := range []string{"IMG_1.HEIC", "picture"} {
			path := filepath.Join(k.Dir, name)
			kt.Must(t, os.WriteFile(path, append([]byte(start), make([]byte, 20000)...), 0o600))
			expectExit(t, k.Command("certify", path), 1, name, want)
		}
	}
}

func TestDoctorTakesTheRunningDaemonsProxy(t *testing.T) {
	var asked atomic.Int32
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		asked.Add(1)
		w.WriteHeader(http.StatusBadGateway)
	}))
	defer proxy.Close()
	address := proxy.Listener.Addr().String()
	k := newKiosk(t)
	k.Env = append(k.Env, "HTTPS_PROXY=http://tech:hunter2@"+address, "NO_PROXY=", "no_proxy=")
	k.StartOnline()
	// Only doctor reads this. Loopback is never proxied, and this name is malformed, so no query for it can be sent.
	k.Set("fanatics.token_url", "https://no..name/token")
	result := k.Command("doctor")
	expectExit(t, result, 1, "the running daemon has the proxy "+address, "reached through a proxy")
	if asked.Load() == 0 || strings.Contains(result.Stdout, "hunter2") {
		t.Errorf("the proxy was asked %d times:\n%s", asked.Load(), result.Stdout)
	}
}
