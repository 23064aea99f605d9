package backup

// This file tells a planned move from a restore after a loss. A moved database lacks
// nothing, so the hub need not wait for its lanes or doubt its open refunds.

import (
	"context"
	"database/sql"
	"fmt"

	"fancash-kiosk/internal/hub/database"
)

// progress is how far a database has got. Two copies with the same progress have the same sales, reservations and closes.
type progress struct {
	era, tick       int64
	lastCommit      string
	risks, reserved int64
	closes          int64
}

func readProgress(ctx context.Context, db *database.DB) (p progress, isBackup bool, err error) {
	err = db.QueryRowContext(ctx, `SELECT backup, era, tick, (SELECT mark FROM commits ORDER BY tick DESC LIMIT 1), (SELECT COUNT(*) FROM risks),
		(SELECT CAST(COALESCE(SUM(reserved), 0) AS BIGINT) FROM risks), (SELECT COUNT(*) FROM closes) FROM venue`).
		Scan(&isBackup, &p.era, &p.tick, &p.lastCommit, &p.risks, &p.reserved, &p.closes)
	if err != nil {
		return p, false, fmt.Errorf("read how far the %s database has got: %w", db.Engine, err)
	}
	return p, isBackup, nil
}

// Supersede makes restored the successor of the database that the hub used before, and
// reports whether restored lacks nothing of it. No hub may be running on either.
//
// previous is marked as a backup, since it is about to fall behind. It then vouches for
// no later restore, and a hub that is started on it waits for its lanes.
func Supersede(ctx context.Context, previous, restored *database.DB) (lacksNothing bool, err error) {
	had, wasSuperseded, err := readProgress(ctx, previous)
	if err != nil {
		return false, err
	}
	has, _, err := readProgress(ctx, restored)
	if err != nil {
		return false, err
	}
	if err := setBackupMark(ctx, previous, 1); err != nil {
		return false, err
	}
	return had == has && !wasSuperseded, nil
}

// MarkComplete says that a restored database lacks nothing that a hub has written.
func MarkComplete(ctx context.Context, restored *database.DB) error {
	return setBackupMark(ctx, restored, 0)
}

func setBackupMark(ctx context.Context, db *database.DB, mark int) error {
	err := db.Write(ctx, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `UPDATE venue SET backup = $1`, mark)
		return err
	})
	if err != nil {
		return fmt.Errorf("record whether the %s database is a backup: %w", db.Engine, err)
	}
	return nil
}
