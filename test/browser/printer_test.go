package browser

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/internal/testkit/printertest"
)

// forbidBrowserPrinting makes a call of print an exception, which fails the test.
const forbidBrowserPrinting = `window.print = () => { setTimeout(() => { throw new Error("the browser printed") }) }; true`

func TestThePagesPrintOnTheLanesPrinterAndSayWhenItHasNoPaper(t *testing.T) {
	needBrowser(t)
	printer := printertest.New(t)
	k := newKiosk(t).Set("printer.address", printer.Address).StartOnline()
	sale := sell(k, "30", "A-1", "", 50)
	b := open(t, k.URL)
	eval[bool](b, forbidBrowserPrinting)
	printer.Set(printertest.NoPaper)
	b.click("#print")
	b.see("#mistake", "out of paper")
	b.see("#banners", "The printer is out of paper.")
	b.inspect("no-paper")
	printer.Set(printertest.Ready)
	b.click("#print")
	equal(t, "the receipt's code", printer.Await(1)[0].QRCode, string(sale.ID))
	b.gone("#banners p, #mistake")

	k.Post("/v1/sales/"+string(sale.ID)+"/refunds", kiosktest.Body{"amount": "20"})
	m := openBooks(t, k)
	eval[bool](m, forbidBrowserPrinting)
	m.click(rowOf(sale.ID))
	m.click("#refunds button")
	equal(t, "the refund is on the paper", strings.Contains(printer.Await(2)[1].Text(), "Refund $20.00"), true)
	m.click("#sale [data-close]")
	m.click("#open-closes")
	m.click("#close-confirm")
	m.click("#print-close")
	equal(t, "the close is on the paper", strings.Contains(printer.Await(3)[2].Text(), "Net $10.00"), true)
}

func TestWithNoPrinterAtAllTheScreenSaysSo(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	sell(k, "30", "", "", 50)
	b := open(t, k.URL)
	_, err := chromedp.Call(b.ctx, emulation.SetUserAgentOverride, emulation.SetUserAgentOverrideParams{UserAgent: "FanCashScreen (no printer)"})
	kiosktest.Must(t, err)
	b.reload()
	eval[bool](b, forbidBrowserPrinting)
	b.click("#print")
	b.see("#mistake", "no receipt printer")
}

var pageBox = regexp.MustCompile(`/MediaBox \[0 0 [\d.]+ ([\d.]+)\]`)

func TestABrowsersReceiptIsOnePageAsLongAsItsText(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("site.languages", "en,es").StartOnline()
	b := open(t, k.URL)
	for _, text := range []string{"", strings.Repeat("Wide words ", 18)} {
		sale := sell(k, "30", text, text, 50)
		b.until(script(`document.querySelector("#receipt").textContent.includes(%s)`, sale.ID))
		pages := pageBox.FindAllSubmatch(run(b, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize())), -1)
		equal(t, "the pages", len(pages), 1)
		points, err := strconv.ParseFloat(string(pages[0][1]), 64)
		kiosktest.Must(t, err)
		b.emulateMedia("print")
		textMm := eval[float64](b, `document.querySelector("#receipt").offsetHeight * 25.4 / 96`)
		b.emulateMedia("")
		if blankMm := points*25.4/72 - textMm; blankMm > 16 {
			t.Errorf("%.0f mm of text has %.0f mm of blank paper", textMm, blankMm)
		}
	}
}
