package venue_test

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"database/sql"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/kiosk/laneparts"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/inmemory"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

const (
	dollar     = sale.Dollar
	hubAddress = "hub.invalid:8443"
	unplugged  = inmemory.Unplugged
)

var (
	kind  = sandbox.Options{}
	harsh = sandbox.Options{Harsh: true} // it pays a repeated refund
	park  = protocol.Setup{Site: "park", ClientID: sandbox.ClientID}
	caps  = protocol.Caps{
		Caps:     offline.Caps{Enabled: true, MaxSale: 25 * dollar, MaxCustomer: 50 * dollar, MaxTotal: 200 * dollar, MaxDuration: time.Hour},
		MaxVenue: 100 * dollar, MaxAlone: 30 * dollar,
	}
)

// rig is real hubs and lanes with a sandbox, on a simulated clock and network.
type rig struct {
	t       *testing.T
	sandbox *sandbox.Sandbox
	where   database.Options
	root    string
	hub     *hub // the one that lanes reach
	hubs    []*hub
	lanes   []*lane

	elsewhere []sale.Sale // made at another venue, with the same sandbox

	mu sync.Mutex // guards hub
}

// scenario is [shortScenario], but left out under -short: SQLite is slow under the race detector.
func scenario(t *testing.T, behaviour sandbox.Options, test func(r *rig)) {
	t.Helper()
	if testing.Short() {
		t.Skip("left out under -short")
	}
	shortScenario(t, behaviour, test)
}

// shortScenario runs a test on both engines, heals the network, and checks the invariants.
func shortScenario(t *testing.T, behaviour sandbox.Options, test func(r *rig)) {
	t.Helper()
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		root := inmemory.Dir(t)
		synctest.Test(t, func(t *testing.T) {
			r := &rig{t: t, sandbox: sandbox.New(behaviour), where: where, root: root}
			defer func() {
				for _, l := range r.lanes {
					l.stop()
				}
				for _, h := range r.hubs {
					h.stop()
				}
			}()
			r.startHub()
			test(r)
			r.heal()
			r.audit()
		})
	})
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (r *rig) with(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

// toHub leaves TLS out, and shows the hub the lane's key as the handshake would.
func (l *lane) toHub(identity tls.Certificate, _ protocol.KeyHash) http.RoundTripper {
	return roundTripper(func(req *http.Request) (*http.Response, error) {
		var h *hub
		l.r.with(func() { h = l.r.hub })
		if h == nil {
			return nil, syscall.ECONNREFUSED
		}
		return l.lan.Carry(req, func(sandbox.Fault) *http.Response {
			arrived, reply := req.Clone(req.Context()), httptest.NewRecorder()
			inmemory.ShowKey(arrived, identity)
			h.handler.ServeHTTP(reply, arrived)
			return reply.Result()
		})
	})
}

func gatewayOptions(dir string, internet *inmemory.Fanatics) fanatics.Options {
	options := inmemory.ClientOptions(internet)
	options.KeyFile = filepath.Join(dir, "keys")
	return options
}

type hub struct {
	*server.Parts
	handler  http.Handler
	internet *inmemory.Fanatics
	stop     func()
}

// startHub starts a process, and has the lanes use it.
func (r *rig) startHub() { r.startHubFor(park) }

func (r *rig) startHubFor(setup protocol.Setup) {
	h := &hub{internet: &inmemory.Fanatics{Sandbox: r.sandbox}}
	h.Parts = must(server.OpenParts(r.t.Context(), r.where, gatewayOptions(r.where.Dir, h.internet), venue.Options{Caps: caps, Setup: setup}))
	h.handler = h.Handler()
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- h.Run(ctx) }()
	h.stop = sync.OnceFunc(func() {
		r.with(func() {
			if r.hub == h {
				r.hub = nil
			}
		})
		cancel()
		r.must(errors.Join(<-stopped, h.Close()))
	})
	r.with(func() { r.hub, r.hubs = h, append(r.hubs, h) })
}

func (h *hub) exec(statements ...string) error { return exec(h.DB, statements...) }

func exec(db *database.DB, statements ...string) error {
	return db.Write(context.Background(), func(ctx context.Context, tx *sql.Tx) (err error) {
		for _, statement := range statements {
			if err == nil {
				_, err = tx.ExecContext(ctx, statement)
			}
		}
		return err
	})
}

var tables = []string{"venue", "invitations", "invitation_uses", "members", "branches", "sales", "records", "versions", "movements", "risks", "balances", "wallets", "commits"}

// backUp copies the hub's tables. The returned function stops the hub and puts the copies back.
func (r *rig) backUp() (restore func(marked bool)) {
	for _, table := range tables {
		r.must(r.hub.exec("CREATE TABLE old_" + table + " AS SELECT * FROM " + table))
	}
	return func(marked bool) {
		r.hub.stop()
		db := must(database.Open(r.t.Context(), r.where))
		for _, table := range tables {
			r.must(exec(db, "DELETE FROM "+table, "INSERT INTO "+table+" SELECT * FROM old_"+table))
		}
		if marked {
			r.must(exec(db, "UPDATE venue SET backup = 1"))
		}
		r.must(db.Close())
	}
}

