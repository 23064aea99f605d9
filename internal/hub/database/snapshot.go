package database

import (
	"context"
	"database/sql"
)

// Snapshot lets read see the database as it is at one instant. It holds up no write.
func (db *DB) Snapshot(ctx context.Context, read func(*sql.Tx) error) error {
	opts := &sql.TxOptions{ReadOnly: true}
	if db.Engine == PostgreSQL { // SQLite has no weaker level
		opts.Isolation = sql.LevelRepeatableRead
	}
	tx, err := db.BeginTx(ctx, opts)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // it has written nothing
	return read(tx)
}
