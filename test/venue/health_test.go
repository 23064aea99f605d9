package venue_test

// These tests break the hub or its database, and check that every view of the hub says so.

import (
	"context"
	"database/sql"
	"net/http"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/engines"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// shop is a running hub with one built lane.
type shop struct {
	*hub
	lane     *kt.Kiosk
	fanatics *sandbox.Server
	database string
}

func openShop(t *testing.T, database string) *shop {
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	s := &shop{hub: setUp(t, fanatics, database).start(), lane: newLane(t, fanatics, "7").StartOnline(), fanatics: fanatics, database: database}
	s.lane.Join(s.invite())
	return s
}

func (s *shop) sell(amount string) books.Sale { return s.lane.Sell(amount, s.lane.Customer(50)) }

func (s *shop) awaitCaptured(total sale.Amount) {
	s.t.Helper()
	s.eventually("the hub has every sale", func() bool {
		reply := s.do(http.MethodGet, "/v1/report?date=all", nil)
		return reply.Status == http.StatusOK && kt.As[books.Report](s.t, reply).Captured == total
	})
}

// refundAtLane asks for $1 back, which only the hub can send.
func (s *shop) refundAtLane(of books.Sale) {
	s.t.Helper()
	kt.As[books.Sale](s.t, s.lane.Post("/v1/sales/"+string(of.ID)+"/refunds?wait=0s", kt.Body{"amount": "1"}))
}

func (s *shop) awaitRefunded(total sale.Amount) {
	s.t.Helper()
	s.eventually("the refunds are paid", func() bool { return s.fanatics.Ledger().Totals().Refunded == total })
}

// eventually asks less often than [kt.Eventually], since these waits last seconds.
func (h *hub) eventually(what string, condition func() bool) {
	h.t.Helper()
	kt.Eventually(h.t, what, func() bool {
		time.Sleep(100 * time.Millisecond)
		return condition()
	})
}

func (h *hub) awaitHealth(status int, code sale.ReasonCode) {
	h.t.Helper()
	h.eventually("/healthz answers "+http.StatusText(status)+" "+string(code), func() bool {
		reply := h.do(http.MethodGet, "/healthz", nil)
		return reply.Status == status && (code == "" || reply.Code() == code)
	})
}

func (h *hub) awaitMetrics(lines ...string) {
	h.t.Helper()
	h.eventually("the metrics have "+strings.Join(lines, ", "), func() bool {
		metrics := string(h.do(http.MethodGet, "/metrics", nil).Body)
		return !slices.ContainsFunc(lines, func(line string) bool { return !strings.Contains(metrics, "\nfancash_"+line+"\n") })
	})
}

// checkOnlyTrouble checks that the hub's status has one critical warning, and so blames no lane.
func (h *hub) checkOnlyTrouble(want warning.Spec) {
	h.t.Helper()
	warnings := get[server.Status](h, "/v1/status").Warnings
	critical := slices.DeleteFunc(warnings, func(w warning.Warning) bool { return w.Severity != warning.Critical })
	if len(critical) != 1 || critical[0].Code != want.Code {
		h.t.Errorf("the critical warnings are %+v; want only %s", critical, want.Code)
	}
	h.awaitMetrics(`hub_warning{code="`+string(want.Code)+`"} 1`, `hub_warning{code="lanes_silent"} 0`, "hub_sends_refunds 0")
}

func (s *shop) change(statement string) {
	s.t.Helper()
	db, err := database.Open(s.t.Context(), database.Options{URL: s.database, Dir: s.file("state")})
	kt.Must(s.t, err)
	defer db.Close()
	kt.Must(s.t, db.Write(s.t.Context(), func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, statement)
		return err
	}))
}

func TestAStandbyFailsHealthUntilThePrimaryIsBackOrItIsPromoted(t *testing.T) {
	t.Parallel()
	primary := engines.NewCluster(t)
	relay := engines.NewRelay(t, primary.NewDatabase(t))
	s := openShop(t, relay.URL)
	standby := primary.NewStandby(t)
	first := s.sell("2")
	s.awaitCaptured(2 * sale.Dollar)

	relay.PointAt(standby)
	s.awaitHealth(http.StatusServiceUnavailable, sale.ReasonHubDatabaseFailed)
	s.awaitMetrics("hub_database_up 0", `hub_warning{code="hub_database_failed"} 1`, "hub_totals_incomplete 1")
	for _, command := range []string{"status", "report", "doctor"} {
		s.refuses("promote this server", command)
	}
	s.sell("3")
	s.refundAtLane(first)
	relay.PointAt(primary)
	s.awaitCaptured(5 * sale.Dollar)
	s.awaitRefunded(sale.Dollar)
	s.awaitHealth(http.StatusOK, "")
	s.eventually("the hub has stored the refund", func() bool { return get[books.Report](s.hub, "/v1/report?date=all").Refunded == sale.Dollar })

	primary.Stop()
	relay.PointAt(standby)
	s.awaitHealth(http.StatusServiceUnavailable, sale.ReasonHubDatabaseFailed)
	s.sell("4")
	s.refundAtLane(first)
	standby.Promote(t)
	s.awaitCaptured(9 * sale.Dollar)
	s.awaitRefunded(2 * sale.Dollar)
	s.awaitHealth(http.StatusOK, "")
}

