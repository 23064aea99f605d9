package browser

import (
	"testing"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// openRefund types a refund of $12, and does not confirm it.
func (b *tab) openRefund(id redeem.SaleID) {
	b.t.Helper()
	b.fill(`[name="q"]`, string(id))
	b.click(rowOf(id))
	b.click(`[data-amend="refunds"]`)
	b.fill(`[name="amount"]`, "12")
}

func refunded(k *kiosktest.Kiosk) string { return k.Fanatics.Ledger().Totals().Refunded.String() }

func TestTheSecondManagerToRefundOrCloseIsAskedAgain(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	sale := sell(k, "30", "A-1", "", 50)
	first, second := openBooks(t, k), openBooks(t, k)
	first.openRefund(sale.ID)
	second.openRefund(sale.ID)
	first.click("#amend-confirm")
	first.see("#sale-result", "is paid")
	second.click("#amend-confirm")
	second.see("#amend-mistake", "Nothing was done", "refund of 12.00 asked for (Manager 1")
	second.see("#amend-words", "Up to $18.00")
	second.inspect("asked-again")
	equal(t, "the sum refunded", refunded(k), "12.00")
	second.click("#amend-confirm")
	second.see("#sale-result", "The refund of $12.00 is paid")
	equal(t, "the sum refunded once the second manager insists", refunded(k), "24.00")

	second.click(`[data-amend="cancel"]`)
	k.Post("/v1/sales/"+string(sale.ID)+"/refunds", kiosktest.Body{"amount": "6"})
	second.click("#amend-confirm")
	second.see("#sale-result", "Nothing was done", "refund of 6.00")
	second.gone("#amend")

	sell(k, "5", "", "", 50)
	for _, b := range []*tab{first, second} {
		b.click("#sale [data-close]")
		b.click("#open-closes")
		b.see("#close-confirm")
	}
	first.loseNextReply()
	first.click("#close-confirm")
	first.see("#close-result", "did not answer")
	first.click("#close-confirm")
	first.see("#close-result", "Closed.")
	second.click("#close-confirm")
	second.see("#close-result", "Nothing was done", "Manager 1 closed $5.00")
	second.see("#close-figures", "Net $0.00")
	second.inspect("close-asked-again")
	equal(t, "the number of closes", len(kiosktest.As[books.Closes](t, k.Get("/v1/closes")).Closes), 1)
}

func TestTwoReturnsOfAnotherLanesSaleAskAgainWithTheHubOrWithout(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	hub := hubtest.StartForKiosks(t, k.Fanatics)
	hub.Enrol(k)
	_, id := hub.Sold(k, "50")
	b := openBooks(t, k)
	b.openRefund(id)
	k.Post("/v1/sales/"+string(id)+"/refunds", kiosktest.Body{"amount": "12"})
	b.click("#amend-confirm")
	b.see("#amend-mistake", "Nothing was done", "refund of 12.00 asked for")
	equal(t, "the sum refunded", refunded(k), "12.00")
	b.loseNextReply()
	b.click("#amend-confirm")
	b.see("#amend-mistake", "did not answer")
	b.click("#amend-confirm")
	b.see("#sale-result", "is paid")
	equal(t, "the sum refunded once the manager insists", refunded(k), "24.00")

	hub.SetAway(true)
	b.see("#sale-body", "not made at this lane")
	b.click("#sale [data-close]")
	b.openRefund(id)
	k.Post("/v1/sales/"+string(id)+"/refunds", kiosktest.Body{"amount": "12"})
	b.click("#amend-confirm")
	b.see("#amend-mistake", "Nothing was done", "refund of 12.00 written down here")
	equal(t, "the refunds that wait", k.Status().Hub.RefundsWaiting, 1)
}

func TestCancelSaleOnADeclinedScreenNamesTheEarlierSaleAndAsksAgainIfItChanges(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("site.time_zone", "UTC").StartOnline()
	paid := k.Settled(sellOnScreen(k, "30", "A-7").ID)
	k.Sell("9", k.Customer(0))
	b := open(t, k.URL)
	b.scene("declined")
	b.click("#cancel-last")
	b.see("#cancel", "earlier sale of $30.00", paid.CreatedAt.UTC().Format("3:04 PM"), "order A-7", "another customer's")
	b.inspect("cancel-earlier")

	k.Post("/v1/sales/"+string(paid.ID)+"/refunds", kiosktest.Body{"amount": "12"})
	b.until(`document.querySelector("#receipt").textContent.includes("$12.00")`)
	b.click("#cancel-confirm")
	b.see("#cancel", "has just changed", "gets $18.00")
	equal(t, "the sum refunded", refunded(k), "12.00")
	b.click("#cancel-confirm")
	b.scene("cancelled", "$18.00 is back")
}
