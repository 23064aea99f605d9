// Package e2e tests the built binary from outside, as a till, a manager and a
// field tech use it.
package e2e

import (
	"bufio"
	"image"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

func TestMain(m *testing.M) { kt.Main(m) }

func newKiosk(t *testing.T) *kt.Kiosk {
	t.Parallel()
	return kt.New(t, sandbox.Options{})
}

func expectText(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func expectExit(t testing.TB, result kt.Result, code int, parts ...string) {
	t.Helper()
	if result.ExitCode != code {
		t.Errorf("exit code %d; want %d\n%s%s", result.ExitCode, code, result.Stdout, result.Stderr)
	}
	expectText(t, result.Stdout+result.Stderr, parts...)
}

func expectSale(t testing.TB, sale books.Sale, outcome redeem.Outcome, settlement redeem.Settlement) {
	t.Helper()
	if sale.Outcome != outcome || sale.Settlement != settlement {
		t.Fatalf("the sale is %s, %s (%v); want %s, %s", sale.Outcome, sale.Settlement, sale.Reason, outcome, settlement)
	}
}

func hasWarning(status health.Status, code warning.Code) bool {
	for _, raised := range status.Warnings {
		if raised.Code == code {
			return true
		}
	}
	return false
}

func savePNG(t testing.TB, path string, picture image.Image) {
	file, err := os.Create(path)
	kt.Must(t, err)
	kt.Must(t, (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(file, picture))
	kt.Must(t, file.Close())
}

func TestTheDemoCapturesAnOnlineAndAnOfflineSale(t *testing.T) {
	t.Parallel()
	result := kt.Run(t, "", "demo", "--once")
	expectExit(t, result, 0, "$20.50 in 2 captures")
	if !regexp.MustCompile(`(?s)approved +captured.*accepted_offline +captured`).MatchString(result.Stdout) {
		t.Errorf("the log lacks the two sales:\n%s", result.Stdout)
	}
	expectExit(t, kt.Run(t, "", "demo", "--listen", "0.0.0.0:0"), 1, "needs TLS")
}

func TestAnOfflineSaleSurvivesSIGKILLAndSettlesUnprompted(t *testing.T) {
	k := newKiosk(t).StartOnline()
	k.Fanatics.SetOutage(sandbox.LoseRequest)
	body := kt.Body{"amount": "12.50", "code": k.Customer(40)}
	send := func() books.Sale {
		req := kt.NewRequest(http.MethodPost, k.URL+"/v1/sales", body)
		req.Header.Set("Idempotency-Key", "order-1")
		return kt.As[books.Sale](t, k.Do(req))
	}
	sale := send()
	expectSale(t, sale, redeem.AcceptedOffline, redeem.SettlementPending)
	k.Kill()
	k.Start().AwaitLink(redeem.LinkDown)
	k.Fanatics.SetOutage(sandbox.NoFault)
	kt.Eventually(t, "the ledger shows the sale", func() bool { return k.Fanatics.Ledger().Totals().Captures > 0 })
	if again := send(); again.ID != sale.ID {
		t.Errorf("the key gave %s, and now %s", sale.ID, again.ID)
	}
	k.Audit()
	if ledger := k.Fanatics.Ledger(); len(ledger) != 1 || ledger[0].Captured != 1250*redeem.Cent {
		t.Errorf("the ledger is %+v", ledger)
	}
}

func TestAPhoneThatLingersAtTheCameraPaysOnce(t *testing.T) {
	k, frames := newKiosk(t), t.TempDir()
	frame, err := phone.Frame(k.Customer(40), phone.Nominal, 1)
	kt.Must(t, err)
	savePNG(t, filepath.Join(frames, "phone.png"), frame)
	k.Set("scanner.replay", frames).Set("sale.lifetime", "20s").StartOnline()
	sale := kt.As[books.Sale](t, k.Post("/v1/sales", kt.Body{"amount": "5"}))
	expectSale(t, k.Settled(sale.ID), redeem.Approved, redeem.SettlementCaptured)
	next := k.Post("/v1/sales?wait=3s", kt.Body{"amount": "7"})
	expectSale(t, kt.As[books.Sale](t, next), redeem.Waiting, redeem.SettlementNone)
	if next.Status != http.StatusAccepted {
		t.Errorf("a waiting sale has status %d", next.Status)
	}
	k.Audit()
}

func TestASerialScannerSellsWhileTheCameraIsMissing(t *testing.T) {
	k := newKiosk(t)
	device, port, err := pty.Open()
	kt.Must(t, err)
	defer device.Close()
	kt.Must(t, port.Close())
	k.Set("scanner.serial", port.Name()).Set("scanner.camera", filepath.Join(k.Dir, "no-camera")).StartOnline()
	kt.Eventually(t, "both devices are reported", func() bool {
		status := k.Status()
		return status.Serial.State == scanner.Working && hasWarning(status, warning.CameraLost.Code)
	})
	sale := kt.As[books.Sale](t, k.Post("/v1/sales?wait=0", kt.Body{"amount": "5"}))
	_, err = device.WriteString("TICKET-4471\r]Q1" + k.Customer(40) + "\r\n")
	kt.Must(t, err)
	expectSale(t, k.Settled(sale.ID), redeem.Approved, redeem.SettlementCaptured)
	expectText(t, string(k.Get("/metrics").Body), `fancash_scans_total{result="not_fancash"} 1`, `fancash_scans_total{result="fancash"} 1`,
		`fancash_sales_total{outcome="approved"} 1`, "fancash_link_up 1", "fancash_camera_up 0", `fancash_warning{code="camera_lost"} 1`)
	k.Audit()
}

func TestSIGTERMAnswersAWaitingTillAndEndsAStream(t *testing.T) {
	k := newKiosk(t).StartOnline()
	stream, err := http.DefaultClient.Do(kt.NewRequest(http.MethodGet, k.URL+"/v1/events", nil))
	kt.Must(t, err)
	defer stream.Body.Close()
	k.Fanatics.SetOutage(sandbox.Portal)
	k.Post("/v1/sync", nil)
	for lines := bufio.NewScanner(stream.Body); !strings.Contains(lines.Text(), "captive portal"); {
		if !lines.Scan() {
			t.Fatal("the stream never named the portal")
		}
	}
	answered := make(chan kt.Reply)
	go func() {
		reply, _ := kt.Try(kt.NewRequest(http.MethodPost, k.URL+"/v1/sales?wait=2m", kt.Body{"amount": "5"}))
		answered <- reply
	}()
	kt.Eventually(t, "the sale waits", func() bool { return len(kt.As[books.Page](t, k.Get("/v1/sales")).Sales) == 1 })
	k.Stop()
	if reply := <-answered; !strings.Contains(string(reply.Body), string(redeem.ReasonInterrupted)) {
		t.Errorf("the till got %d %s", reply.Status, reply.Body)
	}
}

func TestASecondDaemonStopsAndLeavesTheFirstAlone(t *testing.T) {
	k := newKiosk(t).StartOnline()
	expectExit(t, k.Command("run"), 1, "in use by another fancash-kiosk")
	expectExit(t, k.Command("status"), 0, "Link       up")
}

func TestAFullDiskDeclinesAndTheDaemonCarriesOn(t *testing.T) {
	k := newKiosk(t).StartOnline()
	limitFiles := func(size uint64) {
		kt.Must(t, unix.Prlimit(k.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil))
	}
	limitFiles(0)
	if reply := k.Post("/v1/sales", kt.Body{"amount": "5", "code": k.Customer(40)}); reply.Code() != redeem.ReasonJournalFailed {
		t.Errorf("got %d %s", reply.Status, reply.Body)
	}
	if !hasWarning(k.Status(), warning.JournalFailed.Code) || k.Fanatics.Calls("auth") > 0 {
		t.Error("there is no warning, or money moved")
	}
	limitFiles(unix.RLIM_INFINITY)
	expectSale(t, k.Settled(k.Sell("5", k.Customer(40)).ID), redeem.Approved, redeem.SettlementCaptured)
	k.Audit()
}
