package browser

import (
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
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

func TestAPhoneLeftUnderAKeyboardScannerDoesNotPayTheNextSale(t *testing.T) {
	needBrowser(t)
	// The long window keeps a stall of this machine from looking like a phone that was taken away.
	k := newKiosk(t).Set("scanner.repeat_window", "30s").StartOnline()
	c, b := open(t, k.URL+"/customer"), open(t, k.URL)
	b.scene("ready")
	resting, next := k.Customer(100), k.Customer(200)
	readRestingPhone := func(times int) {
		for range times {
			b.scanFast(resting + "\r")
			time.Sleep(600 * time.Millisecond)
		}
	}
	readRestingPhone(2)
	b.scene("balance", "$100.00")
	b.charge("10")
	readRestingPhone(2)
	b.scene("approved", "$10.00")

	b.charge("80")
	readRestingPhone(5)
	b.scene("scan", "$80.00 to pay", "still at the scanner", "Take it away")
	c.scene("scan", "$80.00 to pay", "An earlier phone is still at the scanner")
	const noticeHertz, notesInNotice = 349, 2
	equal(t, "the notes of the error sound", eval[int](b, script(`notes.filter(hertz => hertz === %s).length`, noticeHertz)), notesInNotice)
	equal(t, "the outcome", sales(k)[0].Outcome, redeem.Waiting)
	b.inspect("still-shown")
	c.inspect("customer-still-shown")

	b.scanFast(next + "\r")
	b.scene("approved", "$80.00", "Balance left: $120.00")
	equal(t, "the sum captured", captured(k), "90.00")
}

func TestTheDeclinesForOurOwnHoldAndForAShortLivedCodeFit(t *testing.T) {
	needBrowser(t)
	k := kiosktest.New(t, sandbox.Options{Harsh: true}).Set("fanatics.probe_interval", "200ms").Set("offline.min_validity", "1s").StartOnline()
	b := open(t, k.URL)
	k.Fanatics.Plan("auth", sandbox.LoseReply)
	k.Sell("20", k.Customer(30))
	b.scene("declined", "A hold that this shop could not release may be freezing up to $20.00")
	b.inspect("own-hold")

	pullNetwork(k)
	kiosktest.Eventually(t, "the outage is longer than the code's life", func() bool { return k.Status().Link.DownSeconds > 5 })
	k.Sell("5", k.Fanatics.CodeWith(k.Fanatics.AddCustomer(redeem.Dollar*50), redeem.Dollar*50, 5*time.Second))
	b.scene("declined", "would likely expire")
	b.inspect("code-too-short")
}
