package browser

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"fancash-kiosk/internal/shared/language"
	"fancash-kiosk/internal/testkit/kiosktest"
)

func TestTheCashierPicksSpanishAndTheCustomerSeesBothLanguages(t *testing.T) {
	needBrowser(t)
	k := watchCounter(newKiosk(t)).Set("site.languages", "en,es").Set("sale.cancel_needs_manager", "true").StartOnline()
	c, b := open(t, k.URL+"/customer"), open(t, k.URL)
	c.scene("ready", "Pay with FanCash", "Pague con FanCash")
	c.inspect("es-customer-ready")
	b.scene("ready", "Ready")
	b.click("#language")
	b.reload()
	b.scene("ready", "Listo")
	equal(t, "the page's language", eval[string](b, "document.documentElement.lang"), "es")
	b.inspect("es-ready")
	b.click("#show-sign-in")
	b.see("#sign-in", "Obtenga su código")
	b.inspect("es-sign-in")
	b.click("#sign-in [data-close]")
	b.touch("#cashier")
	b.see(".touchkeys", "Cajero", "Espacio")
	b.touchKeys(".touchkeys", "ñ'")
	b.inspect("es-touch-keys")
	b.touch(`[data-key="Done"]`)

	b.charge("0")
	b.see("#mistake", "El importe no es válido")
	b.inspect("es-mistake")
	b.click("#clear")
	present(k, newAccount(k, 425))
	b.scene("balance", "Saldo de FanCash")
	b.charge("850")
	b.scene("question", "$850.00 supera por mucho el saldo de FanCash de $4.25")
	b.click("#back")
	b.charge("20")
	b.scene("partial", "Falta pagar", "$15.75")
	c.scene("partial", "Still to pay", "Falta pagar")
	b.print("#print", "Paid with FanCash / Pagado con FanCash", "Copia del cliente")
	b.click("#cancel-last")
	b.see("#cancel", "¿Cancelar la venta de $4.25?", "Borrar")
	b.inspect("es-cancel")
	b.click("#cancel [data-close]")

	k.Post("/v1/sales", kiosktest.Body{"amount": "8", "code": k.Customer(3), "allow_partial": false})
	b.scene("declined", "El saldo de FanCash es de $3.00, menos que los $8.00")
	b.click("#language")
	b.scene("declined", "The FanCash balance is $3.00")
	b.click("#language")
	pullNetwork(k)
	b.see("#banners", "Sin conexión.", "0 ventas en cola")
	b.inspect("es-outage")
	b.click("#to-manager")
	b.see("#sign-in", "Sign in", "Clear")
}

// controlFeed passes on the daemon's first event, and then lets showView send changed copies of it.
const controlFeed = `window.EventSource = class extends EventSource {
	addEventListener(type, listener) {
		if (type !== "lane") return;
		super.addEventListener(type, (event) => {
			window.firstView ??= event.data;
			window.showView = (change) => {
				const view = JSON.parse(firstView);
				change?.(view);
				window.shownView = JSON.stringify(view);
				listener({ data: shownView });
			};
			listener({ data: window.shownView ?? firstView });
		});
	}
}`

func openControlled(t *testing.T, url string) *tab {
	t.Helper()
	b := open(t, url)
	_, err := chromedp.Call(b.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: controlFeed})
	kiosktest.Must(t, err)
	b.reload()
	b.until("window.showView")
	return b
}

// fits shows a view that the statements make of v, and checks it at 800x480.
func (b *tab) fits(name, statements string) {
	b.t.Helper()
	eval[bool](b, "showView((v) => {"+statements+"}); true")
	for _, misfit := range eval[[]string](b, overflowing) {
		b.t.Errorf("%s: %s", name, misfit)
	}
	if eval[bool](b, `[...document.querySelectorAll("#show-last span, #charge")].some((e) => e.scrollWidth > e.clientWidth + 1)`) {
		b.t.Errorf("%s: the last sale or the amount to charge is cut off", name)
	}
	if text := b.text("body"); strings.ContainsAny(text, "{}") || strings.Contains(text, "undefined") {
		b.t.Errorf("%s says:\n%s", name, text)
	}
	b.addToGallery(name)
}

// spanishCodes lists the codes that have a text in a section of the catalogue, each as a JavaScript string.
func spanishCodes(section string) map[string]string {
	codes := map[string]string{}
	for key := range language.Catalogues()["es"] {
		if code, found := strings.CutPrefix(string(key), section+"."); found {
			quoted, _ := json.Marshal(code)
			codes[code] = string(quoted)
		}
	}
	return codes
}

