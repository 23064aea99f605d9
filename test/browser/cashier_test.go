package browser

import (
	"bytes"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

const markup = `<b>x</b><img src=x onerror="alert(1)">`

func (b *tab) lastNotes() string { return eval[string](b, `notes.slice(-3).join(" ")`) }

func TestASaleByTouchWithItsReceiptAndItsCancellation(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	b.scene("ready")
	b.gone("#demo")
	present(k, k.Customer(100))
	b.scene("balance", "$100.00")
	b.fill("#order", markup)
	b.touch("#cashier")
	b.touchKeys(".touchkeys", "c1")
	b.touch(`[data-key="Done"]`)
	b.touchKeys("#keypad", "12.509")
	b.see("#charge", "Charge $12.50")
	b.touch("#charge")
	b.scene("approved", "Approved", "$12.50")
	sale := k.Settled(sales(k)[0].ID)
	equal(t, "the order id", sale.OrderID, markup)
	equal(t, "the cashier", sale.Cashier, "c1")
	equal(t, "the next order id", b.value("#order"), "")
	b.see("#last", markup)

	eval[bool](b, `window.print = () => window.printed = true; true`)
	b.click("#print")
	b.until("window.printed")
	b.emulateMedia("print")
	b.gone("#stage")
	b.see("#receipt", "Stadium Store", string(sale.ID), markup, "Paid with FanCash $12.50", "APPROVED")
	b.addToGallery("receipt")
	b.emulateMedia("")
	pdf := run(b, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize()))
	equal(t, "the receipt's pages", bytes.Count(pdf, []byte("/MediaBox")), 1)
	equal(t, "the page is 80 mm, or 227 points, wide", regexp.MustCompile(`/MediaBox \[0 0 22[67]\b`).Match(pdf), true)

	b.click("#cancel-last")
	b.click("#cancel-confirm")
	b.scene("cancelled", "$12.50 is back")
	equal(t, "the settlement", k.Audit()[0].Settlement(), redeem.SettlementRefunded)
}

func TestPartialDeclinedWholeBalanceAndWithdrawnSales(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	b.charge("20")
	b.scene("scan", "$20.00")
	present(k, k.Fanatics.Code(k.Fanatics.AddCustomer(425*redeem.Cent)))
	b.scene("partial", "Still owed", "$4.25 of $20.00")
	largest := eval[string](b, `[...document.querySelectorAll("body *")].filter(e => e.checkVisibility() && e.innerText)
		.sort((a, b) => parseFloat(getComputedStyle(b).fontSize) - parseFloat(getComputedStyle(a).fontSize))[0].innerText`)
	equal(t, "the largest text", largest, "$15.75")
	present(k, "012345678905")
	b.scene("partial", "$15.75", "not a FanCash code")
	b.inspect("partial-and-stray-code")

	b.charge("5")
	b.scene("scan")
	present(k, k.Customer(0))
	b.scene("declined", "balance is empty", "Ask for another way to pay")

	present(k, k.Fanatics.Code(k.Fanatics.AddCustomer(10_009_999)))
	b.click("#whole")
	b.click("#charge")
	b.scene("approved", "$10.00")

	b.charge("7")
	b.scene("scan")
	b.press(kb.Escape)
	b.scene("cancelled", "not charged")
	b.click("#next")
	b.scene("ready")
	equal(t, "the number of sales", len(k.Audit()), 4)
	equal(t, "the sum captured", k.Fanatics.Ledger().Totals().Captured.String(), "14.25")
}

func TestAnOfflineSaleShowsAsSuchAndLaterSettles(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t)
	k.Set("scanner.camera", filepath.Join(k.Dir, "no-such-camera")).StartOnline()
	b := open(t, k.URL)
	b.see("#banners", "The camera is not working")
	pullNetwork(k)
	b.see("#banners", "Offline", "0 sales queued", "$500.00")
	present(k, k.Customer(60))
	b.scene("unconfirmed", "$60.00", "up to $25.00")
	b.gone("#whole")
	b.charge("8")
	b.scene("offline", "Accepted offline", "$8.00")
	b.inspect("two-banners")
	b.see("#banners", "1 sale queued ($8.00)", "Room for $492.00")
	equal(t, "the captures while offline", k.Fanatics.Ledger().Totals().Captures, 0)

	k.Fanatics.SetOutage(sandbox.NoFault)
	b.scene("offline", "now been collected")
	b.gone(`[data-code="link_down"]`)
	equal(t, "the sum captured", k.Audit()[0].Captured().String(), "8.00")
}

func TestNoTapReloadTabLostReplyOrRestartMakesASecondSale(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	b.scene("ready")
	second := b.another(k.URL)
	second.enter("5")
	b.toFront()
	b.enter("5")
	b.doubleClick("#charge")
	b.scene("scan", "$5.00")
	b.reload()
	b.scene("scan", "$5.00")
	second.toFront()
	second.scene("scan", "$5.00")
	present(k, k.Customer(50))
	second.scene("approved")
	second.press("\r")
	equal(t, "the other tab's amount", second.text("#amount"), "$0.00")

	b.toFront()
	present(k, k.Customer(50))
	b.scene("balance")
	b.enter("6")
	b.loseNextReply()
	b.click("#charge")
	b.scene("approved", "$6.00")
	b.press("\r")
	approval := b.lastNotes()
	equal(t, "the approval has three notes", strings.Count(approval, " "), 2)

	b.reload()
	b.scene("approved", "$6.00")
	k.Stop()
	b.see("#banners", "not answering")
	k.Start()
	b.gone("#banners p")
	b.scene("approved", "$6.00")
	equal(t, "the notes played again", b.lastNotes(), "")
	b.click("#next")
	b.reload()
	b.scene("ready")
	b.click("#show-last")
	b.scene("approved", "$6.00")

	k.Sell("3", k.Customer(50))
	b.scene("approved", "$3.00")
	equal(t, "the tune of the till's sale", b.lastNotes(), approval)
	equal(t, "the number of sales", len(k.Audit()), 3)
}

func TestAScanThatGetsNoAnswerTurnsUnconfirmedAndAnUnusedOneLapses(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("sale.hold_wait", "1s").Set("fanatics.timeout", "1m").StartOnline()
	b := open(t, k.URL)
	k.Fanatics.SetOutage(sandbox.Hang)
	present(k, k.Customer(60))
	b.scene("unconfirmed", "$60.00")

	k.Kill()
	b.scene("lost", "Ask for another way to pay")
	k.Fanatics.SetOutage(sandbox.NoFault)
	k.Set("sale.scan_lifetime", "4s").StartOnline()
	b.scene("ready")
	present(k, k.Customer(60))
	b.see("#lapse", "This scan lapses in")
	b.scene("ready")
}

func TestTheSignInCodeOnTheScreenHoldsTheLink(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Start()
	b := open(t, k.URL)
	b.until(`document.querySelector("#sign-in img").complete`)
	b.click("#show-sign-in")
	b.see("#sign-in")
	decoded, err := scanner.DecodeImage(bytes.NewReader(run(b, chromedp.CaptureScreenshot())))
	kiosktest.Must(t, err)
	cfg, err := config.Load(k.ConfigPath)
	kiosktest.Must(t, err)
	equal(t, "the code", strings.Join(decoded.Texts, " "), daemon.SignInLink(&cfg))
}
