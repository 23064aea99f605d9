package venue

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// nextEra goes by the clock, so that two restores of one backup differ.
func nextEra(after sale.Era) sale.Era { return max(after+1, sale.Era(time.Now().UnixMilli())) }

func forgot(hub, lane protocol.Seen) bool {
	return lane.Era > hub.Era || (lane.Era == hub.Era && lane.Tick > hub.Tick)
}

// greet draws what follows from a lane's speaking at all: that the hub has
// forgotten what it once told it, or that a retired lane is back.
func (v *Venue) greet(ctx context.Context, from *member, seen protocol.Seen) error {
	if forgot(from.hub.Seen, seen) || from.state == Retired {
		err := v.writeAs(ctx, from, func(t *txn) error {
			if forgot(t.Seen, seen) {
				if err := t.restore(seen.Era); err != nil {
					return err
				}
			}
			return t.exec(`UPDATE members SET state = $3 WHERE key_hash = $1 AND NOT EXISTS (SELECT 1 FROM members WHERE lane = $2 AND state = $3)`, from.key, from.lane, Active)
		})
		if err != nil {
			return err
		}
		now, err := admit(ctx, v.db, from.key)
		if err != nil {
			return err
		}
		*from = *now
	}
	v.noteContact(from, nil)
	v.mu.Lock()
	defer v.mu.Unlock()
	if !v.greeted[from.lane] {
		v.greeted[from.lane] = true
		v.wake.Send()
	}
	return nil
}

// restore begins an era. The cursors are as old as the sales, so each lane sends
// again all that the hub has lost. A refund that is open here may have been paid since.
func (t *txn) restore(after sale.Era) error {
	t.v.opts.Logger.Warn("the database is an older copy; refunds of older sales wait until all lanes have been heard")
	t.Era, t.restoredAt = nextEra(max(t.Era, after)), t.v.Now().UnixMilli()
	unsettled, err := t.v.records(t.ctx, t.tx, `s.unsettled = 1`)
	if err != nil {
		return err
	}
	for _, r := range unsettled {
		// Should the hub capture such a sale a second time, it would come to its refund again.
		refundFollows := r.sale.Taken && (r.sale.Outcome == sale.Cancelled || len(r.sale.Deductions) > 0)
		if len(r.sale.Refunds) == 0 && !refundFollows {
			continue
		}
		if err := t.amend(&r, func(e sale.Edit) error {
			if merge.DoubtOpenRefunds(e); refundFollows {
				holdForReview(e)
			}
			return nil
		}); err != nil {
			return err
		}
	}
	if t.told, err = awaited(t.ctx, t.tx, t.Era); err != nil {
		return err
	}
	if err := t.exec(`UPDATE venue SET backup = 0`); err != nil {
		return err
	}
	return t.resumeIfAllHeard()
}

func awaited(ctx context.Context, q database.Querier, era sale.Era) ([]string, error) {
	return database.Column[string](ctx, q, `SELECT lane FROM members WHERE state = $1 AND era <> $2 ORDER BY lane`, Active, era)
}

func (t *txn) caughtUp(from *member) error {
	if err := t.exec(`UPDATE members SET era = $2 WHERE key_hash = $1`, from.key, t.Era); err != nil {
		return err
	}
	return t.resumeIfAllHeard()
}

func (t *txn) resumeIfAllHeard() error {
	if t.restoredAt == 0 {
		return nil
	}
	lanes, err := awaited(t.ctx, t.tx, t.Era)
	if err == nil && len(lanes) == 0 {
		t.restoredAt, t.work = 0, true
	}
	return err
}

// Resume has a restored hub stop waiting for the lanes that it has not heard
// from. It may then pay again a refund that only they know of.
func (v *Venue) Resume(ctx context.Context, by string) error {
	if err := sale.CheckText("by", by, sale.MaxNameLength); err != nil {
		return err
	}
	v.opts.Logger.Warn("the hub was told not to wait for its lanes", "by", by)
	return v.write(ctx, func(t *txn) error { t.restoredAt, t.work = 0, true; return nil })
}

// startGrace is how long a hub that has just started leaves a lane to show it
// that it was restored, before it sends that lane's refunds.
const startGrace = 15 * time.Second

// holdsBack reports whether the sale's next call is a refund that the lanes may yet show to be paid.
func (v *Venue) holdsBack(now state, r *record) bool {
	if sale.Next(&r.sale).Op != sale.OpRefund {
		return false
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	return (now.restoredAt != 0 && r.sale.CreatedAt.UnixMilli() <= now.restoredAt) || (!v.greeted[r.lane] && time.Since(v.started) < startGrace)
}
