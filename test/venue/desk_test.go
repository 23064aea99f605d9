package venue_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

var lanesFlag = flag.Int("lanes", 3, "how many lanes TestOneDeskRunsEveryLane installs")

// install takes an empty folder to a running lane, with one command.
func install(t *testing.T, fanatics *sandbox.Server, invitation, name string) *kt.Kiosk {
	t.Helper()
	k := kt.NewEmpty(t, fanatics)
	if result := k.Command("join", invitation, "--lane", name, "--listen", "127.0.0.1:0", "--state-dir", k.StateDir); result.ExitCode != 0 {
		t.Fatalf("join gave %+v", result)
	}
	kt.Must(t, os.WriteFile(filepath.Join(k.Dir, "till-token"), []byte(kt.Token), 0o600))
	return k.StartOnline()
}

// change sets keys of the hub's config, as a tech would with an editor, and restarts it.
func (h *hub) change(keysAndValues ...string) {
	h.t.Helper()
	draft, err := settings.OpenHubDraft(h.file("config.toml"))
	kt.Must(h.t, err)
	for pair := range slices.Chunk(keysAndValues, 2) {
		kt.Must(h.t, draft.Set(pair[0], pair[1]))
	}
	kt.Must(h.t, os.WriteFile(h.file("config.toml"), []byte(draft.Text()), 0o600))
	h.signal(syscall.SIGTERM)
	h.start()
}

func (h *hub) changeSecret(secret string) {
	h.t.Helper()
	kt.Must(h.t, os.WriteFile(h.file("secret"), []byte(secret), 0o600))
	h.says("client-secret", "setup", "--no-input", "--client-secret-file", h.file("secret"))
	h.change()
}

// awaitSettings waits until that many lanes on the board have their settings in a state.
func (h *hub) awaitSettings(state protocol.SettingsState, count int) {
	h.t.Helper()
	kt.Eventually(h.t, fmt.Sprintf("%d lanes have their settings %s", count, state), func() bool {
		others := func(l server.Lane) bool { return l.Settings != state }
		return len(slices.DeleteFunc(get[server.Lanes](h, "/v1/lanes").Lanes, others)) == count
	})
}

// onPage sends a request as a lane's manager's page does, in the session that a sign-in's reply began.
func onPage(k *kt.Kiosk, session kt.Reply, path string, body kt.Body) kt.Reply {
	k.T.Helper()
	req := kt.NewRequest(http.MethodPost, k.URL+"/manager/api"+path, body)
	req.Header.Del("Authorization")
	req.Header.Set("Content-Type", "application/json")
	if cookie, err := http.ParseSetCookie(session.Header.Get("Set-Cookie")); err == nil {
		req.AddCookie(cookie)
	}
	return k.Do(req)
}

func signIn(k *kt.Kiosk, name, pin string) kt.Reply {
	k.T.Helper()
	return onPage(k, kt.Reply{}, "/session", kt.Body{"name": name, "pin": pin})
}

