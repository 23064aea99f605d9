package venue

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// nextEra uses the clock, so that two restores of one backup get different eras.
func nextEra(after sale.Era) sale.Era { return max(after+1, sale.Era(time.Now().UnixMilli())) }

// hubIsBehind reports whether a lane has seen a later state of the hub than the hub now has.
func hubIsBehind(hub, lane protocol.Seen) bool {
	return lane.Era > hub.Era || (lane.Era == hub.Era && lane.Tick > hub.Tick)
}

// registerRequest notes a lane's contact. It starts the recovery if the lane shows that the database is an older copy.
func (v *Venue) registerRequest(ctx context.Context, from *member, seen protocol.Seen) error {
	if hubIsBehind(from.hub.Seen, seen) {
		err := v.writeAs(ctx, from, "contact", func(t *txn) error {
			if hubIsBehind(t.Seen, seen) {
				return t.beginRecovery(seen.Era)
			}
			return nil
		})
		if err == nil {
			err = v.reread(ctx, from)
		}
		if err != nil {
			return err
		}
	}
	v.recordRun(ctx, from)
	v.noteContact(from, nil)
	v.mu.Lock()
	defer v.mu.Unlock()
	if !v.contacted[from.lane] {
		v.contacted[from.lane] = true
		v.wake.Send()
	}
	return nil
}

// beginRecovery starts a new era, because the database is an older copy. The
// cursors are as old as the sales, so each lane uploads again all that the hub
// has lost. A refund that is open in this copy may have been paid since, so it is
// marked as in doubt.
func (t *txn) beginRecovery(after sale.Era) error {
	t.v.opts.Logger.Warn("the database is an older copy; refunds of older sales wait until all lanes have been heard")
	t.Era, t.restoredAt = nextEra(max(t.Era, after)), t.v.Now().UnixMilli()
	unsettled, err := t.v.records(t.ctx, t.tx, `s.unsettled = 1`)
	if err != nil {
		return err
	}
	for _, r := range unsettled {
		// Capturing such a sale triggers an automatic refund. If the hub repeated the
		// capture, it would send that refund a second time.
		refundFollows := r.sale.Taken && (r.sale.Outcome == sale.Cancelled || len(r.sale.Deductions) > 0)
		if len(r.sale.Refunds) == 0 && !refundFollows {
			continue
		}
		if err := t.amend(&r, func(e sale.Edit) error {
			merge.DoubtOpenRefunds(e)
			if refundFollows {
				quarantineIfCollecting(e)
			}
			return nil
		}); err != nil {
			return err
		}
	}
	t.lanesWithNews, err = database.Column[laneID](t.ctx, t.tx, `SELECT lane FROM members WHERE state = $1 ORDER BY name`, Active)
	if err != nil {
		return err
	}
	if err := t.exec(`UPDATE venue SET backup = 0`); err != nil {
		return err
	}
	return t.resumeIfAllHeard()
}

// awaitedLanes lists the active lanes that have not finished uploading in this era.
func awaitedLanes(ctx context.Context, q database.Querier, era sale.Era) ([]string, error) {
	lanes, err := database.Column[string](ctx, q, `SELECT name FROM members WHERE state = $1 AND era <> $2 ORDER BY name`, Active, era)
	return lanes, failed("list the awaited lanes", err)
}

func (t *txn) markCaughtUp(from *member) error {
	if err := t.exec(`UPDATE members SET era = $2 WHERE key_hash = $1`, from.key, t.Era); err != nil {
		return err
	}
	return t.resumeIfAllHeard()
}

func (t *txn) resumeIfAllHeard() error {
	if t.restoredAt == 0 {
		return nil
	}
	lanes, err := awaitedLanes(t.ctx, t.tx, t.Era)
	if err == nil && len(lanes) == 0 {
		t.endRecovery()
	}
	return err
}

func (t *txn) endRecovery() {
	t.restoredAt = 0
	t.hasWork = true // the delayed refunds can be sent
}

// Resume makes a restored hub stop waiting for the lanes that it has not heard
// from. It may then pay again a refund that only they know of.
func (v *Venue) Resume(ctx context.Context, by string) error {
	if err := sale.CheckText("by", by, sale.MaxNameLength); err != nil {
		return err
	}
	v.opts.Logger.Warn("the hub was told not to wait for its lanes", "by", by)
	return v.write(ctx, "resume after a restore", func(t *txn) error {
		t.endRecovery()
		return nil
	})
}

// startGrace is how long after its start the hub delays the refunds of a lane that
// has not made contact. That lane may yet show that the database is an older copy.
const startGrace = 15 * time.Second

// mustDelayRefund reports whether the sale's next call is a refund that a lane may yet show to be paid.
func (v *Venue) mustDelayRefund(now venueRow, r *record) bool {
	if sale.Next(&r.sale).Op != sale.OpRefund {
		return false
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	predatesRestore := now.restoredAt != 0 && r.sale.CreatedAt.UnixMilli() <= now.restoredAt
	laneNotHeardYet := !v.contacted[r.lane] && time.Since(v.started) < startGrace
	return predatesRestore || laneNotHeardYet
}
