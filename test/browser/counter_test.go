package browser

import (
	"bytes"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

// newAccount opens an account with so many cents, and returns its code.
func newAccount(k *kiosktest.Kiosk, cents redeem.Amount) string {
	return k.Fanatics.Code(k.Fanatics.AddCustomer(cents * redeem.Cent))
}

func captured(k *kiosktest.Kiosk) string {
	k.T.Helper()
	k.Audit()
	return k.Fanatics.Ledger().Totals().Captured.String()
}

// print presses a button that prints, and checks what the paper would hold.
func (b *tab) print(button string, texts ...string) (codeOnPaper string) {
	b.t.Helper()
	eval[bool](b, `window.printed = false; window.print = () => window.printed = true; true`)
	b.click(button)
	b.until("window.printed")
	b.emulateMedia("print")
	b.resize(size{400, 800})
	b.see("#receipt", texts...)
	b.addToGallery("receipt" + strings.TrimPrefix(b.t.Name(), "Test"))
	decoded, err := scanner.DecodeImage(bytes.NewReader(run(b, chromedp.CaptureScreenshot())))
	kiosktest.Must(b.t, err)
	b.emulateMedia("")
	b.resize(terminal)
	return strings.Join(decoded.Texts, " ")
}

func TestWithCentsFirstEightFiveZeroIsEightFifty(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("sale.amount_entry", "cents").StartOnline()
	b := open(t, k.URL)
	b.scene("ready")
	for typed, read := range map[string]string{"5": "$0.05", "0050": "$0.50", "12.5": "$12.50", "$12": "$12.00", "1200" + kb.Backspace: "$1.20"} {
		b.press(typed)
		b.see("#charge", "Charge "+read)
		b.press(kb.Escape)
	}
	present(k, newAccount(k, 8640))
	b.click("#whole")
	b.see("#charge", "Charge $86.40")
	b.click("#clear")
	b.enter("7")
	b.click(`#keypad [data-key="00"]`)
	b.see("#amount", "$7.00")
	b.inspect("cents-first")
	b.click("#clear")
	b.charge("850")
	b.scene("approved", "$8.50", "Balance left: $77.90")
	b.print("#print", "FanCash left $77.90")
	equal(t, "the sum captured", captured(k), "8.50")
}

func TestAnAmountFarAboveTheBalanceAsksFirst(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	present(k, newAccount(k, 8640))
	b.scene("balance")
	b.press("850\r")
	b.scene("question", "$850.00", "$86.40")
	b.press("\r") // Enter does not answer the question
	b.scene("question")
	b.inspect("far-above")
	equal(t, "the number of sales", len(sales(k)), 0)
	b.click("#back")
	b.scene("balance", "$86.40")
	b.charge("8.5")
	b.scene("approved", "$8.50")

	present(k, newAccount(k, 2000))
	b.scene("balance")
	b.charge("200")
	b.click("#anyway")
	b.scene("partial", "$180.00")

	code := newAccount(k, 1000)
	b.fill("#order", "A-1")
	b.charge("300")
	b.scene("scan")
	present(k, code)
	b.scene("question", "$300.00", "$10.00")
	b.inspect("far-above-after-the-amount")
	b.click("#anyway")
	b.scene("scan", "$300.00")
	present(k, code)
	b.scene("partial", "$290.00")
	equal(t, "the order", sales(k)[0].OrderID, "A-1")
	equal(t, "the sum captured", captured(k), "38.50")
}

func TestASecondPhonePaysTheRestOfTheSameOrder(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	payInPart := func(order string) {
		present(k, newAccount(k, 425))
		b.scene("balance")
		b.fill("#order", order)
		b.charge("20")
		b.scene("partial", "$15.75")
	}
	expectRest := func(order string) {
		t.Helper()
		b.scene("approved", "$15.75")
		equal(t, "the order of the rest", sales(k)[0].OrderID, order)
	}

	payInPart("friend scans first")
	b.inspect("owed")
	b.reload()
	present(k, k.Customer(60))
	b.scene("balance", "$60.00")
	b.see("#rest", "Charge the remaining $15.75")
	b.gone("#whole")
	b.inspect("owed-and-friend")
	b.click("#rest")
	expectRest("friend scans first")

	payInPart("one friend has nothing")
	b.click("#rest")
	b.scene("scan", "$15.75")
	present(k, k.Customer(0))
	b.scene("declined")
	b.click("#next")
	b.scene("partial", "$15.75")
	b.charge("15.75")
	b.scene("scan")
	present(k, k.Customer(60))
	expectRest("one friend has nothing")

	payInPart("the rest in cash")
	present(k, k.Customer(60))
	b.click("#forget")
	b.gone("#rest")
	b.charge("15.75")
	expectRest("")
	equal(t, "the sum captured", captured(k), "60.00")
}

func TestTheLastPaidSaleOutlastsAWithdrawalAndGivesBackOnlyWhatIsLeft(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	sale := k.Settled(sellOnScreen(k, "30", "A-1").ID)
	k.Post("/v1/sales/"+string(sale.ID)+"/refunds", kiosktest.Body{"amount": "20"})
	b := open(t, k.URL)
	b.charge("7")
	b.click("#withdraw")
	b.scene("cancelled", "$7.00", "not charged")
	k.Stop()
	k.Start()
	b.reload()
	b.see("#last", "A-1", "Approved $30.00")
	equal(t, "the receipt's code", b.print("#print", "Paid with FanCash $30.00", "Refunded $20.00"), string(sale.ID))
	b.click("#show-last")
	b.scene("approved", "$30.00")

	b.click("#cancel-last")
	b.see("#cancel-words", "gets $10.00")
	b.click("#cancel-confirm")
	b.scene("cancelled", "$10.00 is back")
	b.print("#print", "Refunded earlier $20.00", "Refunded $10.00", "CANCELLED")
	equal(t, "what was refunded", k.Audit()[0].Refunded().String(), "30.00")
}

func TestCancellingAQueuedSaleCountsWhatWasTakenOffIt(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	pullNetwork(k)
	sale := sellOnScreen(k, "20", "")
	k.Post("/v1/sales/"+string(sale.ID)+"/refunds?wait=0", kiosktest.Body{"amount": "5"})
	b := open(t, k.URL)
	b.click("#cancel-last")
	b.see("#cancel-words", "gets $15.00")
}

func TestCancelCanNeedAManagerButAWithdrawalDoesNot(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("sale.cancel_needs_manager", "true").StartOnline()
	sale := k.Settled(sellOnScreen(k, "30", "").ID)
	b := open(t, k.URL)
	b.charge("7")
	b.click("#withdraw")
	b.scene("cancelled", "not charged")

	b.click("#cancel-last")
	b.click("#cancel-confirm")
	b.see("#cancel-mistake", "manager")
	b.fill("#cancel-name", "Manager 1")
	b.fill("#cancel-pin", kiosktest.PIN)
	equal(t, "the keys let through", b.sendInPage(keyboardScanner{scanner: us, host: us}.keys("012345678905")), "")
	b.see("#aside, #advice", "not a FanCash code")
	equal(t, "the outcome after a product was scanned", k.Settled(sale.ID).Outcome, redeem.Approved)
	b.click(`#cancel-pad [data-key="Clear"]`)
	b.touchKeys("#cancel-pad", "0000")
	b.click("#cancel-confirm")
	b.see("#cancel-mistake", "Wrong PIN")
	b.inspect("cancel-with-manager")
	b.click("#cancel-pin")
	b.press(kiosktest.PIN + "\r")
	b.scene("cancelled", "$30.00 is back")
	var by string
	for _, step := range k.Audit()[0].History {
		by += step.By
	}
	equal(t, "the history names the manager", strings.Contains(by, "Manager 1"), true)
}
