package server_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/hubtest"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s is\n%+v, want\n%+v", what, got, want)
	}
}

var noon = time.Date(2026, time.March, 7, 12, 0, 0, 0, time.UTC)

// trade gives three lanes sales of many kinds over three days, some at the same instant.
func trade(t *testing.T, h *hubtest.Hub, each int) (all []sale.Sale) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"1", "2", "Gate 10"} {
		var sales []sale.Sale
		for i := range each {
			at, amount := noon.Add(time.Duration(rng.IntN(200))*20*time.Minute), sale.Amount(2+rng.IntN(5))*sale.Dollar
			s := hubtest.Captured(at, amount)
			switch i % 7 {
			case 1:
				s = hubtest.Queued(at, amount)
			case 2:
				s = hubtest.Queued(at, amount)
				s.WriteOff, s.LostAt = sale.ReasonInterrupted, at
			case 3:
				s.Requested += 10 * sale.Dollar
			case 4:
				later := at.Add(20 * time.Hour)
				s.Refunds = []sale.Refund{{Key: "k", Amount: sale.Dollar, CreatedAt: later, Call: sale.Call{State: sale.CallDone, Reference: string(s.ID), At: later}}}
			}
			s.Customer = sale.Digest(s.Customer)
			s.Lane, s.Cashier, s.OrderID = name, []string{"Zoë", "ZOË ", "O'Neil", ""}[rng.IntN(4)], fmt.Sprintf("%s%d", []string{"Web-", "50%_"}[i%2], i)
			sales = append(sales, s)
		}
		kt.Must(t, h.Join(name).Send(sales...))
		all = append(all, sales...)
	}
	return all
}

// listing hides a source's own totals, so that the books add up its sales one by one, as on a lane.
type listing struct{ books.Source }

func TestSQLSelectsAndAddsUpAsALaneDoes(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		h := hubtest.Start(t, where, nil)
		all := trade(t, h, 45) // more than a page in all
		zone, err := time.LoadLocation("Asia/Kathmandu")
		kt.Must(t, err)
		calendar, id := books.Calendar{Zone: zone, DayStart: 4 * time.Hour}, string(all[9].ID)
		for query, finds := range map[string]bool{
			"": true, "date=2026-03-08": true, "lane=Gate+10&from=2026-03-08T06:00": true, "cashier=zo%C3%AB&date=2026-03-09": true,
			"outcome=accepted_offline": true, "settlement=pending&lane=1": true, "needs_attention=true": true, "order_id=Web-4": true,
			"q=" + strings.ToLower(id): true, "q=" + id[3:]: true, "q=50%25_1": true, "q=o'neil": true, "q=3.00&date=2026-03-08": true,
			"lane=1&lane=2": true, "customer=" + strings.ToLower(string(all[0].Fan)): true, "customer=" + strings.ToLower(all[1].Customer): true,
			"customer=nobody": false, "order_id=web-4": false, "q=%25": false, "q=%00": false, "lane=3": false,
		} {
			params, _ := url.ParseQuery(query)
			sel, err := books.ParseSelection(params, calendar, noon)
			kt.Must(t, err)
			var want, got []sale.ID
			var paid, moved sale.Amount
			anyDay := sel.Query()
			anyDay.From, anyDay.To = time.Time{}, time.Time{}
			for _, s := range slices.SortedStableFunc(slices.Values(all), func(a, b sale.Sale) int { return a.CreatedAt.Compare(b.CreatedAt) }) {
				if !anyDay.Matcher()(&s) || !sel.Covers(s.Lane, "") {
					continue
				}
				if daybook.Within(s.CreatedAt, sel.From, sel.To) {
					want, moved = append(want, s.ID), moved+s.Captured()
				}
				if len(s.Refunds) > 0 && daybook.Within(s.Refunds[0].CreatedAt, sel.From, sel.To) {
					paid += s.Refunded()
				}
			}
			for entry, err := range h.Books.Sales(t.Context(), sel, books.Order{}) {
				kt.Must(t, err)
				got = append(got, entry.Sale.ID)
			}
			equal(t, "the sales of "+query, got, want)
			equal(t, "whether any match "+query, len(got) > 0, finds)

			added, err := books.Total(t.Context(), h.Books, sel, calendar, noon)
			kt.Must(t, err)
			listed, err := books.Total(t.Context(), listing{h.Books}, sel, calendar, noon)
			kt.Must(t, err)
			equal(t, "the report of "+query, added, listed)
			equal(t, "the refunds paid of "+query, added.RefundsPaid, paid)
			if added.Moved != nil {
				equal(t, "what moved of "+query, sale.Amount(added.Moved.Net), moved-paid)
			}
			takings, err := h.Books.Takings(t.Context(), sel, zone)
			kt.Must(t, err)
			for _, lane := range takings.Lanes {
				for _, hour := range lane.Hours {
					left := &listed.Hours[hour.Hour]
					*left = books.Hour{Sales: left.Sales - hour.Sales, Captured: left.Captured - hour.Captured, Pending: left.Pending - hour.Pending}
				}
			}
			equal(t, "whether the lanes' hours miss some of "+query, slices.ContainsFunc(listed.Hours[:], func(h books.Hour) bool { return h.Sales != 0 || h.Captured != 0 || h.Pending != 0 }), false)
		}

		seen := map[sale.ID]int{}
		for page := (books.Page{}); len(seen) == 0 || page.Next != ""; {
			page = kt.As[books.Page](t, h.Get("/v1/sales?limit=50&cursor="+page.Next))
			for _, s := range page.Sales {
				seen[s.ID]++
			}
		}
		equal(t, "how many sales the pages have, and how often", [2]int{len(seen), slices.Max(slices.Collect(maps.Values(seen)))}, [2]int{len(all), 1})
		equal(t, "the answer to a made-up cursor", h.Get("/v1/sales?cursor=1_2x").Status, http.StatusBadRequest)
	})
}

