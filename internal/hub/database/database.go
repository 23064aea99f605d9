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
	"os/user"
	"path/filepath"
	"strings"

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

	// Account, if set, is the system user as whom root connects to PostgreSQL.
	// Peer authentication then admits a command under sudo as it admits the daemon.
	Account *user.User

	// Unsynced is for tests, where no power is cut.
	Unsynced bool
}

// DB is an open database. Read with [All], [Column], [One] or [DB.Snapshot], and
// write with [DB.Write]. Each of those sets a deadline; the embedded pool of
// readers does not.
type DB struct {
	*sql.DB
	Engine Engine

	writer *sql.DB       // one connection, so that no report keeps a write waiting
	turn   chan struct{} // serves writers in order, which the pool does not
	health writeHealth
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
	// Create the file here, because SQLite would make it readable by all users. An
	// existing file must not be opened: closing it would drop this process's locks on it.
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
	db.writer, err = sql.Open("sqlite", name+"&_pragma=journal_mode(WAL)&_txlock=immediate")
	if err != nil {
		return nil, err
	}
	db.DB, err = sql.Open("sqlite", name)
	return db, err
}

// Close ends all connections.
func (db *DB) Close() error { return errors.Join(db.DB.Close(), db.writer.Close()) }

// Text makes a user's text fit a TEXT column or parameter: PostgreSQL takes no NUL.
func Text(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
