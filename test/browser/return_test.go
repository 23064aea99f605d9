package browser

import (
	"testing"

	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestAnotherLanesSaleIsRefundedOnThisPageWithTheHubOrWithout(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	hub := hubtest.StartForKiosks(t, k.Fanatics)
	hub.Enrol(k)
	_, id := hub.Sold(k, "20")
	b := openBooks(t, k)
	refund := func(amount, result string) {
		b.click(`[data-amend="refunds"]`)
		b.fill(`[name="amount"]`, amount)
		b.click("#amend-confirm")
		b.see("#sale-result", result)
	}
	b.scan(string(id))
	refund("3", "The refund of $3.00 is paid")
	b.click("#sale [data-close]")

	hub.SetAway(true)
	b.fill(`[name="q"]`, string(id))
	b.click(rowOf(id))
	b.see("#sale-body", "not made at this lane")
	refund("4", "The refund of $4.00 waits for the hub")
	b.see("#refunds", "$4.00 requested", "not a promise")
	b.inspect("another lane's sale while the hub is away")
	hub.SetAway(false)
	kiosktest.Eventually(t, "the hub has paid both", func() bool { return k.Fanatics.Ledger().Totals().Refunded == 7*redeem.Dollar })
}