func TestRefundsGoOnAfterEveryOpenConnectionGoesSilent(t *testing.T) {
	t.Parallel()
	relay := engines.NewRelay(t, engines.Shared(t).NewDatabase(t))
	s := openShop(t, relay.URL)
	sold := s.sell("5")
	s.awaitCaptured(5 * sale.Dollar)

	relay.SilenceOpen()
	s.refundAtLane(sold)
	s.awaitRefunded(sale.Dollar) // within kt.Patience, which is the 30 s that the manual promises
	s.awaitHealth(http.StatusOK, "")

	relay.SilenceNew(true)
	relay.SilenceOpen()
	s.awaitHealth(http.StatusServiceUnavailable, sale.ReasonHubDatabaseFailed)
}

// limitFileSize lets the hub's writes fail as on a full disk.
func (h *hub) limitFileSize(bytes uint64) {
	h.t.Helper()
	kt.Must(h.t, unix.Prlimit(h.process.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: unix.RLIM_INFINITY}, nil))
}

func TestAFullDiskIsCriticalBlamesNoLaneAndMarksTheTotals(t *testing.T) {
	t.Parallel()
	s := openShop(t, "")
	s.sell("2")
	s.awaitCaptured(2 * sale.Dollar)
	s.awaitMetrics("hub_database_up 1", "hub_sends_refunds 1", "hub_totals_incomplete 0")

	s.limitFileSize(4096)
	s.sell("40")
	s.awaitHealth(http.StatusServiceUnavailable, sale.ReasonHubDatabaseFailed)
	s.change(`UPDATE members SET last_contact = 1`) // as it is after a minute without writes
	s.checkOnlyTrouble(warning.HubDatabaseFailed)
	if lane := get[server.Lanes](s.hub, "/v1/lanes").Lanes[0]; lane.Silent || lane.Trouble == server.Critical {
		t.Errorf("the lane is blamed: %+v", lane)
	}
	const caveat = "Totals may be incomplete: the hub cannot store"
	s.says(caveat, "report")
	s.says(caveat, "status")
	if takings := get[books.VenueTakings](s.hub, "/v1/report/lanes"); !strings.Contains(takings.Incomplete, caveat) {
		t.Errorf("the takings are %+v", takings)
	}
	s.refuses("Free some space", "doctor")

	s.limitFileSize(unix.RLIM_INFINITY)
	s.awaitCaptured(42 * sale.Dollar)
	s.awaitHealth(http.StatusOK, "")
}

func TestARefusedSecretIsTheHubsOwnTrouble(t *testing.T) {
	t.Parallel()
	h := setUp(t, kt.NewSandbox(t, sandbox.Options{}), "")
	kt.Must(t, os.WriteFile(h.file("client-secret"), []byte("rotated"), 0o600))
	h.start().awaitHealth(http.StatusServiceUnavailable, sale.ReasonHubCannotRefund)
	h.checkOnlyTrouble(warning.HubCredentialsRefused)
	h.says("refuses the hub's credentials", "status")
	h.refuses("refuses the hub's credentials", "doctor")
}

func TestOnlyABackupThatLacksNothingIsRestoredWithoutAWait(t *testing.T) {
	t.Parallel()
	cluster := engines.Shared(t)
	s := openShop(t, "")
	sold := s.sell("5")
	s.awaitCaptured(5 * sale.Dollar)
	s.lane.Kill()
	s.signal(syscall.SIGTERM)
	s.says("the hub is stopped", "report")
	s.says("Saved and checked", "backup", s.file("backup"))
	restoreIntoNewDatabase := func(words string, flags ...string) {
		t.Helper()
		s.signal(syscall.SIGTERM)
		kt.Must(t, os.WriteFile(s.file("database"), []byte(cluster.NewDatabase(t)), 0o600))
		s.says("Wrote", "setup", "--no-input", "--database-file", s.file("database"))
		s.says(words, append([]string{"restore", s.file("backup")}, flags...)...)
		s.start()
	}

	restoreIntoNewDatabase("will not wait")
	s.awaitHealth(http.StatusOK, "")
	s.says("Refund of 1.00", "refund", string(sold.ID), "--amount", "1")
	s.awaitRefunded(sale.Dollar)

	// The backup lacks that refund, although it still equals hub.db.
	restoreIntoNewDatabase("will wait")
	s.awaitHealth(http.StatusServiceUnavailable, sale.ReasonHubCannotRefund)
	s.checkOnlyTrouble(warning.HubRestored)
	s.says("more sales may be on their way from lane 7", "report")

	restoreIntoNewDatabase("will not wait", "--moved")
	s.awaitHealth(http.StatusOK, "")
}

func TestMonitorsMayUseAnyNameForTheHub(t *testing.T) {
	t.Parallel()
	h := setUp(t, kt.NewSandbox(t, sandbox.Options{}), "").start()
	byAddress := h.client.Transport
	for path, want := range map[string]int{"/healthz": http.StatusOK, "/metrics": http.StatusOK, "/manager": http.StatusForbidden, "/v1/status": http.StatusForbidden} {
		req := kt.NewRequest(http.MethodGet, "https://"+h.address+path, nil)
		req.Host = "hub.monitoring.example" // only the header: the connection goes to the hub's address
		resp, err := byAddress.RoundTrip(req)
		kt.Must(t, err)
		_ = resp.Body.Close()
		if resp.StatusCode != want {
			t.Errorf("%s gave %d; want %d", path, resp.StatusCode, want)
		}
	}
}
