package simulation

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

const (
	salesPerLane = 50
	// salesPerJoinedLane is lower, so that a short run at a venue meets every disaster.
	salesPerJoinedLane = 36
	// drainTime is how long the faults stay away at the end, for the queue to drain.
	drainTime = 5 * time.Minute
	// longestDrain leaves time for refunds as well, which pause for up to five minutes.
	longestDrain = 12 * time.Minute
)

// world is one run: a Fanatics, a few customers, and two lanes that share them.
// Odd seeds get the kind Fanatics and even seeds the harsh one.
type world struct {
	seed       uint64
	harsh      bool
	checkKeys  bool
	caps       redeem.OfflinePolicy
	transcript *strings.Builder // nil unless somebody will read it
	faultRate  float64          // of requests
	crashRate  float64          // of writes and of requests, before and after each
	fanatics   *sandbox.Sandbox
	fans       []redeem.FanID
	lanes      []*lane
	machines   sync.WaitGroup
	inFlight   sync.WaitGroup // requests that will arrive late

	// With a hub:
	hubs         []*lane // the machines of its processes, which share one database
	arenaHubs    []*lane // of a second venue, if a lane is to move there
	disaster     disaster
	leftByForce  bool
	firstLaneID  string // at the park's hub
	whenRevoked  map[redeem.SaleID]merge.Progress
	sinceRevoked map[redeem.SaleID]merge.Progress
	books        map[site]*books
	booksReadAt  time.Time
	proofs       map[redeem.SaleID]bool // whether the last refund of each captured sale was paid

	mu           sync.Mutex // guards the fields below, and a lane's fields that are marked so
	internetDown bool
	faultsOn     bool
	failingCall  *failingCall
	arrivals     map[redeem.FanID][]arrival
	holds        map[string]*knownHold   // by reference
	refunds      map[string]*knownRefund // by reference
	shortfalls   []shortfall
	receipts     []*receipt // of all lanes
	returns      []takenReturn
	laneRefunds  map[string]redeem.Refund // those that a joined lane has claimed, by reference
	unshared     map[redeem.SaleID]bool   // sales that were given a refund at a lane that had left its hub
	counts       tally
	failures     []string
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// between picks to the nanosecond, so that no two goroutines wake at one instant
// and their order never depends on the Go scheduler.
func between(rng *rand.Rand, low, high time.Duration) time.Duration {
	return low + time.Duration(rng.Int64N(int64(high-low)))
}

// newWorld gives its lanes real journals if it is given a folder.
func newWorld(seed uint64, dir string, venue bool) *world {
	w := &world{
		seed: seed, harsh: seed%2 == 0, counts: tally{},
		arrivals: map[redeem.FanID][]arrival{}, holds: map[string]*knownHold{}, refunds: map[string]*knownRefund{},
		laneRefunds: map[string]redeem.Refund{}, unshared: map[redeem.SaleID]bool{},
	}
	rng := w.random("world")
	w.checkKeys, w.faultRate, w.crashRate = rng.IntN(3) == 0, pick(rng, 0.01, 0.03, 0.1, 0.2, 0.35), pick(rng, 0, 0.001, 0.003, 0.01, 0.03)
	w.caps = redeem.OfflinePolicy{ // tight, so that each of them binds in a run this short
		Enabled: true, MaxSale: 25 * redeem.Dollar, MaxCustomer: 40 * redeem.Dollar, MaxTotal: 90 * redeem.Dollar,
		MaxDuration: pick(rng, 3*time.Minute, time.Hour, time.Hour), MinValidity: 20 * time.Second,
	}
	w.fanatics = sandbox.New(sandbox.Options{
		Harsh: w.harsh, NoRefreshTokens: rng.IntN(2) == 0,
		AssertionLifetime: pick(rng, 90*time.Second, 5*time.Minute, 6*time.Hour),
		TokenLifetime:     pick(rng, 5*time.Second, time.Minute, time.Hour),
		HoldLifetime:      pick(rng, 15*time.Second, 3*time.Minute, 24*time.Hour),
	})
	for range 7 {
		w.fans = append(w.fans, w.fanatics.AddCustomer(someBalance(rng)))
	}
	w.fanatics.Unverify(w.fans[0])
	names := []string{"1", "2"}
	if venue {
		w.hubs, names = w.newHubs(dir, park, pick(rng, 1, 2)), append(names, "3")
		w.disaster = cmp.Or(disaster(*disasterFlag), disasters[seed%uint64(len(disasters))])
		if w.disaster.is(laneMoved, laneMovedByForce) {
			w.arenaHubs = w.newHubs(dir, arena, 1)
		}
		if w.disaster == laneReplaced {
			names = append(names, spareLane)
		}
	}
	for _, name := range names {
		l := &lane{
			world: w, name: name, machine: name, dir: filepath.Join(dir, name), resendRefunds: !w.harsh && rng.IntN(2) == 0,
			receiptByKey: map[string]*receipt{}, written: map[redeem.SaleID]redeem.Sale{}, accepted: map[redeem.SaleID]redeem.Sale{},
			stored: map[redeem.SaleID]redeem.Credentials{}, device: pick(rng, devices...),
		}
		l.label, l.off = name, name == spareLane
		if venue {
			l.site = park
		}
		w.lanes = append(w.lanes, l)
		if dir == "" {
			l.inMemory = &memoryJournal{balances: map[string]sale.BalanceReading{}}
		}
	}
	return w
}

func someBalance(rng *rand.Rand) redeem.Amount {
	return redeem.Amount(rng.Int64N(int64(pick(rng, 20*redeem.Dollar, 50*redeem.Dollar, 300*redeem.Dollar, 300*redeem.Dollar))))
}

// random returns a generator that depends only on the seed, the current time and the
// labels, and not on who drew numbers before. Changing a label changes every run.
func (w *world) random(labels ...any) *rand.Rand {
	hash := fnv.New64a()
	fmt.Fprintln(hash, append(labels, time.Now().UnixNano())...)
	rng := rand.New(rand.NewPCG(w.seed*0x9E3779B97F4A7C15, hash.Sum64()))
	rng.Uint64()
	return rng
}

// faultHappens decides whether a fault of that rate happens now.
func (w *world) faultHappens(rng *rand.Rand, rate float64) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return rng.Float64() < rate && w.faultsOn
}

