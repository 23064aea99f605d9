package server_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestTotalsNameTheLanesWhoseSalesTheyMayLack(t *testing.T) {
	t.Parallel()
	h := hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, inUTC)
	h.Join("fine")
	h.Join("quiet")
	busy := h.Join("busy")
	caveatOf := func(query string) string {
		t.Helper()
		caveat := kt.As[books.Report](t, h.Get("/v1/report?"+query)).Incomplete
		equal(t, "the takings' caveat", kt.As[books.VenueTakings](t, h.Get("/v1/report/lanes?"+query)).Incomplete, caveat)
		return caveat
	}
	equal(t, "the caveat while all is well", caveatOf("date=all"), "")

	h.Silence("quiet")
	const silent = "Totals may be incomplete: the hub does not hear from lane quiet."
	equal(t, "the caveat with a silent lane", caveatOf("date=all"), silent)
	equal(t, "the status's caveat", kt.As[server.Status](t, h.Get("/v1/status")).Venue.Incomplete, silent)
	equal(t, "the caveat for another lane", caveatOf("date=all&lane=fine"), "")
	lastWeek := "date=" + time.Now().AddDate(0, 0, -7).Format(time.DateOnly)
	equal(t, "the caveat for a day before the silence", caveatOf(lastWeek), "")

	kt.Must(t, busy.Report(protocol.Status{Behind: true}))
	equal(t, "the caveat with a backlog", caveatOf(lastWeek), "Totals may be incomplete: more sales may be on their way from lane busy.")
}

func TestAnInternetOutageShowsInHealthWithoutFailingIt(t *testing.T) {
	t.Parallel()
	h := hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, nil)
	h.Stadium.SetInternet(false)
	kt.Eventually(t, "/healthz lists the outage", func() bool {
		reply := h.Get("/healthz")
		equal(t, "the status of /healthz", reply.Status, http.StatusOK)
		return strings.Contains(string(reply.Body), "link_down")
	})
}
