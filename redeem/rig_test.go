package redeem_test

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/kiosk/laneparts"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
	"fancash-kiosk/store"
)

const (
	dollar    = redeem.Dollar
	roundTrip = inmemory.RoundTrip
	unplugged = inmemory.Unplugged
)

var (
	kind  = sandbox.Options{}
	harsh = sandbox.Options{Harsh: true}
)

// rig is a real kiosk, client and journal with a sandbox, on a simulated clock.
type rig struct {
	*redeem.Kiosk
	*inmemory.Network
	t       *testing.T
	sandbox *sandbox.Sandbox
	dir     string
	opts    redeem.Options
	client  fanatics.Options
	journal *store.Store
	stop    func()

	mu          sync.Mutex // guards the fields below
	clockOffset time.Duration
	failWrite   func(sale redeem.Sale) error
}

// scenario runs a test, and then checks the journal against the ledger.
func scenario(t *testing.T, behaviour sandbox.Options, test func(r *rig)) {
	t.Helper()
	t.Parallel()
	dir := inmemory.Dir(t)
	synctest.Test(t, func(t *testing.T) {
		internet := &inmemory.Fanatics{Sandbox: sandbox.New(behaviour)}
		r := &rig{Network: &internet.Network, t: t, sandbox: internet.Sandbox, dir: dir, client: inmemory.ClientOptions(internet)}
		r.client.KeyFile = filepath.Join(dir, "keys")
		r.opts = redeem.Options{WallClock: r.wallClock, Offline: redeem.OfflinePolicy{
			Enabled: true, MaxSale: 25 * dollar, MaxCustomer: 50 * dollar, MaxTotal: 100 * dollar, MaxDuration: time.Hour,
		}}
		r.start()
		defer func() { r.stop() }()
		test(r)
		r.Set(sandbox.NoFault)
		time.Sleep(3 * time.Minute)
		// The audit knows no resolutions and no pruning; those tests check the ledger themselves.
		sales := r.sales()
		if r.opts.Retention == 0 && !slices.ContainsFunc(sales, func(s redeem.Sale) bool { return len(s.Resolved) > 0 }) {
			r.must(r.sandbox.Ledger().Audit(sales))
		}
	})
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) start() {
	var err error
	r.journal, err = store.Open(r.dir)
	r.must(err)
	lane, err := laneparts.New(laneparts.Options{Journal: failingJournal{r.journal, r}, Kiosk: r.opts, Fanatics: r.client})
	r.must(err)
	r.Kiosk = lane.Kiosk
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- lane.Run(ctx) }()
	r.stop = sync.OnceFunc(func() {
		cancel()
		if err := errors.Join(<-stopped, r.journal.Close()); err != nil && !errors.Is(err, redeem.ErrJournalUncertain) {
			r.t.Error(err)
		}
	})
	time.Sleep(time.Second) // for the first probe
}

func (r *rig) restart() {
	r.stop()
	r.start()
}

func (r *rig) with(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

func (r *rig) wallClock() (now time.Time) {
	r.with(func() { now = time.Now().Add(r.clockOffset) })
	return now
}

type failingJournal struct {
	*store.Store
	r *rig
}

func (j failingJournal) failure(sale redeem.Sale) (err error) {
	j.r.with(func() {
		if j.r.failWrite != nil {
			err = j.r.failWrite(sale)
		}
	})
	return err
}

func (j failingJournal) Add(sale *redeem.Sale) error {
	if err := j.failure(*sale); err != nil {
		return err
	}
	return j.Store.Add(sale)
}

func (j failingJournal) Put(sale redeem.Sale) error {
	if err := j.failure(sale); err != nil {
		return err
	}
	return j.Store.Put(sale)
}

// answerWith makes a gateway answer the named calls, or all if none is named, until the returned function is called.
func (r *rig) answerWith(status int, body string, calls ...string) (end func()) {
	r.Insert(func(call string, _ *http.Request) *http.Response {
		if len(calls) > 0 && !slices.Contains(calls, call) {
			return nil
		}
		return response(status, body)
	})
	return func() { r.Insert(nil) }
}

func response(status int, body string) *http.Response {
	return &http.Response{StatusCode: status, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(body))}
}