func (w *world) locked(f func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	f()
}

func (w *world) count(name string) { w.locked(func() { w.counts[name]++ }) }

func (w *world) fail(format string, args ...any) {
	w.locked(func() { w.failures = append(w.failures, fmt.Sprintf(format, args...)) })
}

func (w *world) run() {
	power, powerOff := context.WithCancel(context.Background())
	faultPeriod, endFaults := context.WithCancel(context.Background())
	var injectors, cashiers sync.WaitGroup
	for _, l := range slices.Concat(w.lanes, w.hubs, w.arenaHubs) {
		w.machines.Go(func() { l.keepRunning(power) })
	}
	if w.hubs != nil {
		w.enrol()
		for _, hub := range slices.Concat(w.hubs, w.arenaHubs) {
			injectors.Go(func() { hub.injectLastingFaults(faultPeriod) })
		}
		injectors.Go(func() { w.manage(faultPeriod) })
		injectors.Go(func() { w.endLeases(faultPeriod) })
		injectors.Go(func() { w.injectVenueOutages(faultPeriod) })
		injectors.Go(func() { w.workAsTech(power, faultPeriod) })
		injectors.Go(func() { w.closeNowAndThen(faultPeriod) })
	}
	w.locked(func() { w.faultsOn = true })
	for _, l := range w.lanes {
		injectors.Go(func() { l.injectLastingFaults(faultPeriod) })
		cashiers.Go(l.trade)
		if w.hubs != nil {
			injectors.Go(func() { l.injectPartitions(faultPeriod) })
		} else if l.inMemory == nil {
			injectors.Go(func() { l.takeImage(faultPeriod) })
		}
	}
	cashiers.Wait()
	endFaults()
	injectors.Wait()
	w.locked(func() { w.faultsOn = false })
	if w.hubs != nil {
		w.endTheDay()
	} else {
		w.drain()
	}
	powerOff()
	w.machines.Wait()
	w.inFlight.Wait()
}

func (w *world) drain() {
	began := time.Now()
	time.Sleep(drainTime)
	for time.Since(began) < longestDrain && w.anySale(waitsForRefund) {
		time.Sleep(time.Minute)
	}
}

func waitsForRefund(s *redeem.Sale) bool { return sale.Next(s).Op == sale.OpRefund }

// anySale reports whether a sale of any lane matches, as it was last given to the journal.
func (w *world) anySale(matches func(*redeem.Sale) bool) (found bool) {
	w.locked(func() {
		for _, l := range w.lanes {
			for _, s := range l.written {
				found = found || matches(&s)
			}
		}
	})
	return found
}

func sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-ctx.Done():
	}
	return ctx.Err()
}
