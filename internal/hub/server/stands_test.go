package server_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// assign returns a time after the assignment. The pauses keep sales and assignments in different milliseconds.
func assign(t *testing.T, h *hubtest.Hub, lane, stand string) time.Time {
	t.Helper()
	time.Sleep(2 * time.Millisecond)
	kt.As[server.Lane](t, h.Post("/v1/lanes/assign", kt.Body{"lane": lane, "stand": stand}))
	time.Sleep(2 * time.Millisecond)
	return h.Venue.Now()
}

func soldBy(cashier string, at time.Time, dollars sale.Amount) sale.Sale {
	s := hubtest.Captured(at, dollars*sale.Dollar)
	s.Cashier = cashier
	return s
}

func withRefund(s sale.Sale, dollars sale.Amount) sale.Sale {
	now := time.Now()
	s.Refunds = []sale.Refund{{Key: "k", Amount: dollars * sale.Dollar, CreatedAt: now, Call: sale.Call{State: sale.CallDone, Reference: string(s.ID), At: now}}}
	return s
}

func expectRefusal(t *testing.T, reply kt.Reply, status int, words string) {
	t.Helper()
	if reply.Status != status || !strings.Contains(string(reply.Body), words) {
		t.Errorf("%s gives %d %s, want %d with %s", reply.Request.URL, reply.Status, reply.Body, status, words)
	}
}

func TestASaleAndItsRefundKeepTheStandThatTheSaleWasMadeIn(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		h := hubtest.Start(t, where, nil)
		one, two := h.Join("1"), h.Join("2")
		inBeer := assign(t, h, "01", "Beer 7")
		early, late := soldBy("Ann", inBeer, 10), soldBy("Bo", inBeer, 4)
		kt.Must(t, one.Send(soldBy("Ann", noon, 1), early)) // the first is from before the lane joined
		inGrill := assign(t, h, "1", "=Grill")
		inNone := assign(t, h, "1", "")
		kt.Must(t, one.Send(late, withRefund(early, 3), soldBy("Ann", inGrill, 20), hubtest.Queued(inGrill, 6*sale.Dollar), soldBy("Ann", inNone, 1)))
		assign(t, h, "2", " beer007 ")
		kt.Must(t, two.Send(soldBy("Ann", h.Venue.Now(), 2)))
		kt.Must(t, two.Send(soldBy("Ann", time.Now().Add(-time.Minute), 30))) // the lane's clock is slow
		h.Silence("2")

		equal(t, "the stand of the sale that came late", kt.As[books.Sale](t, h.Get("/v1/sales/"+string(late.ID))).Stand, "Beer 7")
		equal(t, "its stand among the changes", kt.As[booksapi.Changes](t, h.Get("/v1/changes")).Sales[1].Stand, "Beer 7")
		equal(t, "the stand's lanes", kt.As[server.Lanes](t, h.Get("/v1/lanes?stand=BEER7")).Lanes[0].Lane, "2")
		equal(t, "the net of two stands", kt.As[books.Report](t, h.Get("/v1/report?date=all&stand=beer+7&stand=%3Dgrill")).Net.String(), "63.00")
		var takings []string
		for _, stand := range kt.As[books.VenueTakings](t, h.Get("/v1/report/lanes?date=all")).Stands {
			takings = append(takings, stand.Stand+" "+stand.Net.String())
		}
		equal(t, "the takings", takings, []string{" 2.00", "=Grill 20.00", "Beer 7 43.00"})
		for _, path := range []string{"/v1/export.csv", "/v1/movements.csv"} {
			file := string(h.Get(path + "?stand=%3DGrill").Body)
			equal(t, "whether "+path+" has that stand alone", strings.Contains(file, ",stand\r\n") && strings.Contains(file, ",'=Grill\r\n") && !strings.Contains(file, "Beer"), true)
		}

		expectRefusal(t, h.Post("/v1/closes?stand=Beer+7", nil), http.StatusBadRequest, "covers all stands")
		closed := kt.As[books.Close](t, h.Post("/v1/closes", nil))
		equal(t, "the close", fmt.Sprint(closed.Net, closed.ByStand[1:]),
			"65.00 [{=Grill {1 20.00 0 0.00 20.00} [{Ann {1 20.00 0 0.00 20.00}}]} {Beer 7 {4 46.00 1 3.00 43.00} [{Ann {3 42.00 1 3.00 39.00}} {Bo {1 4.00 0 0.00 4.00}}]}]")
		for stand, want := range map[string]string{"beer7": "Beer 7 43.00 {0 0.00} 1 0", "%3Dgrill": "=Grill 20.00 {1 6.00} 0 0"} {
			own := kt.As[books.Close](t, h.Get(fmt.Sprintf("/v1/closes/%s?stand=%s", closed.ID, stand)))
			equal(t, "the statement", fmt.Sprintf("%s %s %v %d %d", own.Stand, own.Net, own.Pending, len(own.Unheard), len(own.ByStand)), want)
			equal(t, "its movements", kt.As[books.MovementsEnd](t, h.Get(fmt.Sprintf("/v1/movements?close=%s&stand=%s", closed.ID, stand))).Totals, own.Totals)
		}
		printed := string(h.Get("/v1/closes/" + string(closed.ID) + "/receipt?stand=beer7").Body)
		equal(t, "whether the printout has that stand alone", strings.Contains(printed, "$43.00") && !strings.Contains(printed, "Grill"), true)
	})
}

