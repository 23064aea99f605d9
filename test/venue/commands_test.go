package venue_test

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestFromSetupThroughADeadLaneToARestore(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{Harsh: true})
	h := setUp(t, fanatics, "")
	h.says("there is none yet", "doctor")
	h.refuses("systemctl start fancash-hub", "invite")
	h.refuses("has not run yet", "status")
	h.start().refuses("a hub is running", "run")

	h.says("Added Manager 2", "staff", "add", "Manager 2", "--pin-file", h.file("pin"))
	signedIn := h.do(http.MethodPost, "/manager/api/session", kt.Body{"name": "manager 2", "pin": kt.PIN})
	if cookie := signedIn.Header.Get("Set-Cookie"); !strings.Contains(cookie, "Secure") {
		t.Fatalf("signing in over TLS gave %s, and the cookie %q", signedIn.Body, cookie)
	}
	k := newLane(t, fanatics, "12").StartOnline()
	lines := strings.Fields(h.says("fancash-kiosk join", "invite"))
	k.Join(lines[len(lines)-1])
	paid := k.Sell("12.50", k.Customer(50))
	kt.Eventually(t, "the manager sees the sale", func() bool { return get[books.Report](h, "/manager/api/report?date=all").Captured == paid.Approved })
	h.says("Refund of 2.00: paid", "refund", string(paid.ID), "--amount", "2")
	h.says("Saved and checked", "backup", h.file("backup"))

	h.refuses("--no-stand", "assign", "12")
	h.says("in the stand Beer, West", "assign", "012", "--stand", "Beer, West")
	fanatics.SetOutage(sandbox.LoseRequest)
	k.AwaitLink(redeem.LinkDown)
	queued := k.Sell("8", k.Customer(50))
	kt.Eventually(t, "the hub has the queue", func() bool { return get[server.Status](h, "/v1/status").Queue.Queued == 1 })
	k.Kill()
	h.says("$8.00 of $5000.00", "status")
	h.says("12, active", "status", "--lane", "12")
	h.says("12    active", "lanes")
	h.refuses("No lane named", "retire", "13")
	fanatics.SetOutage(sandbox.NoFault)
	if out := h.says("Nothing was changed", "retire", "12"); !strings.Contains(out, string(queued.ID)) {
		t.Fatalf("retire does not list the queued sale:\n%s", out)
	}
	h.says("is retired", "retire", "12", "--yes")
	kt.Eventually(t, "the hub collects", func() bool { return get[books.Sale](h, "/v1/sales/"+string(queued.ID)).Captured == queued.Approved })
	h.says("taken over", "lanes")
	h.says("net 18.50", "movements", "--lane", "12")
	h.refuses(`The nearest name is "12"`, "log", "--lane", "13")
	h.says("net 8.00", "movements", "--stand", "beer, west")
	h.says("8.00        0.00  Beer, West", "report", "--by-stand")
	h.says(string(queued.ID), "log", "--find", fanatics.Code(get[books.Sale](h, "/v1/sales/"+string(queued.ID)).FanID))
	h.says("Stand Beer, West", "close", "--preview", "--stand", "Beer, West")
	h.refuses("covers all stands", "close", "--stand", "Beer, West")
	h.says("18.50", "close")
	h.says("go with the database", "doctor")

	k.StartOnline()
	k.Settled(queued.ID)
	h.refuses("a hub is running", "restore", h.file("backup"))
	h.signal(syscall.SIGTERM)
	h.says("18.50", "report", "--date", "all")
	h.refuses("overwrites nothing", "restore", h.file("backup"))
	kt.Must(t, os.Remove(h.file("state/hub.db")))
	h.says("Sales: 1", "restore", h.file("backup"))
	h.start()
	kt.Eventually(t, "the lane has sent the rest", func() bool {
		return get[books.Report](h, "/v1/report?date=all").Net == 1850*redeem.Cent && !get[server.Status](h, "/v1/status").Venue.Restored
	})
	if totals := fanatics.Ledger().Totals(); totals.Captured-totals.Refunded != 1850*redeem.Cent {
		t.Errorf("the ledger has %+v", totals)
	}
	h.says("shut out", "revoke", "12")
	h.says("fancash-hub refund S1042", "refund", "--help")
}

func TestALaneUpgradedFromFormat1JoinsAndItsHistoryArrives(t *testing.T) {
	t.Parallel()
	const fixtureSite = "store-12"
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h, k := setUp(t, fanatics, "").start(), newLane(t, fanatics, "3").Set("site.id", fixtureSite)
	h.change("site.id", fixtureSite)
	kt.Must(t, os.Mkdir(k.StateDir, 0o700))
	const fixture = "../e2e/testdata/format-1/"
	for _, name := range []string{"journal.db", "journal.key", "journal.mark"} {
		kt.Must(t, os.WriteFile(filepath.Join(k.StateDir, name), kt.Unzipped(t, fixture+name+".gz"), 0o600))
	}
	var logged books.Page
	kt.Must(t, json.Unmarshal(kt.Unzipped(t, fixture+"log.json.gz"), &logged))
	fanatics.SetOutage(sandbox.LoseRequest) // this sandbox knows none of its queued customers
	k.Join(h.invite())
	k.Start()

	var arrived books.Page
	kt.Eventually(t, "every sale has arrived", func() bool {
		arrived = get[books.Page](h, "/v1/sales?limit=1000")
		return len(arrived.Sales) == len(logged.Sales)
	})
	for _, old := range logged.Sales {
		now := get[books.Sale](h, "/v1/sales/"+string(old.ID))
		if now.Approved != old.Approved || now.Captured != old.Captured || now.Refunded != old.Refunded || !now.CreatedAt.Equal(old.CreatedAt) {
			t.Errorf("the old release logged\n%+v\nand the hub has\n%+v", old, now)
		}
	}
	atHub, atLane := get[books.MovementsEnd](h, "/v1/movements").Totals, kt.As[books.MovementsEnd](t, k.Get("/v1/movements")).Totals
	if atHub != atLane || atHub.Captures == 0 || atHub.Refunds == 0 {
		t.Errorf("the hub's movements are %+v, and the lane's %+v", atHub, atLane)
	}
}

func TestTheHubNeedsNoCgo(t *testing.T) {
	t.Parallel()
	out, err := exec.Command("go", "list", "-deps", "-f", "{{if and .CgoFiles (not .Standard)}}{{.ImportPath}}{{end}}", "fancash-kiosk/cmd/fancash-hub").Output()
	if err != nil || len(out) > 0 {
		t.Fatalf("%v; these use cgo:\n%s", err, out)
	}
}