type lane struct {
	*redeem.Kiosk
	r         *rig
	name, dir string
	journal   *journal.Store
	hubClient *hubclient.Client
	internet  *inmemory.Fanatics
	lan       inmemory.Network
	setup     protocol.Setup
	machine   string
	noSecret  bool
	running   bool
	orderly   bool // stop tells the hub
	stop      func()
}

// newLane starts a lane that has joined no hub.
func (r *rig) newLane(name string) *lane {
	l := &lane{r: r, name: name, setup: park, machine: rand.Text(), dir: must(os.MkdirTemp(r.root, "")), internet: &inmemory.Fanatics{Sandbox: r.sandbox}}
	r.lanes = append(r.lanes, l)
	l.start()
	return l
}

func (r *rig) invite() string { return must(r.hub.Invite(r.t.Context(), hubAddress, time.Hour)) }

func (l *lane) join(line string) error {
	_, err := l.hubClient.Join(l.r.t.Context(), line)
	time.Sleep(time.Second)
	return err
}

func (r *rig) lane(name string) *lane {
	l := r.newLane(name)
	r.must(l.join(r.invite()))
	return l
}

func (l *lane) start() {
	l.lan.SetLatency(2 * time.Millisecond)
	place := journal.Place{Site: l.setup.Site, Lane: l.name, Machine: journal.NamedMachine(l.machine)}
	l.journal = must(journal.Open(l.dir, journal.Options{Place: place, Joined: settings.HasJoined(l.dir)}))
	gateway := gatewayOptions(l.dir, l.internet)
	gateway.TestTransactions = l.setup.TestTransactions
	if l.noSecret {
		gateway.ClientSecret = ""
	}
	ownCaps := offline.Caps{Enabled: true, MaxSale: 5 * dollar, MaxCustomer: 5 * dollar, MaxTotal: 5 * dollar, MaxDuration: time.Hour}
	report := func() protocol.Status { return protocol.Status{Version: "test", Queued: l.Status().Queued} }
	parts := must(laneparts.New(laneparts.Options{
		Journal:  l.journal,
		Kiosk:    redeem.Options{Site: l.setup.Site, Lane: l.name, Offline: ownCaps},
		Fanatics: gateway,
		Hub:      &hubclient.Options{Dir: l.dir, Lane: l.name, Setup: l.setup, Machine: place.Machine, Journal: l.journal, Transport: l.toHub, Report: report},
	}))
	l.Kiosk, l.hubClient = parts.Kiosk, parts.Hub
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { l.r.must(parts.Run(ctx)) })
	l.running, l.stop = true, sync.OnceFunc(func() {
		cancel()
		running.Wait()
		if l.orderly {
			l.hubClient.ReportShutdown(ctx)
		}
		l.running = false
		l.r.must(l.journal.Close())
	})
	time.Sleep(time.Second) // for the first probe
}

// restart stops the lane, lets change edit its settings, and starts it.
func (l *lane) restart(change func()) {
	l.stop()
	change()
	l.start()
}

// image copies the lane's whole disk to a machine that is switched off.
func (l *lane) image() *lane {
	l.stop()
	twin := &lane{r: l.r, name: l.name, setup: l.setup, machine: l.machine, dir: must(os.MkdirTemp(l.r.root, "")), internet: &inmemory.Fanatics{Sandbox: l.r.sandbox}, stop: func() {}}
	l.r.must(os.CopyFS(twin.dir, os.DirFS(l.dir)))
	l.r.lanes = append(l.r.lanes, twin)
	l.start()
	return twin
}

// goOffline returns once the lanes' probes have noticed.
func goOffline(lanes ...*lane) {
	for _, l := range lanes {
		l.internet.Set(unplugged)
	}
	time.Sleep(11 * time.Second)
}

func (r *rig) code(balance sale.Amount) string { return r.sandbox.Code(r.sandbox.AddCustomer(balance)) }

// sell returns the sale once it has its outcome.
func (l *lane) sell(amount sale.Amount, code string) sale.Sale {
	s := must(l.Sell(sale.Request{Key: rand.Text(), Amount: amount, AllowPartial: true, Code: sale.Secret(code)}))
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	return must(l.Await(ctx, s.ID, func(s *sale.Sale) bool { return s.Outcome != sale.Waiting }))
}

// sold makes a sale to a new customer, and gives it two seconds to reach the hub.
func (l *lane) sold(amount sale.Amount) sale.ID {
	s := l.sell(amount, l.r.code(100*dollar))
	equal(l.r, "what was approved", s.Approved, amount)
	time.Sleep(2 * time.Second)
	return s.ID
}

