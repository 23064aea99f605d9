package browser

import (
	"encoding/csv"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// withClock sets a kiosk's date, which it takes from Fanatics' answers when its own is far off.
func withClock(k *kiosktest.Kiosk, start time.Time) (moveTo func(time.Time)) {
	var ahead atomic.Int64
	ahead.Store(int64(time.Until(start)))
	target, err := url.Parse(k.Fanatics.URL)
	kiosktest.Must(k.T, err)
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ErrorHandler = func(http.ResponseWriter, *http.Request, error) { panic(http.ErrAbortHandler) }
	proxy.ModifyResponse = func(reply *http.Response) error {
		reply.Header.Set("Date", time.Now().Add(time.Duration(ahead.Load())).UTC().Format(http.TimeFormat))
		return nil
	}
	front := httptest.NewServer(proxy)
	k.T.Cleanup(front.Close)
	k.Set("fanatics.token_url", front.URL+sandbox.TokenPath).Set("fanatics.loyalty_url", front.URL).Set("fanatics.jwks_url", front.URL+sandbox.JWKSPath)
	return func(to time.Time) {
		k.T.Helper()
		ahead.Store(int64(time.Until(to)))
		kiosktest.Eventually(k.T, "the kiosk has the time", func() bool {
			k.Post("/v1/sync", nil)
			return k.Status().Time.Sub(to).Abs() < time.Minute
		})
	}
}

// nextLongNight is the instant, at least a week off, when New York's clocks go back from 2:00 to 1:00.
func nextLongNight(t *testing.T) time.Time {
	t.Helper()
	zone, err := time.LoadLocation("America/New_York")
	kiosktest.Must(t, err)
	for hour := time.Now().In(zone).AddDate(0, 0, 7).Truncate(time.Hour); ; hour = hour.Add(time.Hour) {
		if !hour.IsDST() && hour.Add(-time.Hour).IsDST() {
			return hour
		}
	}
}

func TestAWholeNightClosesToTheLedgersCent(t *testing.T) {
	needBrowser(t)
	const years = 2 * 365 * 24 * time.Hour // the sandbox itself stays on the real date
	k := kiosktest.New(t, sandbox.Options{AssertionLifetime: years, TokenLifetime: years}).Set("site.name", "Stadium Store").
		Set("site.day_starts_at", "04:00").Set("fanatics.probe_interval", "200ms").Set("sale.scan_lifetime", "5m")
	clocksGoBack := nextLongNight(t)
	moveTo := withClock(k, clocksGoBack.Add(-134*time.Minute)) // 23:46
	equal(t, "the exit code of staff add", kiosktest.Run(t, "2468\n", "staff", "add", "Manager 1", "--config", k.ConfigPath).ExitCode, 0)
	k.StartOnline()
	lane := open(t, k.URL)
	ringUp := func(cashier, order string, balance redeem.Amount, amount, scene string) books.Sale {
		t.Helper()
		lane.toFront()
		present(k, newAccount(k, balance))
		lane.see(`#stage:is([data-scene="balance"], [data-scene="unconfirmed"])`)
		lane.fill("#cashier", cashier)
		lane.fill("#order", order)
		lane.charge(amount)
		lane.scene(scene)
		return sales(k)[0]
	}

	returned := k.Settled(ringUp("Cashier 1", "", 10000, "40", "approved").ID)
	codeOnReceipt := lane.print("#print", "$40.00")
	ringUp("CASHIER 1", "A-2", 425, "20", "partial")
	present(k, k.Customer(60))
	lane.scene("balance", "$60.00")
	lane.click("#rest")
	lane.scene("approved", "$15.75")
	k.Settled(sales(k)[0].ID)

	moveTo(clocksGoBack.Add(-100 * time.Minute)) // 00:20
	pullNetwork(k)
	queued := ringUp("Cashier 2", "A-3", 5000, "8.5", "offline")
	managerPage := open(t, k.URL+"/manager")
	managerPage.signIn("2468")
	managerPage.see("#books")
	managerPage.scanFast(codeOnReceipt + "\r")
	managerPage.see("#sale", string(returned.ID))
	managerPage.click(`[data-amend="refunds"]`)
	managerPage.fill(`[name="amount"]`, "12.34")
	managerPage.click("#amend-confirm")
	managerPage.see("#sale-result", "$12.34 is queued")
	managerPage.click("#sale [data-close]")
	managerPage.see(`[data-total="owed"]`, "$12.34")
	managerPage.click("#open-closes")
	managerPage.see("#close-figures", "Net $60.00", "Pending (1) $8.50", "Refunds owed (1) $12.34")
	managerPage.loseNextReply()
	managerPage.click("#close-confirm")
	managerPage.see("#close-result", "did not answer")
	managerPage.click("#close-confirm")
	managerPage.see("#close", "Closed.", "Closed by Manager 1", "Cashier 1 $60.00")
	managerPage.click("#close [data-close]")

	k.Fanatics.SetOutage(sandbox.NoFault)
	k.Settled(queued.ID)
	k.Settled(returned.ID)
	moveTo(clocksGoBack.Add(-13*time.Minute - 50*time.Second))
	earlier := k.Settled(ringUp("Cashier 2", "A-4", 5000, "5.55", "approved").ID)
	moveTo(clocksGoBack.Add(10 * time.Second))
	later := k.Settled(ringUp("Cashier 2", "A-5", 5000, "6.01", "approved").ID)

	managerPage.toFront()
	managerPage.see("#day", "Today", "6 sales")
	managerPage.see("#rows > :nth-child(1)", string(later.ID), "1:0", "AM EST")
	managerPage.see("#rows > :nth-child(2)", string(earlier.ID), "1:4", "AM EDT")
	managerPage.see(`[data-total="moved"]`, "$67.72")
	managerPage.click("#show-movements")
	managerPage.see("#rows tr", "−$12.34", "Manager 1")
	managerPage.inspect("manager-movements")
	rows, err := csv.NewReader(strings.NewReader(managerPage.exported())).ReadAll()
	kiosktest.Must(t, err)
	equal(t, "the movements exported", len(rows)-1, 7)
	for _, row := range rows[1:] {
		equal(t, "the business day of "+row[0], row[1], clocksGoBack.AddDate(0, 0, -1).Format(time.DateOnly))
	}
	managerPage.click("#open-closes")
	managerPage.click("#close-confirm")
	managerPage.see("#close", "Closed.", "Net $7.72", "Cashier 1 −$12.34", "Cashier 2 $20.06", "Pending (0)")
	managerPage.inspect("manager-close")
	managerPage.print("#print-close", "Stadium Store", "Net $7.72")
	managerPage.click("#close [data-close]")

	moveTo(clocksGoBack.Add(3*time.Hour + time.Minute)) // 04:01
	managerPage.see("#day", "Today", "0 sales")
	managerPage.click("#day-before")
	managerPage.see("#day", "Sat,", "6 sales")

	if log := k.Command("log", "--date", "yesterday").Stdout; !regexp.MustCompile(`(?s) 23:4.* 01:4\dEDT .* 01:0\dEST `).MatchString(log) {
		t.Errorf("the log does not tell the two hours apart:\n%s", log)
	}
	closes := kiosktest.As[books.Closes](t, k.Get("/v1/closes")).Closes
	equal(t, "the number of closes", len(closes), 2)
	k.Audit()
	ledger := k.Fanatics.Ledger().Totals()
	equal(t, "the closes' captures", closes[0].Captured+closes[1].Captured, ledger.Captured)
	equal(t, "the closes' refunds", closes[0].Refunded+closes[1].Refunded, ledger.Refunded)
	equal(t, "the closes' net", closes[0].Net+closes[1].Net, books.Signed(ledger.Captured-ledger.Refunded))
}
