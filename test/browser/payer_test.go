package browser

import (
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

func TestACustomerWhoShowsThePhoneAgainPaysOnlyIfTheCashierAllowsIt(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	c, b := open(t, k.URL+"/customer"), open(t, k.URL)
	c.scene("ready")
	code := k.Customer(50)
	present(k, code)
	b.scene("balance")
	b.charge("10")
	b.scene("approved")
	present(k, code)
	c.scene("paid", "$10.00", "$40.00 of FanCash left")
	c.addToGallery("customer-already-paid")
	b.scene("paid", "$10.00", "Balance left: $40.00")
	b.inspect("already-paid")
	b.charge("30")
	b.scene("scan", "$30.00") // for the next customer
	b.click("#withdraw")
	b.scene("cancelled")

	present(k, code)
	b.click("#again")
	b.scene("balance", "$40.00")
	b.charge("3")
	b.scene("approved", "$3.00", "$37.00")
	equal(t, "the sum captured", captured(k), "13.00")
}

func TestTheSamePhoneOrderAndAmountAskFirstButAnotherPhoneDoesNot(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	var code string
	// Each question follows a fresh sale, so that on a slow machine the duplicate window does not run out.
	pay := func(order string) {
		code = k.Customer(50)
		b.fill("#order", order)
		b.charge("8")
		b.scene("scan")
		present(k, code)
		b.scene("approved", "$8.00")
	}

	pay("")
	pay("") // the same amount from the next customer is an ordinary sale
	b.charge("8")
	b.scene("scan")
	present(k, code)
	b.scene("question", "twice", "$8.00")
	b.click("#back")
	b.scene("ready")

	pay("A-1")
	b.fill("#order", "A-1")
	b.charge("8")
	b.scene("question", "This order")
	b.click("#back")

	pay("A-2")
	present(k, code)
	b.click("#again")
	b.scene("balance")
	b.fill("#order", "A-2")
	b.charge("8")
	b.scene("question", "This customer")
	b.addToGallery("duplicate")
	b.click("#anyway")
	b.scene("approved", "$34.00")
	equal(t, "the sum captured", captured(k), "40.00")
}

func TestTheScreenChargesOnlyTheScanThatItShows(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	present(k, k.Customer(50))
	b.scene("balance", "$50.00")
	b.enter("5")
	eval[bool](b, `{ const real = fetch; window.fetch = (url, init) => url !== "/cashier/sales" ? real(url, init)
		: new Promise(go => window.sendCharge = go).then(() => real(url, init)) }; true`)
	b.click("#charge")
	b.until("window.sendCharge")
	present(k, k.Customer(60))
	eval[bool](b, "sendCharge(); true")
	b.scene("declined")
	equal(t, "the reason", sales(k)[0].Reason.Code, "scan_gone")
	equal(t, "the sum captured", captured(k), "0.00")
}

func TestASaleThatWaitsForASlowFanaticsSaysSoAndCanBeCancelled(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("sale.hold_wait", "300ms").Set("fanatics.timeout", "1m").Set("fanatics.probe_interval", "1h").StartOnline()
	c, b := open(t, k.URL+"/customer"), open(t, k.URL)
	b.charge("40") // above the offline cap
	b.scene("scan")
	k.Fanatics.SetOutage(sandbox.Hang)
	present(k, k.Customer(50))
	b.scene("slow", "Fanatics is slow", "$40.00")
	c.scene("slow", "$40.00")
	b.addToGallery("slow")
	c.addToGallery("customer-slow")
	b.click("#withdraw")
	b.scene("cancelled")
	c.scene("cancelled", "Nothing was charged")
	equal(t, "the outcome", sales(k)[0].Outcome, redeem.Cancelled)
}
