package settler

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// Live is the lane's side of a sale that a cashier is waiting for. Its methods
// are called without the settler's lock.
type Live interface {
	// Balance looks up the balance with access, or fills access in from a
	// lookup that began before the sale did.
	Balance(ctx context.Context, access *link.Access) (Lookup, error)
	// OutOfReach must give the sale its outcome without Fanatics.
	OutOfReach(cause error)
}

// StartLive starts on a waiting sale at once, ahead of the queue.
func (s *Settler) StartLive(id sale.ID, live Live) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e := s.waiting(id); e != nil {
		s.startWorker(e, live)
	}
}

// While the cashier waits, an auth with an unknown result is sent again this
// often before the offline policy decides.
const (
	liveResends     = 2
	liveResendPause = 50 * time.Millisecond
)

// worker makes the calls for one sale, one after another, until the sale is
// settled or has to wait. A sale has at most one worker at a time.
type worker struct {
	s      *Settler
	e      *entry
	live   Live // nil unless a cashier is, or just was, waiting
	access link.Access

	partner Partner
	stored  sale.Credentials     // the credentials of access, as last written to the sale
	seen    *sale.BalanceReading // the lookup that is not yet in the sale
	chosen  sale.Sale            // the sale, when the current task was chosen
	slot    bool                 // it counts against maxSettling; guarded by s.mu
}

// startWorker needs s.mu held.
func (s *Settler) startWorker(e *entry, live Live) {
	e.busy = true
	w := &worker{s: s, e: e, live: live, partner: s.partner, access: s.opts.Link.Access(e.sale.Fan, e.sale.Credentials), stored: e.sale.Credentials}
	w.slot = live == nil
	if w.slot {
		s.settling++
	}
	s.opts.Link.Go(func(ctx context.Context) { w.finish(ctx, w.run(ctx)) })
}

func (w *worker) run(ctx context.Context) error {
	resends := 0
	for {
		var now sale.Sale
		var stop bool
		w.locked(func() {
			now = w.e.sale
			stop = w.s.opts.Writes.isBroken() || (w.s.stopping && w.live == nil) || !w.s.mayCall(&now)
		})
		t := sale.Next(&now)
		w.chosen, w.seen = now, nil
		if t == (sale.Task{}) || stop {
			return nil
		}
		var err error
		switch {
		case t.NeedsLookup:
			err = w.newHold(ctx, t)
		case w.s.mustWithhold(&now, t):
			w.judgeRefund(ctx, t)
		default:
			err = w.send(ctx, t, 0)
		}
		if errors.Is(err, errRefundMustWait) {
			return nil
		}
		outage, ok := errors.AsType[*sale.Outage](err)
		if ok && !outage.NoEffect && now.Outcome == sale.Waiting && resends < liveResends && w.authInDoubt() {
			resends++
			wait.Sleep(ctx, liveResendPause)
			continue
		}
		if err != nil {
			return err
		}
	}
}

func (w *worker) authInDoubt() (doubt bool) {
	w.locked(func() { doubt = !sale.Next(&w.e.sale).NeedsLookup })
	return doubt
}

// stillNeeds reports whether t is still the right call. A cancellation, a refund or an
// offline decision may have come since it was chosen. It needs s.mu held.
func (w *worker) stillNeeds(now *sale.Sale, t sale.Task) bool {
	return sale.Next(now) == t && w.s.mayCall(now) && now.Outcome == w.chosen.Outcome && len(now.Deductions) == len(w.chosen.Deductions)
}

// saveTokensAndBalance puts in the sale what the worker has found out beside its
// calls: new tokens, which may outlast the code, and the balance.
func (w *worker) saveTokensAndBalance(e sale.Edit) {
	if w.access.Credentials != w.stored {
		e.Fan, e.Credentials = w.access.Fan, w.access.Credentials
	}
	if w.seen != nil {
		e.Seen = w.seen
	}
}

// record applies a change if t is still what the sale needs.
func (w *worker) record(t sale.Task, change func(sale.Edit)) {
	w.locked(func() {
		if w.stillNeeds(&w.e.sale, t) {
			w.s.record(w.e, func(e sale.Edit) {
				if w.stillNeeds(e.Sale, t) { // a shared journal may have a newer copy
					change(e)
				}
			})
		}
	})
}

func (w *worker) locked(f func()) {
	if w.live == nil {
		w.s.background.Lock()
		defer w.s.background.Unlock()
	}
	w.s.mu.Lock()
	defer w.s.mu.Unlock()
	f()
}