func TestEveryStateOfTheCashiersScreenFitsInSpanish(t *testing.T) {
	needBrowser(t)
	k := watchCounter(newKiosk(t)).Set("site.languages", "es,en").StartOnline()
	sell(k, "124.50", "A-1", "", 500)
	b := openControlled(t, k.URL)
	const (
		// Each state gets a sale of its own, so that the screen takes it for news.
		sale     = `const s = v.sale; s.id = crypto.randomUUID(); s.from_till = false; s.cancellable = true; v.last_paid = s; `
		unpaid   = sale + `s.approved = "0.00"; v.last_paid = null; `
		waiting  = unpaid + `s.outcome = "waiting"; `
		declined = unpaid + `s.outcome = "declined"; `
		partial  = sale + `s.approved = "104.25"; s.remaining = "20.25"; s.balance_after = "0.00"; `
		idle     = `v.sale = v.last_paid = null; `
		customer = idle + `v.customer = { scan_id: "1", balance: "186.40" }; `
		outage   = `v.status.link.state = "down"; v.status.warnings = [{ code: "link_down", severity: "warning" }]; v.status.queue.queued = 12; `
		figures  = `figures: { balance: "104.25", due: "124.50", held: "20.00", limit: "25.00", window_seconds: 3 }`
	)
	states := map[string]string{
		"ready":           idle + `v.status.needs_attention = 12`,
		"closer":          idle + `v.status.camera.advice = "closer"`,
		"checking":        customer + `v.customer.checking = true`,
		"balance":         customer + `v.customer.expires_in_seconds = 9`,
		"balance-empty":   customer + `v.customer.balance = "0.00"`,
		"balance-unknown": customer + outage + `v.customer.balance = null; v.customer.hint = "186.40"`,
		"balance-closed":  customer + outage + `v.customer.balance = null; v.status.offline.accepting = false`,
		"already-paid":    idle + `v.paid = { amount: "124.50", balance: "375.50" }`,
		"not-accepted":    idle + `v.notice = { code: "keyboard_layout" }`,
		"to-pay":          waiting + `s.scanned = false`,
		"still-shown":     waiting + outage + `s.scanned = false; v.notice = { code: "still_shown", ` + figures + ` }`,
		"working":         waiting,
		"slow":            waiting + `v.slow = true`,
		"approved":        sale,
		"in-review":       sale + `s.settlement = "review"`,
		"offline":         sale + outage + `s.outcome = "accepted_offline"; s.settlement = "pending"`,
		"partial":         partial,
		"partial-offline": partial + outage + `s.outcome = "accepted_offline"; v.paid = { amount: "104.25" }`,
		"partial-till":    partial + `s.from_till = true; s.till = "norte"`,
		"second-phone":    partial + `showView((w) => Object.assign(w, v)); v.sequence++; v.customer = { scan_id: "2", balance: "186.40" }`,
		"over-limit":      declined + outage + `s.cap_offer = "25.00"`,
		"cancelled":       sale + `s.outcome = "cancelled"; s.settlement = "refunded"`,
		"cancel-doubtful": sale + `s.outcome = "cancelled"; s.settlement = "review"`,
	}
	for code, quoted := range spanishCodes("reason") {
		states["reason-"+code] = declined + `s.reason = { code: ` + quoted + `, ` + figures + ` }; `
		if strings.HasPrefix(code, "offline_") || code == "never_reached" {
			states["reason-"+code] += outage
		}
	}
	for code, quoted := range spanishCodes("warning") {
		states["warning-"+code] = sale + `v.status.warnings = [{ code: ` + quoted + `, severity: "warning" }]`
	}
	for _, name := range slices.Sorted(maps.Keys(states)) {
		b.fits("es-state-"+name, states[name])
	}
	k.Kill()
	b.fits("es-state-approved", sale)
	b.click("#next")
	b.scene("lost", "Reconectando")
	b.inspect("es-state-lost")
}

func TestEveryStateOfTheCustomersDisplayFitsInBothLanguages(t *testing.T) {
	needBrowser(t)
	k := watchCounter(newKiosk(t)).Set("site.languages", "en,es").StartOnline()
	c := openControlled(t, k.URL+"/customer")
	step := func(name string) string { return `v.step = "` + name + `"; v.amount = "1124.50"; ` }
	states := map[string]string{
		"balance":      step("scanned") + `v.balance = "186.40"`,
		"empty":        step("scanned") + `v.notice = "empty_balance"`,
		"partial":      step("paid") + `v.remaining = "20.25"`,
		"paid-left":    step("paid") + `v.balance = "186.40"; v.camera.advice = "closer"`,
		"already-left": step("paid_already") + `v.balance = "186.40"`,
		"farther":      step("to_pay") + `v.camera.advice = "farther"`,
		"no-camera":    step("to_pay") + `v.camera.state = "off"`,
		"camera-lost":  step("idle") + `v.camera.state = "lost"; v.notice = "account_refused"`,
		"still-shown":  step("to_pay") + `v.notice = "still_shown"`,
	}
	for _, name := range []string{"idle", "to_pay", "scanned", "working", "slow", "paid", "declined", "queried", "cancelled"} {
		states[name] = step(name)
	}
	for code, quoted := range spanishCodes("remedy") {
		states["remedy-"+code] = step("declined") + `v.notice = ` + quoted
	}
	for _, name := range slices.Sorted(maps.Keys(states)) {
		c.fits("es-customer-"+name, states[name])
	}
}
