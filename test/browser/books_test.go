package browser

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// exported is what the log's Export button would save.
func (b *tab) exported() string {
	b.t.Helper()
	return eval[string](b, `fetch(document.querySelector("#export").href).then(reply => reply.text())`)
}

func TestOneSelectionDrivesTheTotalsTheChartTheLogAndTheExport(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("site.time_zone", eveningZone(t).String()).Set("site.day_starts_at", "04:00").StartOnline()
	for range 25 {
		k.Sell("1", "not a code")
	}
	sell(k, "2", "A-1", "Cashier 1", 50)
	wanted := sell(k, "3", "A&B 2", "Cashier 2", 50)
	b := openBooks(t, k)
	b.rows(25)
	b.click("#older")
	b.rows(2)
	b.click("#newer")
	b.rows(25)
	expectOnlyWanted := func(title string) {
		t.Helper()
		b.rows(1)
		b.see("#day", title, "1 sale:")
		b.see(`[data-total="captured"]`, "$3.00")
		b.see(`.bars > [aria-label*="1 sale, $3.00 captured"]`)
		if csv := b.exported(); strings.Count(csv, "\n") != 2 || !strings.Contains(csv, string(wanted.ID)) {
			t.Errorf("the export is not the one sale that is selected:\n%s", csv)
		}
	}

	b.choose("#state", "settlement=captured")
	b.rows(2)
	b.fill(`[name="cashier"]`, "CASHIER 2")
	expectOnlyWanted("Today")
	b.click("#clear-filters")
	b.rows(25)
	b.fill(`[name="q"]`, "a&b")
	expectOnlyWanted("All days")
	b.scan(k.Customer(50)[:60] + "\"}\r")
	b.see("#toast", "scan was ignored")
	equal(t, "the search", b.value(`[name="q"]`), "a&b")

	b.choose("#to", "2020-01-01")
	b.see("#log-words", "No sale matches")
	b.choose("#from", "2020-01-02")
	b.see("#log-words", "first day is after the last")
	b.gone("#day")
	b.choose("#from", "2020-01-01")
	b.see("#day", "Wed, Jan 1", "0 sales")
	b.click("#day-before")
	b.see("#day", "Tue, Dec 31")
	equal(t, "the lines exported", strings.Count(b.exported(), "\n"), 1)
	b.click("#all-days")
	b.click("#show-movements")
	b.see(`[data-movement="` + string(wanted.ID) + `"]`)
	expectOnlyWanted("All days")

	b.click("#sign-out")
	b.see("#sign-in")
	b.rows(0)
}

func TestANewSearchAbandonsTheOneBefore(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	sell(k, "2", "A-1", "", 50)
	b := openBooks(t, k)
	eval[bool](b, `{ const real = fetch; window.slow = []; window.fetch = (url, init) => !url.includes("q=slow") ? real(url, init) :
		new Promise((_, fail) => { slow.push(init.signal); init.signal.onabort = fail }) }; true`)
	b.fill(`[name="q"]`, "slow")
	b.until("slow.length >= 2")
	b.fill(`[name="q"]`, "other")
	b.see("#log-words", "No sale matches")
	b.until("slow.every(signal => signal.aborted)")
}

func TestAScanSubmitsNoRefundAndEachReceiptPrintsAgain(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	other, sale := sell(k, "5", "", "", 50), sell(k, "30", "A-1", "Cashier 1", 50)
	b := openBooks(t, k)
	b.click(rowOf(sale.ID))
	equal(t, "the code on the sale's receipt", b.print("#print-sale", "$30.00", "A-1"), string(sale.ID))
	b.click(`[data-amend="refunds"]`)
	b.scanFast("036000291452\r")
	b.see("#toast", "scan was ignored")
	b.scanFast(string(other.ID) + "\r")
	b.see("#toast", "Leave this dialog first", string(other.ID))
	b.see("#amend-confirm", "Refund $30.00")
	b.fill(`[name="amount"]`, "20")
	b.click("#amend-confirm")
	b.see("#sale-result", "$20.00 is paid")
	b.print("#refunds button", "Refund $20.00", "Manager 1")
	b.click(`[data-amend="cancel"]`)
	b.see("#amend-words", "gets $10.00 back")
	b.click("#amend [data-close]")
	b.scanFast("S99-7KQ3M2XD\r")
	b.see("#toast", "There is no sale S99-7KQ3M2XD")
	equal(t, "the sum refunded", k.Fanatics.Ledger().Totals().Refunded.String(), "20.00")
}

