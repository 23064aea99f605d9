package browser

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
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
		{"#amount", func(code string) string { return "*" + code + "\r" }},
		{"#order", func(code string) string { return "s0123456789abcde" + code + "*9" }},
	} {
		dollars := redeem.Amount(30 + i)
		b.click(scanner.focus)
		b.scan(scanner.send(k.Customer(dollars)))
		b.scene("balance", fmt.Sprintf("$%d.00", dollars))
		untouched()
	}

	for focus, barcode := range map[string]string{"#amount": "012345678905\r", "#order": "https://tickets.example/7\r"} {
		b.click(focus)
		equal(t, "the keys were kept from the browser", b.scanFast(barcode), true)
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

// recordScans records in window.scans the scans that the page would send.
const recordScans = `{ const real = fetch; window.scans = []; window.fetch = async (url, init) => {
	if (url !== "/cashier/scans") return real(url, init);
	scans.push(JSON.parse(init.body).code.trim()); return new Response(null, {status: 204}) } }; true`

func TestAScannerIsReadWhateverTheHostMakesOfItsKeys(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	b.scene("ready")
	b.enter("5")
	b.click("#order")
	eval[bool](b, recordScans)
	for _, text := range []string{k.Customer(50), "S1042-7KQZMYAW"} {
		for name, keys := range everyScannerSetup(text) {
			equal(t, name+": the keys let through", b.sendInPage(keys), "")
			// A key with a later timestamp ends the scan at once, so the test need not wait for the timer.
			eval[bool](b, `{ const late = new KeyboardEvent("keydown", {key: "Shift"});
				Object.defineProperty(late, "timeStamp", {value: performance.now() + 5000}); dispatchEvent(late) }`)
			if got := eval[string](b, `scans.splice(0).join("|")`); got != text {
				t.Errorf("%s: read as %.60s", name, got)
			}
		}
	}
	equal(t, "the amount and the order id", b.text("#amount")+b.value("#order"), "$5")
	equal(t, "the number of sales", len(sales(k)), 0)
}

func TestRealKeysFromAForeignHostOrTheNumberPadPayAndDoNothingElse(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL+"/healthz") // somewhere for Alt and Left to go back to
	b.do(chromedp.Navigate(k.URL))
	b.scene("ready")
	for i, name := range []string{"Russian, a US scanner", "French, a US scanner, Caps Lock", "German, its own scanner", "Alt and the pad, NumLock off"} {
		b.enter("5")
		b.click([]string{"#amount", "#order"}[i%2])
		dollars := redeem.Amount(30 + i)
		b.send(everyScannerSetup(k.Customer(dollars))[name])
		b.scene("balance", fmt.Sprintf("$%d.00", dollars))
		equal(t, name+": the amount and the order id", b.text("#amount")+b.value("#order"), "$5")
		equal(t, name+": the number of sales", len(sales(k)), i)
		b.fill("#order", fmt.Sprint("A-", i))
		b.click("#charge")
		b.scene("approved", "$5.00")
	}
	equal(t, "the number of sales", len(k.Audit()), 4)
}

func TestAPersonTypesOnAForeignKeyboardAsEver(t *testing.T) {
	needBrowser(t)
	b := open(t, newKiosk(t).StartOnline().URL)
	b.scene("ready")
	b.click("#cashier")
	const name = "Über 24 Zeichen an Kasse 3" // opens on the key that a US scanner sends for {
	keys := keyboardScanner{scanner: german, host: german}.keys(name)
	for _, key := range keys[:len(keys)-1] {
		b.send([]keyEvent{key})
		time.Sleep(personGap)
	}
	b.until(script(`cashier.value === %s`, name))
	b.send(numberedKeys("é", "%04d", true))
	b.until(script(`cashier.value === %s`, name+"é"))
}
