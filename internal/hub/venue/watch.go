package venue

import (
	"context"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/hub/database"
)

// lease is how long one process may work on a sale before another takes it.
// Correctness does not depend on its length. Each call is first recorded in the
// stored sale, which shows whether it was sent before, and only the process
// that the record names may record it.
const lease = 10 * time.Second

// How often a process polls the database for other processes' writes, and for
// leases and waits that have expired.
const (
	sharedPoll = 200 * time.Millisecond
	workPoll   = 2 * time.Second
	idlePoll   = time.Minute
)

// searchReadLimit is short, because no refund is sent while one of watch's reads waits on a silent connection.
const searchReadLimit = 10 * time.Second

// watch finds the calls to make, and notifies lanes of news that other processes have written.
func (v *Venue) watch(ctx context.Context) {
	ctx = database.WithReadLimit(ctx, searchReadLimit)
	shared := v.db.Engine == database.PostgreSQL
	var last venueRow
	var lookedForWork time.Time
	for woken := true; ctx.Err() == nil; {
		v.search.noteStart()
		now, err := readVenueRow(ctx, v.db)
		if err == nil && now != last {
			err = v.notifyOfChanges(ctx, last, now)
		}
		busy := true
		if err == nil && (woken || v.search.isFailing() || now != last || time.Since(lookedForWork) >= workPoll) {
			busy, err = v.takeWork(ctx, now)
			lookedForWork = time.Now()
		}
		if err == nil {
			last = now
		}
		isNewFailure := v.search.noteEnd(err)
		if isNewFailure && ctx.Err() == nil {
			v.opts.Logger.Error("cannot look for calls to make", "error", err)
		}
		pause := idlePoll
		if shared {
			pause = sharedPoll
		} else if busy {
			pause = workPoll
		}
		began := time.Now()
		wait.For(ctx, v.wake, pause)
		woken = time.Since(began) < pause
	}
}

func (v *Venue) notifyOfChanges(ctx context.Context, last, now venueRow) error {
	v.changed.Notify()
	if now.Era != last.Era {
		v.notifyAllLanes()
		return nil
	}
	if v.db.Engine != database.PostgreSQL {
		return nil
	}
	lanes, err := database.Column[laneID](ctx, v.db, `SELECT (SELECT lane FROM sales WHERE number = r.number) FROM records r WHERE tell > 0 AND tell > $1 ORDER BY tell`, last.Tick)
	for _, lane := range lanes {
		v.newsSignal(lane).Notify()
	}
	return failed("find the lanes that have news", err)
}

// takeWork leases the sales that have a call for the hub, and reports whether there are any.
func (v *Venue) takeWork(ctx context.Context, now venueRow) (bool, error) {
	open, err := v.records(ctx, v.db, `r.number IN (SELECT number FROM records WHERE work = 1) ORDER BY r.number`)
	if err != nil {
		return true, failed("find the calls to make", err)
	}
	var ours, wanted []record
	at := time.Now().UnixMilli()
	for _, r := range open {
		switch left := time.Duration(r.leaseUntil-at) * time.Millisecond; {
		case v.mustDelayRefund(now, &r):
		case r.worker == v.process && left > lease/2:
			ours = append(ours, r)
		case r.worker == v.process || left <= 0 || left > 2*lease: // so long a lease comes from a clock that is ahead
			wanted = append(wanted, r)
		}
	}
	if len(wanted) > 0 {
		err = v.write(ctx, "take leases", func(t *txn) error {
			for _, r := range wanted {
				result, err := t.tx.ExecContext(t.ctx, `UPDATE records SET worker = $2, lease_until = $3 WHERE number = $1 AND worker = $4 AND lease_until = $5`,
					r.number, v.process, at+lease.Milliseconds(), r.worker, r.leaseUntil)
				if err != nil {
					return err
				}
				if won, _ := result.RowsAffected(); won > 0 { // both drivers count rows
					ours = append(ours, r)
				}
			}
			return nil
		})
	}
	for _, r := range ours {
		v.settler.Take(r.sale)
	}
	return len(open) > 0, err
}