func TestACloseNamesWhomItHasNotHeardAndTheNextTakesWhatComesLate(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		h := hubtest.Start(t, where, nil)
		heard, silent, behind := h.Join("1"), h.Join("10"), h.Join("9")
		first, second := hubtest.Captured(noon, 5*sale.Dollar), hubtest.Captured(noon, 2*sale.Dollar)
		first.Cashier, second.Cashier = "Zoë", "ZOË"
		kt.Must(t, errors.Join(heard.Send(first, second, hubtest.Queued(noon, 3*sale.Dollar)), behind.Report(protocol.Status{Behind: true})))
		h.Silence("10")

		// Five at once, as by a script that retries at several hubs.
		closes := make([]daybook.Close, 5)
		var closing sync.WaitGroup
		for i := range closes {
			closing.Go(func() { closes[i], _ = h.Books.CloseBooks(t.Context(), daybook.CloseRequest{Key: "night", At: noon}) })
		}
		closing.Wait()
		closed := kt.As[books.Close](t, h.Get("/v1/closes/"+strings.ToLower(string(closes[0].ID))))
		equal(t, "whether one key made two closes", slices.ContainsFunc(closes, func(c daybook.Close) bool { return c.ID != closed.ID }), false)
		equal(t, "the close", fmt.Sprint(closed.Net, closed.Pending, closed.Cashiers), "7.00 {1 3.00} [{Zoë {2 7.00 0 0.00 7.00}}]")
		if len(closed.Unheard) != 2 || closed.Unheard[0].Lane != "9" || closed.Unheard[1].Lane != "10" {
			t.Errorf("the close has not heard %v, want lanes 9 and 10", closed.Unheard)
		}

		kt.Must(t, errors.Join(silent.Send(hubtest.Captured(noon.Add(-time.Hour), 11*sale.Dollar)), behind.Report(protocol.Status{})))
		kt.As[server.Lanes](t, h.Post("/v1/lanes/revoke", kt.Body{"lane": "1"}))
		next := kt.As[books.Close](t, h.Post("/v1/closes", nil))
		equal(t, "the next close, and how many it has not heard", fmt.Sprint(next.Net, len(next.Unheard)), "11.00 1")
		equal(t, "how many the one after has not heard", len(kt.As[books.Close](t, h.Get("/v1/closes/next")).Unheard), 0)
		for _, c := range []books.Close{closed, next} {
			equal(t, "the movements of "+string(c.ID), kt.As[books.MovementsEnd](t, h.Get("/v1/movements?close="+string(c.ID))).Totals, c.Totals)
		}
		equal(t, "the number of closes", len(kt.As[books.Closes](t, h.Get("/v1/closes")).Closes), 2)
	})
}
