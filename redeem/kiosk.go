package redeem

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/joined"
	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/core/settler"
)

// Kiosk sells at one lane. Its methods are safe for concurrent use.
type Kiosk struct {
	options atomic.Pointer[Options] // replaced as a whole; see setRules
	journal Journal
	gateway Gateway
	memory  offline.Memory
	changed wait.Broadcast

	cancelledKeys cancelledKeys // nil if the journal cannot keep them

	clock   *link.Clock
	writes  *settler.WriteStatus
	link    *link.Link
	policy  *offline.Policy
	settler *settler.Settler

	// mu makes one scan or sale happen at a time. It guards the fields below
	// and every visit, and is taken before any part's own lock.
	mu        sync.Mutex
	lane      *lane.Lane
	current   *visit  // the visit of the scan that is, or last was, on the lane
	sender    sender  // who put that scan on the lane
	lastPayer *visit  // of the newest sale that had a customer
	asked     Request // for the sale that waits for a scan
	slow      SaleID  // the last sale that could not go offline, and kept waiting for Fanatics
	receipt   ShownReceipt
	stopping  bool
	hub       joined.Hub // nil unless the lane can join one
}

// steadyAfter is how long the link must stay up to restart the offline policy's MaxDuration.
const steadyAfter = 5 * time.Minute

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
	k := &Kiosk{journal: journal, gateway: gateway, memory: memoryOf(journal, latest)}
	k.options.Store(&opts)
	k.cancelledKeys, _ = k.memory.(cancelledKeys)
	flagged, err := k.memory.Flagged()
	if err != nil {
		return nil, fmt.Errorf("load the sales that need attention: %w", err)
	}
	k.clock = link.NewClock(opts.WallClock, gateway.Time, memory.SavedAt, latest.CreatedAt)
	k.policy = offline.New(opts.Offline, k.clock, k.memory)
	for _, s := range flagged {
		k.policy.Track(&s)
	}
	k.writes = settler.NewWriteStatus(&k.changed, opts.Logger)
	k.link = link.New(link.Options{
		Gateway: gateway, Clock: k.clock, ProbeInterval: opts.ProbeInterval, Changed: &k.changed, Logger: opts.Logger,
		SteadyAfter: min(steadyAfter, opts.Offline.MaxDuration),
		Memory:      memory, Save: func(m LinkMemory) error { return k.writes.Track(journal.SetLinkMemory(m)) },
	})
	k.settler = settler.New(unsettled, settler.Options{
		Journal: journal, Writes: k.writes, Link: k.link, Changed: &k.changed, Logger: opts.Logger,
		CallTimeout: opts.CallTimeout, OnChange: k.policy.Track, ResendRefunds: opts.ResendRefunds, Flagged: flagged,
	})
	k.lane = lane.New(time.Now(), opts.ScanLifetime, opts.RepeatWindow, k.settler.Sale, k.memory.Newest())
	return k, nil
}

func (k *Kiosk) opts() *Options { return k.options.Load() }

// Run settles sales and watches the link until ctx ends, then waits up to
// 25 s for calls in flight. It fails only with [ErrJournalUncertain].
func (k *Kiosk) Run(ctx context.Context) (err error) {
	loops, stopLoops := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { k.settler.Run(loops) })
	running.Go(func() { k.link.Watch(loops) })
	running.Go(func() { k.pruneLoop(loops) })
	select {
	case <-ctx.Done():
	case err = <-k.writes.Broken():
	}
	stopLoops()
	running.Wait()

	k.atLane(func(now time.Time) {
		k.stopping = true
		k.decline(k.lane.View(now).Waiting, ReasonInterrupted)
		k.lane.Dismiss(now)
	})
	k.settler.Close()
	return err
}

// atLane runs a change under the kiosk's lock, and then notifies the listeners.
func (k *Kiosk) atLane(change func(now time.Time)) {
	k.mu.Lock()
	defer k.mu.Unlock()
	defer k.changed.Notify()
	change(time.Now())
}

// Stalled reports whether the settler has not run for that long, as when the
// disk hangs. It never blocks.
func (k *Kiosk) Stalled(limit time.Duration) bool { return k.settler.Stalled(limit) }

// Changed returns a channel that is closed at the next change to a sale, the
// lane or the link. Take it before reading the state.
func (k *Kiosk) Changed() <-chan struct{} { return k.changed.Next() }

// Sale returns a sale as it is now. Treat its slices as read-only.
func (k *Kiosk) Sale(id SaleID) (Sale, error) { return k.settler.Sale(id) }

// Await returns the sale once done says so, or as it is when ctx ends.
func (k *Kiosk) Await(ctx context.Context, id SaleID, done func(*Sale) bool) (Sale, error) {
	return k.settler.Await(ctx, id, done)
}

// Cancel withdraws a sale in whatever state it is; the settler then voids or
// refunds what was taken. It may be repeated. After the cancel window it is
// refused, and only a refund can undo the sale.
func (k *Kiosk) Cancel(id SaleID, by string) (Sale, error) {
	return k.settler.Amend(id, sale.Cancel(by, k.opts().CancelWindow))
}

// Refund queues a refund of at most what was captured and not yet refunded. For
// a sale that is still queued it lowers what will be collected.
func (k *Kiosk) Refund(id SaleID, req RefundRequest) (Sale, error) {
	return k.settler.Amend(id, sale.AddRefund(req))
}

// Resolve records a finding and closes the sale's concerns, with who and why.
// A concern that the finding itself raises, such as a loss, stays open.
func (k *Kiosk) Resolve(id SaleID, r Resolution) (Sale, error) {
	return k.settler.Amend(id, sale.Resolve(r))
}

// Retry tries again to collect a sale that is uncollected or in review, for
// seven days or until it is resolved. It cannot charge twice. For a sale with
// refunds in review it sends those again, so call it only if they were not paid.
func (k *Kiosk) Retry(id SaleID, by string) (Sale, error) { return k.settler.Amend(id, sale.Retry(by)) }

// Adopt starts on the sales that the journal brought along from elsewhere. Tell
// the journal first that it is the only copy.
func (k *Kiosk) Adopt() { k.settler.Adopt() }

// Sync checks the link and tries every unsettled sale now. It returns when
// each has been tried, the link proves down, or ctx ends. A name in by is
// recorded in the log and in the history of the oldest such sale.
func (k *Kiosk) Sync(ctx context.Context, by string) error { return k.settler.Sync(ctx, by) }
