package venue

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
)

const (
	contactInterval = 2 * time.Second
	tidyInterval    = time.Hour
)

// runHousekeeping saves the lanes' contacts and deletes expired data, until ctx ends.
func (v *Venue) runHousekeeping(ctx context.Context) {
	tidied, failing := time.Now(), false
	for wait.Sleep(ctx, contactInterval) {
		err := v.saveContacts(ctx)
		if err == nil && time.Since(tidied) > tidyInterval {
			tidied = time.Now()
			err = v.write(ctx, "delete expired data", (*txn).deleteExpired)
		}
		if err != nil && !failing && ctx.Err() == nil {
			v.opts.Logger.Error("the housekeeping failed", "error", err)
		}
		failing = err != nil
	}
}

// deleteExpired deletes old losses, old invitations, and the credentials of
// sales that are too old to retry.
func (t *txn) deleteExpired() error {
	now := t.v.Now()
	flagged, err := t.v.records(t.ctx, t.tx, `r.number IN (SELECT number FROM sales WHERE attention = 1) AND sealed IS NOT NULL`)
	for _, r := range flagged {
		if err == nil && r.sale.Settled() && !sale.NeedsCredentials(&r.sale, now) {
			err = t.exec(`UPDATE records SET sealed = NULL WHERE number = $1`, r.number)
		}
	}
	return errors.Join(err,
		t.exec(`DELETE FROM risks WHERE lost > 0 AND lost_at < $1`, t.v.lossWindowStart()),
		t.exec(`DELETE FROM invitations WHERE expires_at < $1`, now.Add(-maxInvitationLife).UnixMilli()),
		t.exec(`DELETE FROM invitation_uses WHERE secret_hash NOT IN (SELECT secret_hash FROM invitations)`))
}