func sellOnline(k *kt.Kiosk, amount string) sale.ID {
	k.T.Helper()
	sold := k.Sell(amount, k.Customer(100))
	if sold.Outcome != sale.Approved {
		k.T.Fatalf("the sale is %s: %+v", sold.Outcome, sold.Reason)
	}
	return k.Settled(sold.ID).ID
}

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	kt.Must(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

func TestOneDeskRunsEveryLane(t *testing.T) {
	const newSecret, managersPIN = "the-rotated-secret", "24680"
	fanatics, count := kt.NewSandbox(t, sandbox.Options{}), *lanesFlag
	h := setUp(t, fanatics, "").start()
	kt.Must(t, os.WriteFile(h.file("pin"), []byte(managersPIN), 0o600))
	h.says("Added", "staff", "add", "Manager 1", "--pin-file", h.file("pin"))
	h.change("sale.hold_wait", "20s") // so that a busy machine does not turn an online sale into an offline one
	step := func(what string, do func()) {
		began := time.Now()
		do()
		t.Logf("%s: %v", what, time.Since(began).Round(100*time.Millisecond))
	}

	var lanes []*kt.Kiosk
	sellEverywhere := func() {
		for _, k := range lanes {
			sellOnline(k, "2.50")
		}
	}
	step(fmt.Sprint("install ", count, " lanes"), func() {
		line := regexp.MustCompile(`fancash1\S+`).FindString(h.says("fancash1", "invite", "--uses", strconv.Itoa(count), "--stand", "North"))
		for i := range count {
			lanes = append(lanes, install(t, fanatics, line, strconv.Itoa(i+1)))
		}
		if extra := kt.NewEmpty(t, fanatics); extra.Command("join", line, "--lane", "extra", "--state-dir", extra.StateDir).ExitCode == 0 {
			t.Error("one lane too many has joined")
		}
	})
	h.says("South", "assign", "1", "--stand", "South")
	sellEverywhere()
	h.awaitSettings(protocol.SettingsCurrent, count)
	off := lanes[count-1]
	session := signIn(lanes[0], "Manager 1", managersPIN)
	othersSale := "/sales/" + string(sellOnline(off, "10")) + "/refunds"
	off.Stop()
	if reply := onPage(lanes[0], session, othersSale, kt.Body{"amount": "1"}); reply.Status/100 != 2 {
		t.Fatalf("the hub's manager cannot refund at a lane: %s", reply.Body)
	}
	lanes = lanes[:count-1]
	everyLane := func(what string, holds func(*kt.Kiosk) bool) {
		for _, k := range lanes {
			kt.Eventually(t, what, func() bool { return holds(k) })
		}
	}
	hasNewName := func(k *kt.Kiosk) bool { return k.Status().Site.Name == "Renamed Park" }

	step("change a setting", func() {
		h.change("site.name", "Renamed Park", "sale.cancel_window", "5m")
		everyLane("the lane has the new name", hasNewName)
	})
	step("rotate the secret", func() {
		fanatics.RotateSecret(newSecret)
		h.changeSecret(newSecret)
		everyLane("the lane has the new secret", func(k *kt.Kiosk) bool { return settings.ReadFollowed(k.StateDir).ClientSecret == newSecret })
	})
	sellEverywhere()
	step("remove a manager", func() {
		h.says("Removed", "staff", "remove", "Manager 1")
		everyLane("the lane has lost the manager", func(k *kt.Kiosk) bool { return !strings.Contains(k.Command("staff").Stdout, "Manager 1") })
	})
	if reply := onPage(lanes[0], session, othersSale, kt.Body{"amount": "1"}); reply.Status != http.StatusUnauthorized {
		t.Errorf("a removed manager's refund gets %d", reply.Status)
	}
	h.awaitSettings(protocol.SettingsBehind, 1)
	step("a lane that was off catches up", func() {
		lanes = append(lanes, off.Start())
		h.awaitSettings(protocol.SettingsCurrent, count)
	})
	if !hasNewName(off) || signIn(off, "Manager 1", managersPIN).Status == http.StatusOK {
		t.Error("the lane that was off has not caught up")
	}

	moved := freeAddress(t)
	step("announce a new address", func() {
		h.change("addresses", h.address+","+moved)
		h.awaitSettings(protocol.SettingsCurrent, count)
	})
	step("move the hub", func() {
		h.address = moved
		h.change("listen", moved, "addresses", moved)
		everyLane("the lane has found the hub", func(k *kt.Kiosk) bool {
			hub := k.Status().Hub
			return hub.Address == moved && hub.State == hubclient.Up
		})
	})
	sellEverywhere()

	ledger := fanatics.Ledger().Totals()
	kt.Eventually(t, "the hub has every capture", func() bool { return get[books.Close](h, "/v1/closes/next").Captured == ledger.Captured })
	var closed struct {
		ByStand []struct {
			Stand              string
			Captured, Refunded sale.Amount
		} `json:"by_stand"`
	}
	kt.Must(t, json.Unmarshal(h.do(http.MethodPost, "/v1/closes", kt.Body{}).Body, &closed))
	const south = 750 * sale.Cent // lane 1's three sales
	if got, want := fmt.Sprint(closed.ByStand), fmt.Sprintf("[{North %s %s} {South %s 0.00}]", ledger.Captured-south, ledger.Refunded, south); got != want {
		t.Errorf("the stands have %s, and the ledger %s", got, want)
	}
	for _, k := range lanes {
		info, err := os.Stat(filepath.Join(k.StateDir, settings.FollowedFile))
		kt.Must(t, err)
		if shown := k.Log() + k.Command("status", "--json").Stdout + h.log(); strings.Contains(shown, newSecret) || info.Mode().Perm() != 0o600 {
			t.Errorf("the secret is shown, or is stored with the mode %v", info.Mode())
		}
	}
}