func TestACloseOfManyCashiersPrintsOnOneReceipt(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("site.name", strings.Repeat("Stadium Store ", 6)).StartOnline()
	for i := range 30 {
		sale := sell(k, "1234.56", "", fmt.Sprint(i, strings.Repeat(" Cashier", i%20)), 2000)
		if i%2 == 0 {
			k.Post("/v1/sales/"+string(sale.ID)+"/refunds", kiosktest.Body{"amount": "1000"})
		}
	}
	k.Post("/v1/closes", kiosktest.Body{"by": strings.Repeat("W", redeem.MaxNameLength)})
	b := openBooks(t, k)
	b.click("#open-closes")
	b.see("#close-figures", "Net $0.00")
	b.click("[data-close-id]")
	b.print("#print-close", "Net $22,036.80")
	equal(t, "the receipt's pages", bytes.Count(run(b, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize())), []byte("/MediaBox")), 1)
}

func TestTheBrowsersBackButtonSignsOut(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	b.click("#to-manager")
	b.signIn(kiosktest.PIN)
	b.see("#books")
	eval[bool](b, "setTimeout(() => history.back()); true")
	b.scene("ready")
	kiosktest.Eventually(t, "the session has ended", func() bool {
		return eval[int](b, `fetch("/manager/api/sales").then(reply => reply.status)`) == http.StatusUnauthorized
	})
	eval[bool](b, "setTimeout(() => history.forward()); true")
	b.see("#sign-in")
	b.gone("#books")
}

func TestAReceiptShownToTheCameraOpensItsSaleAndLeavesTheLaneAlone(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	sale := sell(k, "30", "", "", 50)
	k.Stop()
	code, err := qrcode.NewQRCodeWriter().EncodeWithoutHint(string(sale.ID), gozxing.BarcodeFormat_QR_CODE, 240, 240)
	kiosktest.Must(t, err)
	camera := t.TempDir()
	show := func(name string, frame image.Image) {
		var picture bytes.Buffer
		kiosktest.Must(t, png.Encode(&picture, frame))
		kiosktest.Must(t, disk.WriteFile(filepath.Join(camera, name), picture.Bytes(), 0o600))
	}
	show("counter.png", image.NewGray(code.Bounds()))
	k.Set("scanner.replay", camera).StartOnline()
	present(k, k.Customer(50))
	b := openBooks(t, k)
	show("receipt.png", code)
	b.see("#sale", string(sale.ID), "$30.00")
	next := kiosktest.As[books.Sale](t, k.Post("/v1/sales", kiosktest.Body{"amount": "1"}))
	equal(t, "the outcome for the customer who was on the lane", next.Outcome, redeem.Approved)
}

func TestAQueuedSaleIsRefundedInPartAndALostOneIsRetried(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	fan := k.Fanatics.AddCustomer(50 * redeem.Dollar)
	pullNetwork(k)
	sale := k.Sell("20", k.Fanatics.Code(fan))
	b := openBooks(t, k)
	b.click(rowOf(sale.ID))
	b.click(`[data-amend="refunds"]`)
	b.see("#amend", "Nothing has been collected yet", "Refund $20.00")
	b.fill(`[name="amount"]`, "7")
	b.inspect("manager-deduct")
	b.click("#amend-confirm")
	b.see("#sale-result", "$7.00 is taken off")
	b.see(`[data-total="deducted"]`, "$7.00")

	k.Fanatics.SetBalance(fan, 0)
	k.Fanatics.SetOutage(sandbox.NoFault)
	k.Post("/v1/sync", nil)
	b.see("#sale", "Not collected: $13.00")
	b.inspect("manager-lost")
	k.Fanatics.SetBalance(fan, 50*redeem.Dollar)
	b.click(`[data-amend="retry"]`)
	b.click("#amend-confirm")
	b.see("#sale-result", "$13.00 is collected")
	b.see("#history li", "Retry asked for", "Manager 1")
	equal(t, "the sum captured", captured(k), "13.00")
}

func TestACustomersCodeFindsTheirSalesAtALane(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	theirs, other := sell(k, "5", "", "", 50), sell(k, "6", "", "", 50)
	b := openBooks(t, k)
	b.click("#customer-at-lane")
	b.see("#toast", "No customer is on the lane")
	b.scan(k.Fanatics.Code(theirs.FanID) + "\r")
	b.gone(rowOf(other.ID))
	b.see(rowOf(theirs.ID))

	k.Post("/v1/scans", kiosktest.Body{"code": k.Fanatics.Code(other.FanID)})
	b.click("#customer-at-lane")
	b.see(rowOf(other.ID))
	b.gone(rowOf(theirs.ID))
}
