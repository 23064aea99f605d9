package browser

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"fancash-kiosk/redeem"
)

func TestTypedAmountsAreTakenOrRefusedWithARemedy(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	b.scene("ready")
	for _, amount := range []struct{ typed, read string }{{"12", "$12.00"}, {"12.5", "$12.50"}, {" $12.50 ", "$12.50"}, {"1,250.00", "$1,250.00"}} {
		b.press(amount.typed)
		b.see("#charge", "Charge "+amount.read)
		b.press(kb.Escape)
	}
	for _, typed := range []string{"12.505", "-5", "0", "1e3", "1 2"} {
		b.press(typed + "\r")
		b.see("#mistake", "like 12.50")
		b.press(kb.Escape)
		b.gone("#mistake")
	}
	present(k, k.Customer(50))
	b.scene("balance")
	b.press("*")
	b.see("#charge", "Charge $50.00")
	b.click("#mute")
	eval[int](b, "notes.length = 0")
	b.press(kb.Escape + "79" + kb.Backspace + "\r")
	b.scene("approved", "$7.00")
	equal(t, "the notes played while muted", b.lastNotes(), "")
	equal(t, "the number of sales", len(k.Audit()), 1)
}

func TestAKeyboardScannerNeitherTypesNorConfirms(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	b.scene("ready")
	b.fill("#order", "A-1")
	b.enter("5")
	untouched := func() {
		t.Helper()
		equal(t, "the amount and the order id", b.text("#amount")+" "+b.value("#order"), "$5 A-1")
		equal(t, "the number of sales", len(sales(k)), 0)
	}

	pretty := strings.NewReplacer("{", "{\r\n\t", ",", ",\r\n\t", "}", "\r\n}")
	uk := strings.NewReplacer(`"`, "@", `\`, "#")
	for i, scanner := range []struct {
		focus string
		send  func(code string) string
	}{
		{"#amount", func(code string) string { return "]Q1" + pretty.Replace(code) + "\r\n" }},
		{"#order", func(code string) string { return uk.Replace(`\000026`+code) + "\t" }},
		{"#order", func(code string) string { return code }},
	} {
		dollars := redeem.Amount(30 + i)
		b.click(scanner.focus)
		b.scan(scanner.send(k.Customer(dollars)))
		b.scene("balance", fmt.Sprintf("$%d.00", dollars))
		untouched()
	}

	for focus, barcode := range map[string]string{"#amount": "012345678905\r", "#order": "https://tickets.example/7\r"} {
		b.click(focus)
		equal(t, "the keys were kept from the browser", b.burst(barcode), true)
		b.see("#aside", "not a FanCash code")
		untouched()
		present(k, k.Customer(50))
		b.gone("#aside")
	}

	b.click("#order")
	b.press("#2")
	b.until(`order.value.endsWith("2")`)
	equal(t, "what a person typed", b.value("#order"), "A-1#2")
	b.click("#charge")
	b.scene("approved", "$5.00")
	kept := eval[string](b, `document.documentElement.outerHTML + JSON.stringify([localStorage, sessionStorage, performance.getEntries()])`)
	for _, secret := range k.Fanatics.Secrets() {
		if strings.Contains(kept+k.Log(), secret) {
			t.Errorf("the page or the log holds the secret %.12s...", secret)
		}
	}
	k.Audit()
}