func (l *lane) refund(id sale.ID, key string, amount sale.Amount) (sale.Sale, error) {
	return l.hubClient.Refund(l.r.t.Context(), id, sale.RefundRequest{Key: key, Amount: amount, By: "manager"})
}

func (r *rig) atHub(id sale.ID) *sale.Sale { return new(must(r.hub.Sale(r.t.Context(), id))) }

func (r *rig) status() venue.Status { return must(r.hub.Status(r.t.Context())) }

func (r *rig) retire(name string) venue.Retirement {
	return must(r.hub.Retire(r.t.Context(), name, "manager", true))
}

func (r *rig) heal() {
	for _, l := range r.lanes {
		l.internet.Set(sandbox.NoFault)
		l.lan.Set(sandbox.NoFault)
	}
	r.hub.internet.Set(sandbox.NoFault)
	time.Sleep(45 * time.Second)
}

// audit checks the hub's books against the ledger, and the lanes' against the hub's.
func (r *rig) audit() {
	r.t.Helper()
	ctx := r.t.Context()
	sales := map[sale.ID]sale.Sale{}
	var moved sale.Amount
	for _, id := range must(database.Column[sale.ID](ctx, r.hub.DB, `SELECT id FROM sales WHERE lane <> ''`)) {
		sales[id] = *r.atHub(id)
	}
	for _, id := range must(database.Column[sale.ID](ctx, r.hub.DB, `SELECT id FROM sales WHERE booked = 1`)) {
		moved += r.atHub(id).Captured() - r.atHub(id).Refunded()
	}
	for _, l := range slices.DeleteFunc(slices.Clone(r.lanes), func(l *lane) bool { return !l.running }) {
		heard := l.hubClient.Joined() && l.hubClient.Status().State == hubclient.Up
		for own, err := range l.journal.Sales(ctx, daybook.Query{}) {
			r.must(err)
			hubs := sales[own.ID]
			if !heard {
				sales[own.ID] = own
			} else if merge.ProgressOf(&own) != merge.ProgressOf(&hubs) || own.Refunded() != hubs.Refunded() || !slices.Equal(own.Concerns(), hubs.Concerns()) {
				r.t.Errorf("lane %s has\n%+v\nand the hub\n%+v", l.name, own, hubs)
			}
		}
	}
	all := slices.Clone(r.elsewhere)
	ledger := r.sandbox.Ledger()
	for _, s := range sales {
		if len(s.Resolved) == 0 {
			all = append(all, s)
			continue
		}
		// The audit knows no resolutions; those tests check the ledger themselves.
		ledger = slices.DeleteFunc(ledger, func(h sandbox.Hold) bool {
			return slices.ContainsFunc(s.Holds, func(own sale.Hold) bool { return own.Auth.Reference == h.Reference })
		})
	}
	r.must(ledger.Audit(all))
	equal(r, "what the movements add up to", must(database.Column[sale.Amount](ctx, r.hub.DB,
		`SELECT CAST(COALESCE(SUM(CASE WHEN kind = 'refund' THEN -amount ELSE amount END), 0) AS BIGINT) FROM movements`))[0], moved)
	equal(r, "what is still reserved", r.status().Exposure.Reserved, 0)
}

func (r *rig) expectLedger(captured, refunded sale.Amount) {
	r.t.Helper()
	if totals := r.sandbox.Ledger().Totals(); totals.Captured != captured || totals.Refunded != refunded {
		r.t.Fatalf("the ledger has %+v; want %s captured and %s refunded", totals, captured, refunded)
	}
}

func (r *rig) expectRefusal(err error, code sale.ReasonCode, words string) {
	r.t.Helper()
	if reason, _ := errors.AsType[sale.Reason](err); reason.Code != code || !strings.Contains(reason.Message, words) {
		r.t.Fatalf("got %q: %v; want %s with %q", reason.Code, err, code, words)
	}
}

func (r *rig) expectDecline(s sale.Sale, code sale.ReasonCode) {
	r.t.Helper()
	if s.Outcome != sale.Declined || s.Reason.Code != code {
		r.t.Fatalf("the sale is %s for %s, reason %+v; want it declined with %s", s.Outcome, s.Approved, s.Reason, code)
	}
}

func (r *rig) expectConcerns(id sale.ID, want ...sale.ConcernKind) {
	r.t.Helper()
	var kinds []sale.ConcernKind
	s := r.atHub(id)
	for _, concern := range s.Concerns() {
		kinds = append(kinds, concern.Kind)
	}
	if !slices.Equal(kinds, want) {
		r.t.Fatalf("the sale's concerns are %v; want %v\n%v", kinds, want, s.History)
	}
}

func equal[T comparable](r *rig, what string, got, want T) {
	r.t.Helper()
	if got != want {
		r.t.Fatalf("%s is %v; want %v", what, got, want)
	}
}

func errOf[T any](_ T, err error) error { return err }
