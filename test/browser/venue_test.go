package browser

import (
	"context"
	"database/sql"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func startHub(t *testing.T, demo bool) *hubtest.Hub {
	return hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, func(opts *server.Options, park *stadium.Stadium) {
		opts.Config.Site.Name, opts.Config.Site.TimeZone = "Harbor Park", eveningZone(t)
		if demo {
			opts.Demo = park
		}
	})
}

func openVenue(t *testing.T, h *hubtest.Hub) *tab {
	b := open(t, h.URL)
	b.see("#sign-in")
	b.gone("#to-cashier")
	b.signIn(kiosktest.PIN)
	b.see("#site", "All lanes")
	return b
}

// inspectVenue also looks at the parts that lie below the first screen.
func (b *tab) inspectVenue(name string) {
	b.t.Helper()
	b.inspect(name)
	for _, size := range []size{handheld, laptop, terminal} {
		b.resize(size)
		for _, id := range []string{"lanes", "takings"} {
			eval[bool](b, script(`document.getElementById(%s).scrollIntoView(); true`, id))
			b.addToGallery(name + "-" + id)
		}
	}
}

func TestAManagerRefundsRetiresAndClosesAtTheHub(t *testing.T) {
	needBrowser(t)
	h := startHub(t, true)
	var sold []redeem.Sale
	for i := range 3 {
		lane, err := h.Stadium.AddLane(t.Context(), h.Invite())
		kiosktest.Must(t, err)
		s, err := lane.Sell(t.Context(), redeem.Amount(10+i)*redeem.Dollar, h.Stadium.Customer(50*redeem.Dollar))
		kiosktest.Must(t, err)
		sold = append(sold, s)
	}
	b := openVenue(t, h)
	b.see("#lane-counts", "3 lanes, none in trouble")
	b.reload()
	b.see("#signed-in", "Signed in as")
	b.see(`[data-total="captured"]`, "$33.00")
	b.see(`[data-takings="2"]`, "$11.00")
	b.inspectVenue("venue-calm")

	b.click(`[data-takings="2"] button`)
	b.gone(rowOf(sold[0].ID))
	b.see(rowOf(sold[1].ID), "Lane 2")
	b.click(rowOf(sold[1].ID))
	b.click(`[data-amend="refunds"]`)
	b.click("#amend-confirm")
	b.see("#sale-result", "is paid")
	b.click("#sale [data-close]")
	b.see(`[data-takings="2"]`, "$0.00", "$11.00 refunded")
	b.click("#clear-filters")
	b.see(rowOf(sold[0].ID))
	b.scan(h.Stadium.Fanatics.Code(sold[2].Fan) + "\r")
	b.gone(rowOf(sold[0].ID))
	b.see(rowOf(sold[2].ID))
	equal(t, "the search", b.value(`[name="q"]`), string(sold[2].Fan))
	equal(t, "whether an address or the page has the code", eval[bool](b,
		`/assertion|eyJ/.test(document.body.innerText + location + performance.getEntries().map(entry => entry.name))`), false)
	b.click("#clear-filters")

	b.click("#demo-internet")
	first := h.Stadium.Lanes[0]
	kiosktest.Eventually(t, "the lane is offline", func() bool { return first.Kiosk().Link().State == redeem.LinkDown })
	_, err := first.Sell(t.Context(), 8*redeem.Dollar, h.Stadium.Customer(50*redeem.Dollar))
	kiosktest.Must(t, err)
	b.see("#exposure", "$8.00 of $5,000.00", "$8.00 queued")
	b.click("#demo-kill")
	b.see("#demo-revive")
	h.Silence("1")
	b.see("#attention", "No word from lane 1")
	b.click("#open-closes")
	b.see("#close-figures", "What these lanes send later", "Lane 1")
	b.inspect("venue-close")
	b.click("#close [data-close]")

	b.click(`[data-lane="1"][data-look="critical"]`)
	b.inspect("venue-lane")
	b.click("#retire")
	b.see("#ask", "1 unsettled sale", "$8.00")
	b.inspect("venue-retire")
	b.click("#ask-confirm")
	b.see("#lane", "Retired", "Hub took its queue")
	b.inspect("venue-retired")
	b.click("#lane-sales")
	b.click("#demo-internet")
	b.see(`[data-total="captured"]`, "$18.00")
	equal(t, "what Fanatics has", h.Stadium.Fanatics.Ledger().Totals(), sandbox.Totals{Captures: 4, Captured: 41 * redeem.Dollar, Refunded: 11 * redeem.Dollar})
}

func TestAStandHasItsOwnTakingsAndStatement(t *testing.T) {
	needBrowser(t)
	h := startHub(t, false)
	const beer, grill = "<b>Beer</b> & Co", "Grill"
	for i, stand := range []string{beer, grill} {
		lane := h.Join(fmt.Sprint("Beer 112-", i+1))
		_, err := h.Venue.Assign(t.Context(), lane.Name, stand)
		kiosktest.Must(t, err)
		sold := hubtest.Captured(h.Venue.Now().Add(time.Millisecond), redeem.Amount(7+i)*redeem.Dollar)
		sold.Cashier = fmt.Sprint("Cashier ", i+1)
		kiosktest.Must(t, lane.Send(sold))
	}
	kiosktest.Must(t, h.Venue.Revoke(t.Context(), "Beer 112-2"))
	h.Join("Beer 112-2") // the revoked machine has a namesake
	b := openVenue(t, h)
	b.see(`[data-takings="Grill"]`, "$8.00")
	b.click("#open-closes")
	b.click("#close-confirm")
	b.see("#close-result", "Closed")
	b.see("#close-figures", beer, "Cashier 1", "$15.00")
	b.inspect("venue-close-stands")
	b.click(`[data-statement="Grill"]`)
	b.see("#close-title", "Statement of close")
	b.inspect("venue-statement")
	if text := b.text("#close-figures"); strings.Contains(text, beer) || !strings.Contains(text, "$8.00") {
		t.Errorf("the statement is not the grill's alone:\n%s", text)
	}
	exported := eval[string](b, `fetch(document.querySelector("#close-actions a").href).then(reply => reply.text())`)
	equal(t, "the lines of its export", strings.Count(exported, "\n"), 2)
	b.click("#all-stands")
	b.see("#close-figures", beer)
	b.click("#close [data-close]")

	b.see("#lane-cards", "Revoked", "Machine ", "Retire it")
	b.click("#lane-cards button")
	b.click("#retire")
	b.click("#ask-confirm")
	b.gone("#lane-cards li")
	b.click(`[data-stand=""] [data-machine]`)
	b.click("#assign")
	b.fill("#new-stand", "grill")
	b.click("#ask-confirm")
	b.see("#lane", "Beer 112-2: OK", grill)
}