// goOffline returns once the probe has noticed.
func (r *rig) goOffline() {
	r.Set(unplugged)
	time.Sleep(11 * time.Second)
}

// goOnline returns once the queue has had time to drain.
func (r *rig) goOnline() {
	r.Set(sandbox.NoFault)
	time.Sleep(30 * time.Second)
}

func (r *rig) customer(balance redeem.Amount) (redeem.FanID, string) {
	fan := r.sandbox.AddCustomer(balance)
	return fan, r.sandbox.Code(fan)
}

func (r *rig) code(balance redeem.Amount) string {
	_, code := r.customer(balance)
	return code
}

func request(amount redeem.Amount, code string) redeem.Request {
	return redeem.Request{Key: rand.Text(), Amount: amount, AllowPartial: true, Code: redeem.Secret(code)}
}

// enter starts a sale.
func (r *rig) enter(req redeem.Request) redeem.Sale {
	r.t.Helper()
	sale, err := r.Sell(req)
	r.must(err)
	return sale
}

func (r *rig) await(sale redeem.Sale, done func(*redeem.Sale) bool) redeem.Sale {
	r.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	sale, err := r.Await(ctx, sale.ID, done)
	r.must(err)
	return sale
}

func (r *rig) outcome(sale redeem.Sale) redeem.Sale {
	return r.await(sale, func(s *redeem.Sale) bool { return s.Outcome != redeem.Waiting })
}

func (r *rig) settled(sale redeem.Sale) redeem.Sale { return r.await(sale, isAtRest) }

// isAtRest reports a sale that is settled, or only still tried in review.
func isAtRest(s *redeem.Sale) bool {
	return s.Outcome != redeem.Waiting && s.Settlement() != redeem.SettlementPending
}

// sell returns the sale once it has its outcome.
func (r *rig) sell(amount redeem.Amount, code string) redeem.Sale {
	return r.outcome(r.enter(request(amount, code)))
}

func (r *rig) sales() (sales []redeem.Sale) {
	for sale, err := range r.journal.Sales(store.Query{}) {
		r.must(err)
		sales = append(sales, sale)
	}
	return sales
}

// expect waits for a sale to settle, and checks all that a manager would see of it.
func (r *rig) expect(sale redeem.Sale, outcome redeem.Outcome, settlement redeem.Settlement, concerns ...redeem.ConcernKind) redeem.Sale {
	r.t.Helper()
	sale = r.settled(sale)
	var kinds []redeem.ConcernKind
	for _, concern := range sale.Concerns() {
		kinds = append(kinds, concern.Kind)
	}
	if sale.Outcome != outcome || sale.Settlement() != settlement || !slices.Equal(kinds, concerns) {
		r.t.Fatalf("the sale is %s, %s, %v; want %s, %s, %v\n%v", sale.Outcome, sale.Settlement(), kinds, outcome, settlement, concerns, sale.History)
	}
	return sale
}

func (r *rig) expectDecline(sale redeem.Sale, code redeem.ReasonCode) {
	r.t.Helper()
	sale = r.outcome(sale)
	if sale.Outcome != redeem.Declined || sale.Reason.Code != code || sale.Reason.Message == "" || sale.Approved != 0 {
		r.t.Fatalf("the sale is %s for %s, reason %+v; want it declined with %s", sale.Outcome, sale.Approved, sale.Reason, code)
	}
}

func (r *rig) expectRefusal(err error, code redeem.ReasonCode) {
	r.t.Helper()
	if reason, _ := errors.AsType[redeem.Reason](err); reason.Code != code || reason.Message == "" {
		r.t.Fatalf("got %q: %v; want %s", reason.Code, err, code)
	}
}

// expectPaid checks what customers have paid in all, less refunds.
func (r *rig) expectPaid(amount redeem.Amount) {
	r.t.Helper()
	if totals := r.sandbox.Ledger().Totals(); totals.Captured-totals.Refunded != amount {
		r.t.Fatalf("the ledger has %+v; want %s paid", totals, amount)
	}
}

func equal[T comparable](r *rig, what string, got, want T) {
	r.t.Helper()
	if got != want {
		r.t.Fatalf("%s is %v; want %v", what, got, want)
	}
}

func errOf[T any](_ T, err error) error { return err }
