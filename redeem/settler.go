package redeem

import (
	"context"
	"time"
)

const (
	// maxSettling workers drain 40 sales a second at 50 ms a round trip.
	maxSettling = 8
	// startGap spreads their calls, so that a returning link gets no burst.
	startGap = 2 * time.Millisecond
	// settlerTick is the longest that the settler sleeps; see Kiosk.Stalled.
	settlerTick = 2 * time.Second

	firstRetry   = 400 * time.Millisecond
	longestRetry = 20 * time.Second
	// scoutInterval is how often one sale is tried though the link is down, so
	// that the queue does not depend on the probe alone.
	scoutInterval = 20 * time.Second
)

// settleLoop gives each unsettled sale a worker when its turn comes.
func (k *Kiosk) settleLoop(ctx context.Context) {
	for signal(nil).sleep(ctx, startGap) {
		wait := k.startNext()
		k.heartbeat.Store(int64(time.Since(k.clock.start)))
		if wait > 0 {
			k.wakeSettle.sleep(ctx, wait)
		}
	}
}

// startNext starts a worker, or says how long until one can be started.
func (k *Kiosk) startNext() time.Duration {
	k.mu.Lock()
	defer k.mu.Unlock()
	now, wait := time.Now(), settlerTick
	var pick *entry
	for _, e := range k.open {
		switch {
		case e.busy || e.sale.Outcome == Waiting:
		case k.link.state == LinkDown && !e.unsaved && e.sale.next().op == OpRefund:
			// A refund makes a poor scout: if it is lost, it cannot be sent again.
		case e.due.After(now):
			wait = min(wait, e.due.Sub(now))
		case pick == nil || e.goesBefore(pick):
			pick = e
		}
	}
	if pick == nil {
		return wait
	}
	if pick.unsaved {
		if k.flush(pick); pick.unsaved {
			pick.backOff(0)
		}
		return 0
	}
	if k.settling >= maxSettling || !k.link.admits(now) {
		return wait
	}
	k.startWorker(pick, false)
	return 0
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
	e.due = time.Now().Add(max(atLeast, backoff(firstRetry, longestRetry, e.failures)))
	e.failures++
}

// backoff doubles with each failure, and picks from the upper half of that so
// that lanes do not retry in step. The clock's nanoseconds are the dice, which
// lets a simulated clock replay them.
func backoff(first, longest time.Duration, failures int) time.Duration {
	limit := min(longest, first<<min(failures, 16))
	dice := uint64(time.Now().UnixNano()) * 0x9E3779B97F4A7C15 >> 8
	return limit/2 + time.Duration(dice%uint64(limit/2))
}

// retryNow needs k.mu held.
func (k *Kiosk) retryNow() {
	for _, e := range k.open {
		e.due = time.Time{}
	}
	k.wakeSettle.send()
}

// Sync checks the link and tries every unsettled sale now. It returns when
// each has been tried, the link proves down, or ctx ends. A name in by is
// recorded in the log and in the history of the oldest such sale.
func (k *Kiosk) Sync(ctx context.Context, by string) error {
	if err := checkText("by", by, MaxNameLength); err != nil {
		return err
	}
	k.log.Info("sync asked for", "by", by)
	_ = k.probe(ctx) // it leaves its result in k.link

	k.mu.Lock()
	defer k.mu.Unlock()
	failures := map[*entry]int{}
	for _, e := range k.inOrder() {
		if e.sale.Outcome == Waiting {
			continue
		}
		if by != "" && len(failures) == 0 {
			k.record(e, func(s *Sale, at time.Time) { s.note(at, "sync asked for").By = by })
		}
		failures[e] = e.failures
	}
	k.link.nextScout = time.Time{}
	k.retryNow()
	for len(failures) > 0 && k.link.state != LinkDown && ctx.Err() == nil {
		changed := k.changed
		k.mu.Unlock()
		signal(changed).sleep(ctx, settlerTick)
		k.mu.Lock()
		for e, before := range failures {
			if e.sale.Settled() || e.failures > before {
				delete(failures, e)
			}
		}
	}
	return nil
}
