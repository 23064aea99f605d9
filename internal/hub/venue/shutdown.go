package venue

// This file records which lanes are closed. Both facts are written at once, and not with the batched
// contacts, so that all hub processes see them in the same order.

import (
	"context"
	"net/http"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// runID names one run of a lane's daemon, from its start to its end. It is empty for an older lane.
type runID string

func runOf(r *http.Request) runID {
	if header := r.Header.Get(protocol.RunHeader); header != "" {
		return runID(sale.Digest(header))
	}
	return ""
}

// recordRun opens a closed lane if the request comes from another run than the last one.
func (v *Venue) recordRun(ctx context.Context, from *member) {
	if from.run == from.storedRun {
		return
	}
	// If this fails, as on a full disk, the request can still be answered, and the next one tries again.
	_ = v.exec(ctx, "record a lane's start", `UPDATE members SET run = $2, shut_down = 0 WHERE key_hash = $1 AND run <> $2`, from.key, from.run)
}

// recordShutdown closes a lane, unless it has started again or the hub lacks something that the lane has.
func (v *Venue) recordShutdown(ctx context.Context, from *member, req protocol.ShutdownRequest) (struct{}, error) {
	// The lane waits only a moment for the answer. Record the shutdown even if it has stopped waiting.
	ctx = context.WithoutCancel(ctx)
	return struct{}{}, v.writeAs(ctx, from, "shutdown", func(t *txn) error {
		var sameRun, hasEverything bool
		err := t.row(`SELECT run = $2, era = $3 AND EXISTS (SELECT 1 FROM branches b WHERE b.lane = m.lane AND id = $4 AND epoch = $5 AND revision = $6)
			FROM members m WHERE key_hash = $1`,
			from.key, from.run, t.Era, database.Text(string(req.Branch)), database.Text(req.Cursor.Epoch), int64(req.Cursor.Revision)).Scan(&sameRun, &hasEverything)
		switch {
		case err != nil:
			return err
		case !sameRun || from.run == "":
			return sale.Saying(sale.ReasonNotYet, "The hub has since heard from another run of this lane.")
		case !hasEverything || req.Seen.Era != t.Era || hubIsBehind(t.Seen, req.Seen):
			return sale.Saying(sale.ReasonNotYet, "The hub does not have all of this lane's sales.")
		}
		return t.exec(`UPDATE members SET shut_down = 1 WHERE key_hash = $1`, from.key)
	})
}
