package browser

import (
	"strings"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestEveryStateOfTheCashiersScreenFitsAndIsAccessible(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("sale.hold_wait", "1m").StartOnline()
	b := open(t, k.URL)
	b.scene("ready")
	b.inspect("ready")
	b.click("#show-sign-in")
	b.inspect("sign-in-code")

	present(k, k.Customer(1250))
	b.scene("balance", "$1,250.00")
	b.gone("dialog")
	b.press("12,50\r")
	b.see("#mistake")
	b.inspect("balance-and-mistake")
	b.click("#clear")
	b.touch("#order")
	b.inspect("touch-keys")
	b.touch(`[data-key="Done"]`)
	b.fill("#order", strings.Repeat("W", redeem.MaxNameLength))
	b.charge("1000.5")
	b.scene("approved", "$1,000.50")
	b.inspect("approved")
	b.click("#cancel-last")
	b.inspect("cancel")
	b.click("#cancel-confirm")
	b.scene("cancelled")
	b.inspect("cancelled")

	present(k, "https://tickets.example/1")
	b.scene("notice", "not a FanCash code")
	b.inspect("notice")
	b.charge("20")
	b.scene("scan")
	b.inspect("scan")

	present(k, k.Customer(50))
	b.scene("approved")
	pullNetwork(k)
	present(k, k.Customer(50))
	b.scene("unconfirmed")
	b.inspect("unconfirmed")
	b.charge("8")
	b.scene("offline")
	b.inspect("offline")
	k.Sell("20", k.Customer(4))
	b.scene("partial")
	b.inspect("partial")
	k.Sell("40", k.Customer(50))
	b.scene("declined")
	b.inspect("declined")

	k.Fanatics.SetOutage(sandbox.NoFault)
	k.AwaitLink(redeem.LinkUp)
	k.Fanatics.SetOutage(sandbox.Hang)
	k.Post("/v1/sales?wait=0", kiosktest.Body{"amount": "5", "code": k.Customer(50)})
	b.scene("working")
	b.inspect("working")
	k.Kill()
	b.scene("lost", "Do not charge again")
	b.inspect("lost")
}