// addManyLanes gives a hub 500 lanes in 60 stands, of which a few are in trouble, and makes sales at "selling" lanes.
func addManyLanes(t *testing.T, h *hubtest.Hub, selling int) {
	rng := rand.New(rand.NewPCG(1, 1))
	var reports []func() error
	for i := 1; i <= 500; i++ {
		lane, status := h.Join(laneName(i)), protocol.Status{Version: "1.4.0", Link: "up", Camera: "working"}
		// Assign would date the stand from now, which is after the day's sales.
		kiosktest.Must(t, h.Books.DB.Write(t.Context(), func(ctx context.Context, tx *sql.Tx) error {
			_, err := tx.ExecContext(ctx, `INSERT INTO assignments (lane, since, stand) SELECT lane, 1, $2 FROM members WHERE name = $1`,
				lane.Name, stadium.StandOf(i-1, 500)+", Upper Concourse West")
			return err
		}))
		var sales []redeem.Sale
		for i%5 == 0 && i/5 <= selling && len(sales) < 30-i/5 {
			ago := time.Duration(rng.IntN(150)+rng.IntN(150)) * time.Minute
			sales = append(sales, hubtest.Captured(time.Now().Add(-ago), redeem.Amount(5+rng.IntN(40))*redeem.Dollar))
		}
		switch {
		case i%100 == 50:
			status.Version = "1.3.2-14-g0123456789ab"
		case i == 88 || i == 301:
			status.Camera, status.Warnings = "lost", []protocol.Warning{{Code: "camera_lost", Severity: "warning", Message: "The camera is not working: it is unplugged."}}
		case i >= 240 && i < 247:
			status.Link, status.Warnings = "down", []protocol.Warning{{Code: "link_down", Severity: "warning", Message: "Fanatics is out of reach."}}
			for range 4 + i%5 {
				sales = append(sales, hubtest.Queued(time.Now(), 21*redeem.Dollar))
				status.Queued, status.QueuedAmount = status.Queued+1, status.QueuedAmount+21*redeem.Dollar
			}
		}
		kiosktest.Must(t, lane.Send(sales...))
		if i != 417 {
			reports = append(reports, func() error { return lane.Report(status) })
		} else {
			kiosktest.Must(t, lane.Report(status))
		}
	}
	report := func() {
		for _, report := range reports {
			_ = report() // the hub stops first
		}
	}
	report()
	h.Silence(laneName(417))
	go func() {
		for t.Context().Err() == nil {
			time.Sleep(5 * time.Second)
			report()
		}
	}()
}

func laneName(i int) string { return fmt.Sprint("Concourse register ", i) }

func TestTroubleStandsOutAmong500Lanes(t *testing.T) {
	needBrowser(t)
	h := startHub(t, false)
	addManyLanes(t, h, 14)
	b := openVenue(t, h)
	b.see("#lane-counts", "500 lanes, 10 in trouble (1 silent, 7 offline)")
	b.see("#lane-cards li:first-child", "417", "Silent", "Upper Concourse West")
	equal(t, "the number of cards", eval[int](b, `document.querySelectorAll("#lane-cards li").length`), 10)
	b.see("#more-stands", "Show all 60 stands")
	b.see("#stands li:first-child", "1 to look at")
	b.click("#by-lane")
	b.see("#more-takings", "Show all 21")
	b.click("#by-stand")
	b.see("#day-incomplete", "Totals may be incomplete", "lane "+laneName(417))
	b.see("#takings-incomplete", "Totals may be incomplete", "lane "+laneName(417))
	b.inspectVenue("venue-500")
	if *screenshots != "" {
		b.resize(size{1180, 1400})
		eval[bool](b, `scrollTo(0, 0); true`)
		b.screenshot(filepath.Join(*screenshots, "venue.png"))
	}
	b.click("#behind summary")
	b.see("#behind", "5 lanes behind", "1.3.2-14-g0123456789ab, behind the hub's 1.4.0")
	b.click("#stands li:first-child button")
	b.resize(handheld)
	equal(t, "the names that a phone cuts off", eval[string](b,
		`[...document.querySelectorAll("#lanes button, #heat button")].filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.innerText).join()`), "")
	for _, id := range []string{"behind", "stands"} {
		eval[bool](b, script(`document.getElementById(%s).scrollIntoView(); true`, id))
		b.addToGallery("venue-500-" + id)
	}
	b.fill("#find-lane", "register 030")
	b.see("#lane-cards li:first-child", "register 30", "OK", "Online · camera on", "Nothing queued", "In contact · 1.4.0")
}
