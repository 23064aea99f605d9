package database

import (
	"context"
	"database/sql"
	"fmt"
)

// Querier is a [DB] or a transaction. Read from it with [All], [Column] or
// [One], which set the deadline.
type Querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// All runs a query, and reads each row with scan.
func All[T any](ctx context.Context, q Querier, scan func(*sql.Rows, *T) error, query string, args ...any) (all []T, err error) {
	ctx, cancel := withReadDeadline(ctx)
	defer cancel()
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var one T
		if err := scan(rows, &one); err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, rows.Err()
}

// Column is [All] for a query with one column.
func Column[T any](ctx context.Context, q Querier, query string, args ...any) ([]T, error) {
	return All(ctx, q, func(rows *sql.Rows, value *T) error { return rows.Scan(value) }, query, args...)
}

// Row is a query for one row. The query runs when [Row.Scan] is called.
type Row struct {
	ctx   context.Context
	from  Querier
	query string
	args  []any
}

// One prepares a query for one row.
func One(ctx context.Context, q Querier, query string, args ...any) Row {
	return Row{ctx, q, query, args}
}

// QueryRowContext is [One]. It hides the pool's method of that name, which sets no deadline.
func (db *DB) QueryRowContext(ctx context.Context, query string, args ...any) Row {
	return One(ctx, db, query, args...)
}

// Scan reads the first row, or returns [sql.ErrNoRows].
func (r Row) Scan(into ...any) error {
	found := false
	_, err := All(r.ctx, r.from, func(rows *sql.Rows, _ *struct{}) error {
		if found {
			return nil
		}
		found = true
		return rows.Scan(into...)
	}, r.query, r.args...)
	if err == nil && !found {
		return sql.ErrNoRows
	}
	return err
}

// Snapshot lets read see the database as it is at one instant, without
// delaying any write. The read limit applies to the snapshot as a whole.
func (db *DB) Snapshot(ctx context.Context, read func(ctx context.Context, tx *sql.Tx) error) error {
	ctx, cancel := withReadDeadline(ctx)
	defer cancel()
	opts := &sql.TxOptions{ReadOnly: true}
	if db.Engine == PostgreSQL { // SQLite's transactions always read one instant
		opts.Isolation = sql.LevelRepeatableRead
	}
	tx, err := db.BeginTx(ctx, opts)
	if err != nil {
		return fmt.Errorf("begin a snapshot: %w", err)
	}
	defer func() { _ = tx.Rollback() }() // nothing was written
	return read(ctx, tx)
}
