package redeem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"
)

// Options are a kiosk's settings. A zero duration takes the default.
type Options struct {
	Site, Lane string
	Offline    OfflinePolicy

	HoldWait      time.Duration // how long the cashier waits for a hold: 3 s
	ScanLifetime  time.Duration // how long a scan waits for an amount: 45 s
	SaleLifetime  time.Duration // how long an amount waits for a scan: 2 min
	CancelWindow  time.Duration // how long after its outcome a sale can be cancelled: 15 min
	ProbeInterval time.Duration // how often a working link is checked: 10 s
	Retention     time.Duration // how long settled sales are kept: for ever

	// ResendRefunds allows a refund with an unknown result to be sent again.
	// That is safe only if Fanatics rejects a repeated refund.
	ResendRefunds bool

	WallClock func() time.Time // time.Now; lengths of time never depend on it
	Logger    *slog.Logger
}

func (o Options) withDefaults() Options {
	o.HoldWait = cmp.Or(o.HoldWait, 3*time.Second)
	o.ScanLifetime = cmp.Or(o.ScanLifetime, 45*time.Second)
	o.SaleLifetime = cmp.Or(o.SaleLifetime, 2*time.Minute)
	o.CancelWindow = cmp.Or(o.CancelWindow, 15*time.Minute)
	o.ProbeInterval = cmp.Or(o.ProbeInterval, 10*time.Second)
	o.Offline.MinValidity = cmp.Or(o.Offline.MinValidity, time.Minute)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	if o.WallClock == nil {
		o.WallClock = time.Now
	}
	return o
}

// stopGrace is how long calls in flight may take once the kiosk is told to
// stop. Cutting one short leaves its result unknown.
const stopGrace = 4 * time.Second

// Kiosk sells at one lane. Its methods are safe for concurrent use.
type Kiosk struct {
	opts    Options
	journal Journal
	gateway Gateway
	clock   *clock
	log     *slog.Logger

	calls      context.Context // for calls to Fanatics; ends stopGrace after Run's context
	abortCalls context.CancelFunc
	workers    sync.WaitGroup
	wakeSettle signal
	wakeProbe  signal
	broken     chan error   // receives ErrJournalUncertain
	heartbeat  atomic.Int64 // when the settler last ran, as time since the clock's start

	// background is taken before mu by workers that nobody waits for, so that
	// a live sale queues behind at most one of their writes.
	background sync.Mutex

	// mu guards the fields below and every entry. It is held across journal
	// writes, and never across a call to Fanatics.
	mu           sync.Mutex
	open         map[SaleID]*entry // every unsettled sale
	lane         lane
	link         link
	refusedCodes map[string]Reason // by the digest of the assertion
	counts       Counts
	settling     int // workers started by the settler
	journalErr   error
	stopping     bool
	changed      chan struct{}
}

// New loads the unsettled sales, and declines those that never got an outcome.
// Nothing is settled until [Kiosk.Run] is called.
func New(journal Journal, gateway Gateway, opts Options) (*Kiosk, error) {
	opts = opts.withDefaults()
	unsettled, err := journal.Unsettled()
	if err != nil {
		return nil, fmt.Errorf("load unsettled sales: %w", err)
	}
	memory, err := journal.LinkMemory()
	if err != nil {
		return nil, fmt.Errorf("load link state: %w", err)
	}
	latest, err := journal.Latest()
	if err != nil && !errors.Is(err, ErrNoSuchSale) {
		return nil, fmt.Errorf("load the last sale: %w", err)
	}
	k := &Kiosk{
		opts: opts, journal: journal, gateway: gateway, log: opts.Logger,
		clock:      newClock(opts.WallClock, gateway, memory.SavedAt, latest.CreatedAt),
		wakeSettle: newSignal(), wakeProbe: newSignal(), broken: make(chan error, 1),
		open: map[SaleID]*entry{}, refusedCodes: map[string]Reason{}, changed: make(chan struct{}),
		counts: Counts{Scans: map[ScanResult]uint64{}, Sales: map[Outcome]uint64{}},
		lane:   lane{last: latest},
	}
	k.calls, k.abortCalls = context.WithCancel(context.Background())
	k.link = recallLink(memory, gateway.Identity(), k.clock.now())
	for _, sale := range unsettled {
		k.open[sale.ID] = &entry{sale: sale}
	}
	k.declineAllWaiting()
	return k, nil
}

// Run settles sales and watches the link until ctx ends, then waits briefly
// for calls in flight. It fails only with [ErrJournalUncertain].
func (k *Kiosk) Run(ctx context.Context) (err error) {
	loops, stopLoops := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { k.settleLoop(loops) })
	running.Go(func() { k.probeLoop(loops) })
	running.Go(func() { k.pruneLoop(loops) })
	select {
	case <-ctx.Done():
	case err = <-k.broken:
	}
	stopLoops()
	running.Wait()

	k.mu.Lock()
	k.stopping = true
	k.clearLane()
	k.mu.Unlock()
	abort := time.AfterFunc(stopGrace, k.abortCalls)
	k.workers.Wait()
	abort.Stop()
	k.abortCalls()

	k.mu.Lock()
	defer k.mu.Unlock()
	k.declineAllWaiting()
	for _, e := range k.inOrder() {
		k.flush(e)
	}
	k.rememberLink()
	return err
}

func (k *Kiosk) declineAllWaiting() {
	for _, e := range k.inOrder() {
		k.decline(e, ReasonInterrupted.reason())
	}
}

// Stalled reports whether the settler has not run for that long, as when the
// disk hangs. It never blocks.
func (k *Kiosk) Stalled(limit time.Duration) bool {
	return time.Since(k.clock.start)-time.Duration(k.heartbeat.Load()) > limit
}

// Changed returns a channel that is closed at the next change to a sale, the
// lane or the link. Take it before reading the state.
func (k *Kiosk) Changed() <-chan struct{} {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.changed
}

func (k *Kiosk) announce() {
	close(k.changed)
	k.changed = make(chan struct{})
}

// signal wakes a loop. Several sends before it wakes count as one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) send() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// sleep waits for d or a send, and reports whether ctx is still live. A nil
// signal is never sent.
func (s signal) sleep(ctx context.Context, d time.Duration) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-s: // a send that is already there must not lose to a timer of zero
	default:
		select {
		case <-timer.C:
		case <-s:
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}
