package browser

import (
	"strings"
	"testing"

	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestTheCustomersDisplayFollowsASaleAndKeepsNoBalance(t *testing.T) {
	needBrowser(t)
	k := watchCounter(newKiosk(t)).StartOnline()
	sell(k, "5", "", "", 77)
	c, b := open(t, k.URL+"/customer"), open(t, k.URL)
	c.scene("ready", "Pay with FanCash", "sign in")
	c.until(previewPainted)
	c.inspect("customer-ready")
	equal(t, "the controls", eval[int](c, `document.querySelectorAll("a, button, input").length`), 0)

	b.charge("12.5")
	c.scene("scan", "$12.50 to pay", "Show the phone to the camera")
	c.inspect("customer-to-pay")
	present(k, "012345678905")
	c.scene("scan", "$12.50", "not a FanCash code")
	present(k, k.Customer(50))
	c.scene("approved", "$12.50", "$37.50 of FanCash left")
	c.addToGallery("customer-paid")
	b.click("#next")
	c.scene("ready")

	present(k, newAccount(k, 425))
	c.scene("balance", "$4.25")
	c.inspect("customer-balance")
	b.charge("20")
	c.scene("partial", "Still to pay", "$15.75")
	c.inspect("customer-partial")
	k.Post("/v1/sales", kiosktest.Body{"amount": "9", "code": k.Customer(0)})
	c.scene("declined", "$9.00", "pay another way")
	c.inspect("customer-declined")
	k.Post("/v1/sales", kiosktest.Body{"amount": "8", "code": k.Customer(3), "allow_partial": false})
	c.scene("declined", "$8.00", "pay a part")
	equal(t, "the queue sees the balance", strings.Contains(c.text("body"), "3.00"), false)
	unverified := k.Fanatics.AddCustomer(5 * redeem.Dollar)
	k.Fanatics.Unverify(unverified)
	present(k, k.Fanatics.Code(unverified))
	c.see("#stage", "Verify your e-mail address")
	present(k, k.Customer(0))
	c.scene("balance", "pay another way")
	equal(t, "the queue sees the balance", strings.Contains(c.text("body"), "0.00"), false)

	present(k, k.Customer(61))
	c.scene("balance", "$61.00")
	c.reload()
	c.scene("balance", "Code read")
	equal(t, "a balance is shown to whoever looks later", strings.Contains(c.text("body"), "61"), false)

	equal(t, "the keys let through", c.sendInPage(keyboardScanner{scanner: us, host: us}.keys(k.Customer(30))), "")
	b.scene("balance", "$30.00")
	b.charge("7")
	c.scene("approved", "$7.00", "$23.00")
	k.Kill()
	c.scene("lost")
	c.inspect("customer-lost")
}

// sayAdvice adds the camera's advice to each later event. Only a real camera would cause that advice.
const sayAdvice = `{ const parse = JSON.parse; JSON.parse = (text) => { const view = parse(text);
	const camera = (view?.status ?? view)?.camera; if (camera) camera.advice = window.advice_; return view } }; window.advice_ = %s; true`

func TestBothScreensPassOnTheCamerasAdvice(t *testing.T) {
	needBrowser(t)
	k := watchCounter(newKiosk(t)).StartOnline()
	c, b := open(t, k.URL+"/customer"), open(t, k.URL)
	b.charge("12.5")
	for name, screen := range map[string]*tab{"cashier": b, "customer": c} {
		screen.scene("scan")
		eval[bool](screen, script(sayAdvice, "closer"))
		screen.see("#coaching", "closer")
		screen.inspect(name + "-closer")
		eval[string](screen, `advice_ = "hold_still"`)
	}
	present(k, k.Customer(50))
	b.scene("approved")
	for name, screen := range map[string]*tab{"cashier": b, "customer": c} {
		screen.see("#coaching", "still")
		screen.addToGallery(name + "-hold-still")
		eval[string](screen, `advice_ = "farther"`)
	}
	b.see("#coaching", "farther")
}
