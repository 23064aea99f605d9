package settler

import (
	"cmp"
	"context"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

const (
	// maxSettling workers drain 40 sales a second at 50 ms a round trip.
	maxSettling = 8
	// startGap spreads their calls, so that a returning link gets no burst.
	startGap = 2 * time.Millisecond
	// tick is the longest that Run sleeps; see Settler.Stalled.
	tick = 2 * time.Second

	firstRetry   = 400 * time.Millisecond
	longestRetry = 20 * time.Second
	// A sale that keeps failing pauses for a thirtieth of the time that it has been failing, up to longestPause.
	longestPause = 5 * time.Minute

	// maxInTurn is the most sales of one customer that are collected one at a
	// time, so that each lookup shows the balance after the sale before it.
	maxInTurn = 16
)

// Run gives each unsettled sale a worker when its turn comes, until ctx ends.
func (s *Settler) Run(ctx context.Context) {
	for wait.Sleep(ctx, startGap) {
		pause := s.startNext()
		s.heartbeat.Store(int64(time.Since(s.start)))
		if pause > 0 {
			wait.For(ctx, s.wake, pause)
		}
	}
}

// Wake has Run look at the queue again, as after a change in what the partner allows.
func (s *Settler) Wake() { s.wake.Send() }

// Stalled reports whether Run's loop has been stuck for that long, as when the
// disk hangs. It never blocks.
func (s *Settler) Stalled(limit time.Duration) bool {
	return time.Since(s.start)-time.Duration(s.heartbeat.Load()) > limit
}

// startNext starts a worker, or says how long until one can be started.
func (s *Settler) startNext() time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	now, pause, down := time.Now(), tick, s.opts.Link.Status().State == link.Down
	turns, refundsMayGo := s.busyCustomers(), s.refunds.isOpen()
	var pick *entry
	for _, e := range s.open {
		switch {
		case e.busy || e.sale.Foreign || e.sale.Outcome == sale.Waiting:
		case !e.unsaved && !s.mayCall(&e.sale):
		case down && !e.unsaved && sale.Next(&e.sale).Op == sale.OpRefund:
			// Never test a link that is down with a refund: if it is lost, it cannot be sent again.
		case !e.unsaved && !refundsMayGo && s.sendsRefundNext(&e.sale):
			pause = min(pause, cmp.Or(s.refunds.pauseLeft(), tick))
		case turns[e.sale.Customer] && !e.unsaved:
		case e.due.After(now):
			pause = min(pause, e.due.Sub(now))
		case pick == nil || e.goesBefore(pick):
			pick = e
		}
	}
	if pick == nil {
		return pause
	}
	if pick.unsaved {
		s.flush(pick)
		if pick.unsaved {
			pick.backOff(0)
		}
		return 0
	}
	if s.settling >= maxSettling || !s.opts.Link.TakeTurn() {
		return pause
	}
	s.startWorker(pick, nil)
	return 0
}

// busyCustomers names the customers whose sales wait for one that has a worker.
func (s *Settler) busyCustomers() map[string]bool {
	waiting, turns := map[string]int{}, map[string]bool{}
	for _, e := range s.open {
		if e.busy {
			turns[e.sale.Customer] = true
		}
	}
	for _, e := range s.open {
		if customer := e.sale.Customer; turns[customer] {
			waiting[customer]++
			turns[customer] = waiting[customer] <= maxInTurn
		}
	}
	return turns
}

// goesBefore puts unsaved facts first, then sales that have not been failing,
// so that a stuck one blocks no other; then holds, which expire; then age.
func (e *entry) goesBefore(other *entry) bool {
	held, otherHeld := len(e.sale.Holds) > 0, len(other.sale.Holds) > 0
	switch {
	case e.unsaved != other.unsaved:
		return e.unsaved
	case e.failures != other.failures:
		return e.failures < other.failures
	case held != otherHeld:
		return held
	}
	return e.sale.Seq < other.sale.Seq
}

func (e *entry) backOff(atLeast time.Duration) {
	if e.failures == 0 {
		e.failingSince = time.Now()
	}
	longest := min(longestPause, max(longestRetry, time.Since(e.failingSince)/30))
	e.due = time.Now().Add(max(atLeast, wait.Backoff(firstRetry, longest, e.failures)))
	e.failures++
}

func (s *Settler) retryNow() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.open {
		e.due = time.Time{}
	}
	s.wake.Send()
}

// Sync checks the link and tries every unsettled sale now. It returns when
// each has been tried, the link proves down, or ctx ends. A name in by is
// recorded in the log and in the history of the oldest such sale.
func (s *Settler) Sync(ctx context.Context, by string) error {
	if err := sale.CheckText("by", by, sale.MaxNameLength); err != nil {
		return err
	}
	s.opts.Logger.Info("sync asked for", "by", by)
	s.opts.Link.Check(ctx)

	s.mu.Lock()
	defer s.mu.Unlock()
	failures := map[*entry]int{}
	for _, e := range s.inOrder() {
		if !s.mayCall(&e.sale) || e.sale.Outcome == sale.Waiting {
			continue
		}
		if by != "" && len(failures) == 0 {
			s.record(e, func(edit sale.Edit) { edit.Note(sale.Step{Kind: sale.StepSyncAsked, By: by}) })
		}
		failures[e], e.due = e.failures, time.Time{}
	}
	s.wake.Send()
	for len(failures) > 0 && s.opts.Link.Status().State != link.Down && ctx.Err() == nil {
		changed := s.opts.Changed.Next()
		s.mu.Unlock()
		wait.For(ctx, changed, tick)
		s.mu.Lock()
		for e, before := range failures {
			paused := s.refunds.pauseLeft() > 0 && s.sendsRefundNext(&e.sale)
			if e.sale.Settled() || !s.mayCall(&e.sale) || e.failures > before || paused {
				delete(failures, e)
			}
		}
	}
	return nil
}
