// Package settler keeps the unsettled sales, writes each change to them, and
// makes their calls until the money agrees with the outcome. The offline queue,
// crash recovery, voids and retries are all that one loop. The hub uses it too.
package settler

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// Journal is where sales are kept. A write that returns nil is synced to disk.
// One that fails has changed nothing, unless the error is [ErrJournalUncertain].
type Journal interface {
	Add(s *sale.Sale) error
	Put(s sale.Sale) error
	Sale(id sale.ID) (sale.Sale, error) // with its credentials
}

// Options are what a settler works with. All but the last three are required.
type Options struct {
	Journal Journal
	Writes  *WriteStatus
	Link    *link.Link
	Changed *wait.Broadcast
	Logger  *slog.Logger
	// CallTimeout is how long a call that moves money may hold up a cashier or the
	// queue. The gateway goes on listening for its answer.
	CallTimeout time.Duration

	// Flagged are the sales that need attention, whose stranded holds bear on their customers' other sales.
	Flagged []sale.Sale
	// OnChange is told of each sale as it is loaded or changed, under the settler's lock.
	OnChange func(*sale.Sale)
	// ResendRefunds allows a refund with an unknown result to be sent again.
	ResendRefunds bool
}

// Settler moves the money. Its methods are safe for concurrent use, and the
// sales that they return have no credentials.
type Settler struct {
	opts      Options
	shared    SharedJournal // nil if the journal is this settler's alone
	wake      wait.Signal
	start     time.Time
	heartbeat atomic.Int64 // when the queue was last looked at, as time since start

	rules   atomic.Pointer[callRules]
	wallets wallets
	// running ends when Close is called.
	running context.Context
	stop    context.CancelFunc

	// snapshots holds a copy of each open sale by id, for reading without mu. The capture's
	// write follows an approval at once and holds mu, and the cashier should not wait for it.
	snapshots sync.Map

	// background is taken before mu by workers that nobody waits for, so that
	// a live sale queues behind at most one of their writes.
	background sync.Mutex

	// mu guards the fields below and every entry. It is held across journal
	// writes, and never across a call to Fanatics.
	mu       sync.Mutex
	open     map[sale.ID]*entry // every unsettled sale
	settling int                // workers started from the queue
	counts   map[sale.Outcome]uint64
	stopping bool
	partner  Partner
	refunds  refundGate
}

// New takes over the unsettled sales, and declines those that never got an
// outcome. Nothing is settled until [Settler.Run] is called.
func New(unsettled []sale.Sale, opts Options) *Settler {
	if opts.OnChange == nil {
		opts.OnChange = func(*sale.Sale) {}
	}
	s := &Settler{opts: opts, wake: wait.NewSignal(), start: time.Now(), open: map[sale.ID]*entry{}, counts: map[sale.Outcome]uint64{}, partner: noPartner{}}
	s.SetCallRules(opts.CallTimeout, opts.ResendRefunds)
	s.shared, _ = opts.Journal.(SharedJournal)
	s.running, s.stop = context.WithCancel(context.Background())
	s.wallets = wallets{now: opts.Link.Now, byFan: map[sale.FanID]map[sale.ID]trackedSale{}}
	for _, loaded := range slices.Concat(opts.Flagged, unsettled) {
		s.wallets.track(&loaded, &loaded)
	}
	s.opts.Flagged = nil // they have credentials, and are not needed again
	opts.Link.OnReturn(s.retryNow)
	for _, loaded := range unsettled {
		s.open[loaded.ID] = &entry{sale: loaded, resumed: true}
		opts.OnChange(&loaded)
	}
	s.declineAllWaiting()
	return s
}

// callRules are the options that may change while the settler runs.
type callRules struct {
	timeout       time.Duration
	resendRefunds bool
}

// SetCallRules replaces Options.CallTimeout and Options.ResendRefunds.
func (s *Settler) SetCallRules(timeout time.Duration, resendRefunds bool) {
	s.rules.Store(&callRules{timeout, resendRefunds})
}

// HasWaitingSale reports whether a sale of this lane has no outcome yet.
func (s *Settler) HasWaitingSale() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.open {
		if e.sale.Outcome == sale.Waiting && !e.sale.Foreign {
			return true
		}
	}
	return false
}

// Close follows Run. It closes the link, which waits for the calls in flight,
// and then declines the sales that still have no outcome.
func (s *Settler) Close() {
	s.mu.Lock()
	s.stopping = true
	s.mu.Unlock()
	s.stop()
	s.opts.Link.Close()

	s.mu.Lock()
	defer s.mu.Unlock()
	s.declineAllWaiting()
	for _, e := range s.inOrder() {
		s.flush(e)
	}
}

func (s *Settler) declineAllWaiting() {
	for _, e := range s.inOrder() {
		s.decline(e, sale.Because(sale.ReasonInterrupted))
	}
}

