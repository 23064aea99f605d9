// Package database opens the hub's SQLite or PostgreSQL database, so that one
// set of queries serves both. Write parameters as $1, $2, and wrap a SUM as
// CAST(COALESCE(SUM(x), 0) AS BIGINT). Text compares byte by byte on both.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite" // the driver
)

// Engine is a kind of database.
type Engine string

// The engines.
const (
	SQLite     Engine = "sqlite"
	PostgreSQL Engine = "postgresql"
)

// File is the SQLite database's name in the state directory.
const File = "hub.db"

// Options say where the database is.
type Options struct {
	URL string // of PostgreSQL; if empty, SQLite in Dir
	Dir string

	// Unsynced is for tests, where no power is cut.
	Unsynced bool
}

// Querier reads, inside a transaction or outside.
type Querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// DB is an open database. Its embedded pool is for reading; see [DB.Write].
type DB struct {
	*sql.DB
	Engine Engine

	writer *sql.DB       // one connection, so that no report keeps a write waiting
	turn   chan struct{} // serves writers in order, which the pool does not
}

const readers = 8

// Open connects, and brings the schema up to date.
func Open(ctx context.Context, opts Options) (db *DB, err error) {
	if opts.URL == "" {
		db, err = openSQLite(opts)
	} else {
		db, err = openPostgreSQL(opts)
	}
	if err != nil {
		return nil, err
	}
	db.turn = make(chan struct{}, 1)
	db.SetMaxOpenConns(readers)
	db.SetMaxIdleConns(readers)
	db.writer.SetMaxOpenConns(1)
	if err := db.migrate(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("open the %s database: %w", db.Engine, err), db.Close())
	}
	return db, nil
}

func openSQLite(opts Options) (*DB, error) {
	path, err := filepath.Abs(filepath.Join(opts.Dir, File))
	if err != nil {
		return nil, err
	}
	// SQLite would make it readable by all. Closing a file drops the process's
	// locks on it, so one that exists is not opened here.
	if made, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		_ = made.Close() // it is empty
	} else if !errors.Is(err, os.ErrExist) {
		return nil, fmt.Errorf("make the database: %w", err)
	}
	synchronous := "FULL"
	if opts.Unsynced {
		synchronous = "OFF"
	}
	name := (&url.URL{Scheme: "file", Path: path}).String() + "?_pragma=busy_timeout(10000)&_pragma=synchronous(" + synchronous + ")"
	db := &DB{Engine: SQLite}
	if db.writer, err = sql.Open("sqlite", name+"&_pragma=journal_mode(WAL)&_txlock=immediate"); err == nil {
		db.DB, err = sql.Open("sqlite", name)
	}
	return db, err
}

func openPostgreSQL(opts Options) (*DB, error) {
	config, err := pgx.ParseConfig(opts.URL)
	if err != nil { // its text may hold the password
		return nil, errors.New("database is not a PostgreSQL address; write it as postgres://user@host/name")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	writing := config.Copy()
	// A hub that stalls while it holds the venue's row must not stop the others.
	writing.RuntimeParams["idle_in_transaction_session_timeout"] = "5s"
	if opts.Unsynced {
		writing.RuntimeParams["synchronous_commit"] = "off"
	}
	return &DB{Engine: PostgreSQL, DB: stdlib.OpenDB(*config), writer: stdlib.OpenDB(*writing)}, nil
}

// Close ends all connections.
func (db *DB) Close() error { return errors.Join(db.DB.Close(), db.writer.Close()) }

// writeLimit ends a write to a database that hangs.
const writeLimit = 30 * time.Second

// Write commits what write does, unless that fails. Writes run one at a time
// over all hub processes, so keep them short: reservations wait for them. ctx
// ends only the wait for a turn. After an error the commit may have happened.
func (db *DB) Write(ctx context.Context, write func(ctx context.Context, tx *sql.Tx) error) error {
	select {
	case db.turn <- struct{}{}:
		defer func() { <-db.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeLimit)
	defer cancel()
	tx, err := db.writer.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // fails after a commit
	// SQLite has locked the whole file already.
	if db.Engine == PostgreSQL {
		if _, err := tx.ExecContext(ctx, `SELECT 1 FROM venue FOR UPDATE`); err != nil {
			return err
		}
	}
	if err := write(ctx, tx); err != nil {
		return err
	}
	return tx.Commit()
}

// Text makes a user's text fit a TEXT column or parameter: PostgreSQL takes no NUL.
func Text(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}

// All runs a query, and reads each row with scan.
func All[T any](ctx context.Context, q Querier, scan func(*sql.Rows, *T) error, query string, args ...any) (all []T, err error) {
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
