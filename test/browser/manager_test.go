package browser

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func (b *tab) rows(count int) {
	b.t.Helper()
	b.until(script(`document.querySelectorAll("#rows tr").length === %s`, count))
}

func TestAManagerSignsInByTouchAndRefundsOnce(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	sale := sell(k, "20", markup, markup, 50)
	b := open(t, k.URL)
	b.click("#to-manager")
	b.touch("#name")
	b.touchKeys(".touchkeys", "m1")
	b.touch(`[data-key="Done"]`)
	b.touchKeys("#pin-pad", kiosktest.PIN)
	b.touch("#enter")
	b.see("#attention", "Nothing needs attention")
	zone, err := time.LoadLocation("America/New_York")
	kiosktest.Must(t, err)
	b.see(rowOf(sale.ID), markup, sale.CreatedAt.In(zone).Format("3:04 PM"))
	b.see(fmt.Sprintf(`.bars > [aria-label="%s: 1 sale, $20.00 captured, $0.00 pending"]`, sale.CreatedAt.In(zone).Format("3 PM")))

	b.click(rowOf(sale.ID))
	b.click(`[data-amend="refunds"]`)
	b.fill(`[name="amount"]`, "20.01")
	b.click("#amend-confirm")
	b.see("#amend-mistake", "Only $20.00")
	b.fill(`[name="amount"]`, "7.5")
	b.fill(`[name="reason"]`, markup)
	b.loseNextReply()
	b.click("#amend-confirm")
	b.see("#amend-mistake", "did not answer")
	b.click("#amend-confirm")
	b.see("#sale-result", "The refund of $7.50 is paid")
	b.see("#history li", markup, "m1")
	equal(t, "the sum refunded", k.Fanatics.Ledger().Totals().Refunded.String(), "7.50")
	b.until(`!document.querySelector("b, img[src=x]")`)

	b.click(`[data-amend="cancel"]`)
	b.click("#amend-confirm")
	b.see("#history li", "Cancelled", "m1")
	b.click("#sale [data-close]")
	b.see(`[data-total="refunded"]`, "$20.00")
	if kept := eval[string](b, `document.cookie + pin.value + JSON.stringify([localStorage, sessionStorage])`); strings.Contains(kept, kiosktest.PIN) {
		t.Errorf("the page keeps the PIN: %s", kept)
	}

	b.click("#to-cashier")
	b.scene("cancelled")
	b.click("#to-manager")
	b.see("#sign-in")
	k.Audit()
}

func TestADoubtComesFirstAndIsResolvedWithSupportsAnswer(t *testing.T) {
	needBrowser(t)
	k := kiosktest.New(t, sandbox.Options{Harsh: true}).Set("fanatics.probe_interval", "200ms").StartOnline()
	k.Fanatics.Plan("capture", sandbox.LoseReply)
	sale := sell(k, "15", "A-1", "Cashier 1", 50)
	equal(t, "the settlement", sale.Settlement, redeem.SettlementReview)
	pullNetwork(k)
	queued := k.Sell("8", k.Customer(50))

	b := openBooks(t, k)
	b.see("#books > :first-child", "Payment in doubt: $15.00", "ask Fanatics support", "1 offline sale queued")
	b.see(`[data-total="unproven"]`, "$15.00")
	b.see(`[data-total="pending"]`, "$8.00")
	b.click("#sync")
	b.see("#toast", "still out of reach")
	k.Fanatics.SetOutage(sandbox.NoFault)
	b.click("#sync")
	b.see(rowOf(queued.ID), "Captured")

	b.click("#attention li button")
	b.see("#history li", "Sync asked for", "Manager 1")
	b.click(`[data-amend="resolve"]`)
	b.choose(`[name="finding"]`, "captured")
	b.fill(`[name="capture_id"]`, k.Fanatics.Ledger()[0].CaptureID)
	b.click("#amend-confirm")
	b.see("#amend-mistake", "The note is missing")
	b.inspect("manager-doubt")
	b.fill(`[name="note"]`, "Ticket 7")
	b.loseNextReply()
	b.click("#amend-confirm")
	b.see("#amend-mistake", "did not answer")
	b.click("#amend-confirm")
	b.see("#sale-result", "Resolved.")
	b.see("#history li", "as captured: Ticket 7", "Manager 1")
	b.see(`[data-amend="refunds"]`)
	b.see("#attention", "Nothing needs attention")
	b.see(`[data-total="captured"]`, "$"+k.Fanatics.Ledger().Totals().Captured.String())
}

func TestAnOpenPageShutsWhenItsSessionEndsAndStaysShutWithoutAPIN(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).Set("manager.session", "1s").Start()
	b := open(t, k.URL+"/manager")
	b.signIn(kiosktest.PIN)
	b.see("#sign-in-mistake", "The session has ended")

	k.Stop()
	kiosktest.Must(t, os.Remove(filepath.Join(k.Dir, "manager-pin")))
	k.Start()
	b.reload()
	b.see("#shut", "fancash-kiosk staff add")
	b.gone("#sign-in")
	b.inspect("manager-shut")
}

func TestEveryStateOfTheManagersPageFitsAndIsAccessible(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	paid := sell(k, "91234.50", strings.Repeat("W", redeem.MaxNameLength), "Cashier 1", 100000)
	sell(k, "20", "A-1002", "Cashier 1", 4)
	sell(k, "20", "A-1003", "", 0)
	lost := loseSale(k, "18", "A-1004")
	k.Post("/v1/sales/"+string(paid.ID)+"/refunds", kiosktest.Body{"amount": "200", "reason": "wrong size"})
	pullNetwork(k)
	k.Post("/v1/sales/"+string(paid.ID)+"/refunds", kiosktest.Body{"amount": "1000"})
	k.Sell("8", k.Customer(50))

	b := open(t, k.URL+"/manager")
	b.signIn("0000")
	b.see("#sign-in-mistake", "Wrong PIN")
	b.inspect("manager-sign-in")
	b.signIn(kiosktest.PIN)
	b.see("#books")
	b.inspect("manager-top")
	b.waitForControl("#chart")
	b.inspect("manager-totals")
	b.click("#open-closes")
	b.see("#close-confirm")
	b.inspect("manager-close-preview")
	b.click("#close [data-close]")
	b.waitForControl(rowOf(lost.ID))
	b.inspect("manager-log")
	b.click(rowOf(paid.ID))
	b.inspect("manager-sale")
	b.click(`[data-amend="refunds"]`)
	b.inspect("manager-refund")
	b.click("#amend [data-close]")
	b.click("#sale [data-close]")
	b.click(rowOf(lost.ID))
	b.inspect("manager-loss")
	b.click(`[data-amend="resolve"]`)
	b.inspect("manager-resolve")
}