func TestAnUnknownNameIsRefusedWithTheNearestAndARenamedLaneKeepsItsSales(t *testing.T) {
	t.Parallel()
	h := hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, nil)
	old, other := h.Join("Old"), h.Join("Gate 2")
	assign(t, h, "Gate 2", "Beer 112")
	sold := soldBy("Ann", noon, 5)
	kt.Must(t, errors.Join(old.Send(sold), other.Send(soldBy("Bo", noon, 2)), old.Report(protocol.Status{Lane: "North Grill 1"})))
	kt.As[server.Lanes](t, h.Get("/v1/lanes")) // this call stores the new name

	equal(t, "the net of both lanes", kt.As[books.Report](t, h.Get("/v1/report?date=all&lane=northgrill01&lane=GATE+2")).Net.String(), "7.00")
	equal(t, "the older sale's lane", kt.As[books.Sale](t, h.Get("/v1/sales/"+string(sold.ID))).Lane, "North Grill 1")
	equal(t, "its movements under a filter", kt.As[books.MovementsEnd](t, h.Get("/v1/movements?lane=North+Grill+1&outcome=approved")).Totals.Net.String(), "5.00")
	for _, path := range []string{"sales", "report", "report/lanes", "export.csv", "movements", "movements.csv", "lanes", "closes/next"} {
		expectRefusal(t, h.Get("/v1/"+path+"?lane=Gate+2&lane=grill"), http.StatusNotFound, `nearest name is \"North Grill 1\"`)
		expectRefusal(t, h.Get("/v1/"+path+"?stand=Bear+112"), http.StatusNotFound, `nearest name is \"Beer 112\"`)
	}
	expectRefusal(t, h.Post("/v1/lanes/assign", kt.Body{"lane": "Gate 3", "stand": "A"}), http.StatusNotFound, `nearest name is \"Gate 2\"`)
	expectRefusal(t, h.Post("/v1/lanes/assign", kt.Body{"lane": "Gate 2"}), http.StatusBadRequest, "stand is missing")
	for _, bad := range []string{" ", "a\nb", strings.Repeat("x", 201)} {
		expectRefusal(t, h.Post("/v1/lanes/assign", kt.Body{"lane": "Gate 2", "stand": bad}), http.StatusBadRequest, "A stand needs a name")
	}
}

func TestALaneThatJoinsAgainWithItsJournalStaysInItsStand(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		h := hubtest.Start(t, where, nil)
		before := h.Join("1")
		known := soldBy("Ann", assign(t, h, "1", "Beer"), 5)
		kt.Must(t, before.Send(known))
		kt.As[server.Lanes](t, h.Post("/v1/lanes/revoke", kt.Body{"lane": "1"}))
		meanwhile := soldBy("Ann", h.Venue.Now(), 2)
		_ = h.Join("1").Send(meanwhile, known) // the hub recognises the journal, and answers with the earlier cursor
		equal(t, "what the stand has moved", kt.As[books.MovementsEnd](t, h.Get("/v1/movements?stand=Beer")).Totals.Net.String(), "7.00")
		equal(t, "the lane's stand", kt.As[server.Lanes](t, h.Get("/v1/lanes")).Lanes[0].Stand, "Beer")
	})
}

func TestACustomersCodeOrIDFindsTheirSalesAlsoOfAnEarlierSchema(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		h := hubtest.Start(t, where, nil)
		fan := h.Stadium.Fanatics.AddCustomer(0)
		queued, paid := hubtest.Queued(noon, sale.Dollar), soldBy("", noon, 2)
		queued.Customer, paid.Fan = sale.CustomerOf(fan), fan
		kt.Must(t, h.Join("1").Send(queued, paid, soldBy("", noon, 3)))
		found := kt.As[booksapi.Identified](t, h.Post("/v1/customers/identify", kt.Body{"code": h.Stadium.Fanatics.Code(fan)}))
		for _, query := range []string{"customer=" + found.Customer, "q=" + found.Customer, "q=" + strings.ToUpper(string(fan))} {
			equal(t, "the sales of "+query, len(kt.As[books.Page](t, h.Get("/v1/sales?"+query)).Sales), 2)
			kt.Must(t, h.Books.DB.Write(t.Context(), func(ctx context.Context, tx *sql.Tx) error {
				_, err := tx.ExecContext(ctx, `UPDATE sales SET customer = NULL, customer_alias = ''`)
				return err
			}))
		}
		refused := h.Post("/v1/customers/identify", kt.Body{"code": `{"assertion":"secret`})
		equal(t, "whether half a code is refused without being quoted", refused.Status/100 == 4 && !strings.Contains(string(refused.Body), "secret"), true)
	})
}
