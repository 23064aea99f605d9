package browser

import (
	"net/http"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestASaleOverAnOfflineCapIsTakenUpToTheCapFromTheSameCustomer(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("offline.max_sale", "25").Set("offline.max_customer", "25").Set("offline.max_total", "35").
		Set("scanner.repeat_window", "30s").StartOnline()
	pullNetwork(k)
	c, b := open(t, k.URL+"/customer"), open(t, k.URL)
	k.Sell("32", k.Customer(100))
	b.scene("declined", "limited to $25.00")
	b.gone("#take") // the sale is a till's

	fan := k.Fanatics.AddCustomer(100 * redeem.Dollar)
	phone := k.Fanatics.Code(fan)
	b.fill("#order", "A-1")
	b.charge("32")
	b.scene("scan")
	b.scanFast(phone + "\r")
	b.see("#take", "Take $25.00")
	b.scanFast(phone + "\r") // the phone stays under the scanner
	b.inspect("over-the-cap")
	b.doubleClick("#take")
	b.scene("partial", "$7.00", "accepted offline for $25.00 of $32.00")
	c.scene("partial", "$7.00")
	taken := sales(k)[0]
	equal(t, "the order", taken.OrderID, "A-1")
	b.click("#next")

	// The sale's cap allows $25, and then the lane's cap only $10.
	present(k, k.Customer(100))
	b.scene("unconfirmed")
	b.charge("30")
	b.click("#take")
	b.see("#take", "Take $10.00")
	b.click("#take")
	b.scene("partial", "$20.00")
	b.click("#next")

	present(k, k.Customer(100))
	b.scene("unconfirmed")
	b.charge("5")
	b.scene("declined", "only $0.00 more")
	b.gone("#take")

	k.Fanatics.SetOutage(sandbox.NoFault)
	k.Post("/v1/sync", nil)
	equal(t, "who paid", k.Settled(taken.ID).FanID, fan)
	equal(t, "the sum captured", captured(k), "35.00")
}

func TestALateTapOnTheOfferChargesNobody(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	b := open(t, k.URL)
	for _, meanwhile := range []func(){
		func() { present(k, k.Customer(100)) },
		func() {
			k.Fanatics.SetOutage(sandbox.NoFault)
			k.AwaitLink(redeem.LinkUp)
		},
	} {
		pullNetwork(k)
		present(k, k.Customer(100))
		b.scene("unconfirmed")
		b.charge("32")
		b.see("#take")
		declined := sales(k)[0].ID
		meanwhile()
		b.gone("#take")
		tap := kiosktest.NewRequest(http.MethodPost, k.URL+"/cashier/sales", kiosktest.Body{"after": declined, "amount": "32", "confirmed": true, "up_to_cap": true})
		tap.Header.Set("Content-Type", "application/json")
		equal(t, "the reply's status", k.Do(tap).Status, http.StatusNoContent)
		equal(t, "the reason", k.Settled(sales(k)[0].ID).Reason.Code, redeem.ReasonScanGone)
		b.scene("declined")
	}
	equal(t, "the sum captured", captured(k), "0.00")
}
