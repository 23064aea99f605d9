package database

import (
	"context"
	"database/sql"
	"fmt"
	"time"
)

// Write runs write in a transaction, and commits unless write fails. Writes run
// one at a time over all hub processes, so keep them short: reservations wait
// for them. ctx can end the wait for a turn, but not a write that has begun.
// After an error the commit may still have happened.
//
// On PostgreSQL a statement's error may be returned only by a later statement or by the commit; see [writerConn].
func (db *DB) Write(ctx context.Context, write func(ctx context.Context, tx *sql.Tx) error) error {
	askedAt := time.Now()
	if err := db.takeTurn(ctx); err != nil {
		return err
	}
	defer func() { <-db.turn }()
	// Otherwise each of a hundred waiting writes would take its turn to wait for a silent database.
	if err := db.health.slowFailureSince(askedAt); err != nil {
		return fmt.Errorf("an earlier write failed: %w", err)
	}
	db.health.noteStart()
	err := db.transact(ctx, write)
	db.health.noteEnd(err)
	return err
}

// transact relies on each engine's way to begin: SQLite locks the whole file, and [writerConn] the venue's row.
func (db *DB) transact(ctx context.Context, write func(ctx context.Context, tx *sql.Tx) error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeLimit)
	defer cancel()
	tx, err := db.writer.BeginTx(ctx, nil)
	if err != nil {
		return fmt.Errorf("begin a write: %w", failure{err})
	}
	defer func() { _ = tx.Rollback() }() // fails after a commit
	if err := write(ctx, tx); err != nil {
		return err
	}
	if err := tx.Commit(); err != nil {
		return fmt.Errorf("commit: %w", failure{err})
	}
	return nil
}

func (db *DB) takeTurn(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, turnLimit)
	defer cancel()
	select {
	case db.turn <- struct{}{}:
		return nil
	case <-ctx.Done():
		return fmt.Errorf("wait for earlier writes: %w", ctx.Err())
	}
}
