package venue

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
)

// lease is how long a sale stays one process's to work on. No money rests on
// its length: a call is written down against the stored sale, which shows
// whether it has left before, and only for the process that the record names.
const lease = 10 * time.Second

// calls is the database as the settler's journal and partner.
type calls struct{ v *Venue }

var errOnlyChanges = errors.New("the hub's settler only changes sales that are stored")

func (calls) Add(*sale.Sale) error { return errOnlyChanges }
func (calls) Put(sale.Sale) error  { return errOnlyChanges }

func (c calls) Sale(id sale.ID) (sale.Sale, error) { return c.v.Sale(context.Background(), id) }

func (c calls) Change(id sale.ID, change func(sale.Sale) (sale.Sale, bool)) (stored sale.Sale, err error) {
	err = c.v.write(context.Background(), func(t *txn) error {
		r, err := t.record(id)
		if err != nil {
			return err
		}
		asSeen := func() sale.Sale {
			seen := r.sale
			seen.Foreign = r.worker != c.v.process || c.v.holdsBack(t.state, r)
			return seen
		}
		// From a process that has lost the sale, only proof that money moved is taken.
		if next, write := change(asSeen()); write && (r.worker == c.v.process || len(sale.Movements(&next)) > len(sale.Movements(&r.sale))) {
			err = t.revise(r, next)
		}
		stored, t.work = asSeen(), false // the settler has it already
		return err
	})
	if errors.Is(err, sale.ErrNoSuchSale) { // the database was restored under us
		return sale.Sale{ID: id, Foreign: true}, nil
	}
	return stored, err
}

func (calls) MayCall(s *sale.Sale) bool { return merge.HubCallsNext(s) }

// PermitNewHold allows only a reference that the lane had leave for, and may have used.
func (c calls) PermitNewHold(ctx context.Context, s *sale.Sale) error {
	r, err := c.v.record(ctx, c.v.db, s.ID)
	if err == nil && len(s.Holds) > r.lastHold {
		return sale.Because(sale.ReasonNoSecondHold)
	}
	return err
}

// How often a process looks at the database for what the others have written,
// or for a lease or a wait that has run out.
const (
	sharedPoll = 200 * time.Millisecond
	workPoll   = 2 * time.Second
	idlePoll   = time.Minute
)

// watch finds the calls to make, and passes on the news that other processes have written.
func (v *Venue) watch(ctx context.Context) {
	shared := v.db.Engine == database.PostgreSQL
	var last state
	var looked time.Time
	for woken := true; ctx.Err() == nil; {
		now, err := readState(ctx, v.db)
		if err == nil && now != last {
			err = v.passOn(ctx, last, now)
		}
		busy := true
		if err == nil && (woken || now != last || time.Since(looked) >= workPoll) {
			busy, err = v.takeWork(ctx, now)
			looked = time.Now()
		}
		if err == nil {
			last = now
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

func (v *Venue) passOn(ctx context.Context, last, now state) error {
	v.changed.Notify()
	if now.Era != last.Era {
		v.ringAll()
		return nil
	}
	if v.db.Engine != database.PostgreSQL {
		return nil
	}
	lanes, err := database.Column[string](ctx, v.db, `SELECT (SELECT lane FROM sales WHERE number = r.number) FROM records r WHERE tell > 0 AND tell > $1 ORDER BY tell`, last.Tick)
	for _, lane := range lanes {
		v.bell(lane).Notify()
	}
	return err
}

// takeWork leases the sales that have a call for the hub, and reports whether there are any.
func (v *Venue) takeWork(ctx context.Context, now state) (bool, error) {
	open, err := v.records(ctx, v.db, `r.number IN (SELECT number FROM records WHERE work = 1) ORDER BY r.number`)
	if err != nil {
		return true, err
	}
	var ours, wanted []record
	at := time.Now().UnixMilli()
	for _, r := range open {
		switch left := time.Duration(r.leaseUntil-at) * time.Millisecond; {
		case v.holdsBack(now, &r):
		case r.worker == v.process && left > lease/2:
			ours = append(ours, r)
		case r.worker == v.process || left <= 0 || left > 2*lease: // a clock that is ahead must not keep it
			wanted = append(wanted, r)
		}
	}
	if len(wanted) > 0 {
		err = v.write(ctx, func(t *txn) error {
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

const (
	contactInterval = 2 * time.Second
	tidyInterval    = time.Hour
)

func (v *Venue) keepHouse(ctx context.Context) {
	for tidied, failing := time.Now(), false; wait.Sleep(ctx, contactInterval); {
		err := v.saveContacts(ctx)
		if err == nil && time.Since(tidied) > tidyInterval {
			tidied, err = time.Now(), v.write(ctx, (*txn).tidy)
		}
		if err != nil && !failing && ctx.Err() == nil {
			v.opts.Logger.Error("cannot write the database", "error", err)
		}
		failing = err != nil
	}
}

// tidy drops what has grown old, the credentials of losses that can no longer be retried among it.
func (t *txn) tidy() error {
	now := t.v.Now()
	flagged, err := t.v.records(t.ctx, t.tx, `r.number IN (SELECT number FROM sales WHERE attention = 1) AND sealed IS NOT NULL`)
	for _, r := range flagged {
		if err == nil && r.sale.Settled() && !sale.NeedsCredentials(&r.sale, now) {
			err = t.exec(`UPDATE records SET sealed = NULL WHERE number = $1`, r.number)
		}
	}
	return errors.Join(err,
		t.exec(`DELETE FROM risks WHERE lost > 0 AND lost_at < $1`, t.v.countsFrom()),
		t.exec(`DELETE FROM invitations WHERE expires_at < $1`, now.Add(-maxInvitationLife).UnixMilli()))
}
