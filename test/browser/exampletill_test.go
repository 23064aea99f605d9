package browser

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"fancash-kiosk/internal/shared/books"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// exampleTill is docs/example-till in a tab, on an origin of its own, with the demo as its lane.
type exampleTill struct {
	*tab
	demo *kt.Demo
}

func openExampleTill(t *testing.T) exampleTill {
	t.Helper()
	needBrowser(t)
	site := httptest.NewServer(http.FileServer(http.Dir("../../docs")))
	t.Cleanup(site.Close)
	demo := kt.StartDemo(t, "--origin", site.URL)
	// The lane's address is set on another page of the site, so that the till never calls its default one.
	b := open(t, site.URL+"/")
	eval[bool](b, script(`localStorage.setItem("lane", %s); location = "/example-till/"; true`, demo.URL))
	b.see("#totals", "Captured $12.50") // the sale that the demo makes as it starts
	return exampleTill{b, demo}
}

func (till exampleTill) ringUp(order, amount, code string) {
	till.t.Helper()
	till.fill("#order", order)
	till.fill("#amount", amount)
	till.fill("#code", code)
	till.click("#charge")
}

// sell rings up a sale for a new customer who has $50.
func (till exampleTill) sell(order, amount string) {
	till.t.Helper()
	till.ringUp(order, amount, till.demo.Customer("50.00"))
}

// refundNewest waits until the newest sale is that order's, and refunds some of it.
func (till exampleTill) refundNewest(order, amount string) {
	till.t.Helper()
	till.see("tbody tr:first-child", order)
	till.fill("#amount", amount)
	till.until(`!document.querySelector("tbody button").disabled`)
	eval[bool](till.tab, `document.querySelector("tbody button").click(); true`) // in one step, since the feed redraws the rows
}

func (till exampleTill) says(texts ...string) {
	till.t.Helper()
	till.see("#message", texts...)
}

func (till exampleTill) setFault(fault string) {
	till.t.Helper()
	till.demo.Arrange("fault", kt.Body{"fault": fault})
}

// expectBooks checks the page's books and the sandbox's ledger against the same totals.
func (till exampleTill) expectBooks(captured, refunded string) {
	till.t.Helper()
	kt.Eventually(till.t, "every sale is settled", func() bool {
		return kt.As[struct{ Queue struct{ Unsettled int } }](till.t, till.demo.Get("/v1/status")).Queue.Unsettled == 0
	})
	ledger := till.demo.Ledger()
	equal(till.t, "the ledger", fmt.Sprint(ledger.Captured, ledger.Refunded, ledger.Held), captured+" "+refunded+" 0.00")
	till.see("#totals", fmt.Sprintf("Captured $%s, refunded $%s", ledger.Captured, ledger.Refunded))
}

func TestTheExampleTillHandlesEveryAnswerToASale(t *testing.T) {
	till := openExampleTill(t)
	const markup = `<img src=x onerror="throw 1">`
	till.ringUp(markup, "10", till.demo.Customer("7.25"))
	till.says("Paid $7.25", "Ask for $2.75")
	till.see("tbody tr", markup, "captured")
	till.ringUp("empty", "10", till.demo.Customer("0.00"))
	till.says("Not paid", "balance is empty")
	till.sell("mistyped", "12,50")
	till.says("like 12.50")

	till.ringUp("camera", "1", "")
	till.says("show their phone")
	till.demo.Arrange("phone", kt.Body{"code": till.demo.Customer("50.00")})
	till.says("Paid $1.00")
	till.ringUp("walked off", "99", "")
	till.says("show their phone")
	till.click("#give-up")
	till.says("Not paid")
	till.see("tbody tr", "walked off", "cancelled")

	till.setFault("lose_reply")
	till.sell("reloaded", "2")
	till.says("No answer yet")
	till.reload()
	till.says("No answer yet")
	till.setFault("internal")
	till.reload()
	till.says("No answer yet")
	till.setFault("journal_failed") // this key has made a sale, so it gets that sale
	till.says("Paid $2.00")
	till.sell("disk full", "40")
	till.says("Not paid", "disk")

	till.setFault("lose_reply")
	till.sell("given up", "3")
	till.see("tbody tr", "given up", "captured")
	till.click("#give-up")
	till.says("Not paid")
	till.setFault("lose_request")
	till.sell("never arrived", "41")
	till.says("No answer yet")
	till.click("#give-up")
	till.says("Not paid")

	till.setFault("journal_damaged")
	till.sell("damaged", "4")
	till.says("Call the manager")
	till.setFault("lane_busy")
	till.sell("busy", "5")
	till.says("another till")
	till.setFault("none")
	till.says("Paid $5.00")

	eval[bool](till.tab, `crypto.randomUUID = () => "reused"; true`)
	code := till.demo.Customer("50.00")
	till.ringUp("reused", "6", code)
	till.says("Paid $6.00")
	till.ringUp("reused", "6", code)
	till.says("This customer has not paid")
	till.sell("clash", "42")
	till.says("Nothing happened now", "That sale: Paid $6.00")

	till.expectBooks("40.75", "3.00")
	equal(t, "the number of sales", len(kt.As[books.Page](t, till.demo.Get("/v1/sales?date=all")).Sales), 10)
	till.inspect("example-till")
}

func TestTheExampleTillHandlesEveryStateOfARefund(t *testing.T) {
	till := openExampleTill(t)
	till.sell("online", "20")
	till.says("Paid $20.00")
	till.see("tbody tr", "online", "captured")
	till.refundNewest("online", "1")
	till.says("$1.00: paid")
	till.refundNewest("online", "30")
	till.says("Only $19.00")

	till.setFault("lose_reply")
	till.refundNewest("online", "2")
	till.says("No answer yet")
	till.reload()
	till.setFault("none")
	till.says("$2.00: paid")

	till.demo.Arrange("network", kt.Body{"up": false})
	till.refundNewest("online", "3")
	till.says("$3.00: pending")
	till.sell("offline", "15")
	till.says("Paid $15.00")
	till.refundNewest("offline", "4")
	till.says("$4.00: deducted")
	till.demo.Arrange("network", kt.Body{"up": true})
	till.see("tbody tr", "online", "$3.00 paid")
	till.see("tbody tr", "accepted_offline", "captured", "$11.00")

	till.setFault("refund_refused")
	till.refundNewest("offline", "5")
	till.says("$5.00: refused")
	till.setFault("refund_unknown")
	till.refundNewest("offline", "0.50")
	till.says("$0.50: unknown")
	till.expectBooks("43.50", "6.00")
	till.inspect("example-till-refunds")
}