func (s *Settler) inOrder() []*entry {
	return slices.SortedFunc(maps.Values(s.open), func(a, b *entry) int { return cmp.Compare(a.sale.Seq, b.sale.Seq) })
}

// Add writes a new sale, and returns it with its id.
func (s *Settler) Add(draft sale.Sale) (sale.Sale, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.opts.Writes.Track(s.opts.Journal.Add(&draft)); err != nil {
		return sale.Sale{}, err
	}
	e := &entry{}
	s.publish(e, draft, false)
	return e.withoutCredentials(), nil
}

// Amend makes a person's change, if it can be written, and has the money follow.
func (s *Settler) Amend(id sale.ID, change sale.Amendment) (sale.Sale, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	e, err := s.load(id)
	if err != nil {
		return sale.Sale{}, err
	}
	if e.sale.Foreign {
		return sale.Sale{}, sale.Because(sale.ReasonNotAdopted)
	}
	if err = s.commit(e, change); err != nil && !errors.Is(err, sale.ErrAlreadyDone) {
		return sale.Sale{}, err
	}
	e.due = time.Time{}
	s.wake.Send()
	amended := e.withoutCredentials()
	amended.Replayed = err != nil
	return amended, nil
}

// Decide lets decide give a waiting sale its outcome. If decide fails, or the outcome
// cannot be written, the sale is declined. decide runs under the settler's lock.
// If it returns [ErrUndecided], so does Decide, and the sale keeps waiting.
func (s *Settler) Decide(id sale.ID, decide sale.Amendment) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.waiting(id)
	if e == nil {
		return sale.ErrAlreadyDone
	}
	if err = s.commit(e, decide); err != nil && !errors.Is(err, ErrUndecided) {
		s.decline(e, sale.ReasonFor(err))
	}
	return err
}

// ErrUndecided leaves a sale waiting; see [Settler.Decide].
var ErrUndecided = errors.New("the sale keeps waiting")

// GiveTokens stores the tokens from a scan in a sale that was accepted before they arrived.
func (s *Settler) GiveTokens(id sale.ID, access link.Access) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e := s.open[id]; e != nil && e.sale.Fan == "" && access.Fan != "" && e.sale.Pending() > 0 {
		s.record(e, func(edit sale.Edit) { edit.Fan, edit.Credentials = access.Fan, access.Credentials })
	}
}

// Record changes a waiting sale even if that cannot be written yet, and
// reports whether it was still waiting.
func (s *Settler) Record(id sale.ID, change func(sale.Edit)) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.waiting(id)
	if e != nil {
		s.record(e, change)
	}
	return e != nil
}

func (s *Settler) waiting(id sale.ID) *entry {
	if e := s.open[id]; e != nil && e.sale.Outcome == sale.Waiting {
		return e
	}
	return nil
}

// Adopt starts to settle the [sale.Sale.Foreign] sales. Tell the journal first that it owns them.
func (s *Settler) Adopt() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.inOrder() {
		if e.sale.Foreign {
			e.sale.Foreign = false
			s.updateOpenSales(e)
			s.opts.OnChange(&e.sale)
			s.wallets.track(&e.sale, &e.sale)
			s.decline(e, sale.Because(sale.ReasonInterrupted))
		}
	}
	s.wake.Send()
}

// Exclusively runs f while no sale is being changed.
func (s *Settler) Exclusively(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
}

// Sale returns a sale as it is now. Treat its slices as read-only.
func (s *Settler) Sale(id sale.ID) (sale.Sale, error) {
	if shown, ok := s.snapshots.Load(id); ok {
		return shown.(sale.Sale), nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	e, err := s.load(id)
	if err != nil {
		return sale.Sale{}, err
	}
	return e.withoutCredentials(), nil
}

// Await returns the sale once done says so, or as it is when ctx ends.
func (s *Settler) Await(ctx context.Context, id sale.ID, done func(*sale.Sale) bool) (sale.Sale, error) {
	for timeIsUp := false; ; {
		changed := s.opts.Changed.Next()
		now, err := s.Sale(id)
		if err != nil || done(&now) || timeIsUp {
			return now, err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			timeIsUp = true
		}
	}
}

// stuckAfter failures in a row take about half a minute.
const stuckAfter = 7

// Status is the work that the settler has left.
type Status struct {
	Unsettled int // sales with calls still to make, apart from those in review
	Stuck     int // those of them that keep failing though the link is up
	Outcomes  map[sale.Outcome]uint64
}

// Status counts the work that is left, and the outcomes since the start.
func (s *Settler) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	status, up := Status{Outcomes: maps.Clone(s.counts)}, s.opts.Link.Status().State == link.Up
	for _, e := range s.open {
		if e.sale.Outcome != sale.Waiting && !e.sale.Settled() && !sale.InReview(&e.sale) {
			status.Unsettled++
			if up && e.failures >= stuckAfter && e.sale.Blocked != sale.ReasonOwnHold && !e.due.IsZero() {
				status.Stuck++
			}
		}
	}
	return status
}
