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
	b.see("#books > :first-child", "Payment in doubt: $15.00", "Ask Fanatics support", "1 offline sale queued")
	b.see(`[data-total="unproven"]`, "$15.00")
	b.see(`[data-total="pending"]`, "$8.00")
	b.click("#sync")
	b.see("#toast", "still out of reach")
	k.Fanatics.SetOutage(sandbox.NoFault)
	b.click("#sync")
	b.see(rowOf(queued.ID), "Captured")
	b.click(rowOf(queued.ID))
	b.see("#history li", "Sync asked for", "Manager 1")
	b.click("#sale [data-close]")

	b.click("#attention button")
	b.click(`[data-amend="resolve"]`)
	b.choose(`[name="finding"]`, "captured")
	b.fill(`[name="capture_id"]`, k.Fanatics.Ledger()[0].CaptureID)
	b.click("#amend-confirm")
	b.see("#amend-mistake", "The note is missing")
	b.inspect("manager-doubt")
	b.fill(`[name="note"]`, "Ticket 7")
	b.click("#amend-confirm")
	b.see("#history li", "as captured: Ticket 7", "Manager 1")
	b.see(`[data-amend="refunds"]`)
	b.see("#attention", "Nothing needs attention")
	b.see(`[data-total="captured"]`, "$"+k.Fanatics.Ledger().Totals().Captured.String())
}

func TestTheLogIsFilteredPagedAndExported(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	for range 25 {
		k.Sell("1", "not a code")
	}
	sell(k, "2", "A-1", "Cashier 1", 50)
	wanted := sell(k, "3", "A&B 2", "Cashier 2", 50)
	b := openBooks(t, k)
	b.rows(25)
	b.click("#older")
	b.rows(2)
	b.click("#newer")
	b.rows(25)

	b.choose("#state", "settlement=captured")
	b.rows(2)
	b.fill(`[name="order_id"]`, "A&B 2")
	b.rows(1)
	b.scan(k.Customer(50)[:60] + "\"}\r")
	b.see("#toast", "scan was ignored")
	csv := eval[string](b, `fetch(document.querySelector("#export").href).then(reply => reply.text())`)
	if strings.Count(csv, "\n") != 2 || !strings.Contains(csv, string(wanted.ID)) {
		t.Errorf("the export is not the one sale that the filters select:\n%s", csv)
	}
	b.fill(`[name="cashier"]`, "Cashier 1")
	b.see("#log-words", "No sale matches")
	b.click("#clear-filters")
	b.rows(25)
	b.choose(`[name="to"]`, "2020-01-01")
	b.rows(0)
	b.choose(`[name="from"]`, "2020-01-02")
	b.see("#log-words", "first day is after the last")
	b.choose("#day-date", "2020-01-01")
	b.see("#day", "Wed, Jan 1", "0 sales")
	b.click("#day-before")
	b.see("#day", "Tue, Dec 31")

	b.click("#sign-out")
	b.see("#sign-in")
	b.rows(0)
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
	b.see("#shut", "fancash-kiosk setup")
	b.gone("#sign-in")
	b.inspect("manager-shut")
}
