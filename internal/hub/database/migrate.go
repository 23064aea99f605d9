package database

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"strings"

	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
)

// A migration is one file for both engines, named NNN_what.sql. A released one never changes.
//
//go:embed migrations/*.sql
var migrations embed.FS

// ErrNewer says that a later release has migrated the database.
var ErrNewer = errors.New("the database is from a newer release")

// engineTypes turns a migration's types into the engine's own. SQLite stores rows
// by their key only if that is an INTEGER.
var engineTypes = map[Engine]*strings.Replacer{
	SQLite:     strings.NewReplacer(" BIGINT", " INTEGER", " BYTEA", " BLOB"),
	PostgreSQL: strings.NewReplacer(" TEXT", ` TEXT COLLATE "C"`),
}

func (db *DB) migrate(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, MaintenanceLimit)
	defer cancel()
	steps, err := db.loadMigrations()
	if err != nil {
		return err
	}
	dialect, pool := goose.DialectSQLite3, db.migrationPool()
	options := []goose.ProviderOption{goose.WithGoMigrations(steps...), goose.WithDisableGlobalRegistry(true)}
	if db.Engine == PostgreSQL {
		dialect = goose.DialectPostgres
		options = append(options, goose.WithSessionLocker(&migrationLock{pool: pool}))
	}
	provider, err := goose.NewProvider(dialect, pool, nil, options...)
	if err != nil {
		return err
	}
	if _, err := provider.Up(ctx); err != nil {
		return fmt.Errorf("bring its schema up to date: %w", err)
	}
	has, knows, err := provider.GetVersions(ctx)
	if err == nil && has > knows {
		err = fmt.Errorf("%w: its schema is %d, and this one knows %d; install that release again", ErrNewer, has, knows)
	}
	return err
}

func (db *DB) migrationPool() *sql.DB {
	if db.Engine == PostgreSQL {
		return db.DB // the writer's connection allows each statement only a few seconds
	}
	return db.writer
}

func (db *DB) loadMigrations() (steps []*goose.Migration, err error) {
	files, err := migrations.ReadDir("migrations")
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		version, err := goose.NumericComponent(file.Name())
		if err != nil {
			return nil, err
		}
		text, err := migrations.ReadFile("migrations/" + file.Name())
		if err != nil {
			return nil, err
		}
		steps = append(steps, goose.NewGoMigration(version, &goose.GoFunc{RunTx: func(ctx context.Context, tx *sql.Tx) error {
			if strings.HasSuffix(file.Name(), refoldSuffix) {
				if err := db.prepareRefold(ctx, tx); err != nil {
					return err
				}
			}
			_, err := tx.ExecContext(ctx, engineTypes[db.Engine].Replace(string(text)))
			return err
		}}, nil))
	}
	return steps, nil
}

// migrationLock lets one hub process migrate at a time. The lock belongs to a transaction on a
// second connection, because behind a pooler a session's lock would stay with whoever gets that session next.
type migrationLock struct {
	pool   *sql.DB
	holder *sql.Tx
}

func (l *migrationLock) SessionLock(ctx context.Context, _ *sql.Conn) (err error) {
	l.holder, err = l.pool.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
	if err != nil {
		return err
	}
	// Released hubs lock the same id.
	_, err = l.holder.ExecContext(ctx, fmt.Sprintf(`SET LOCAL idle_in_transaction_session_timeout = 0; SELECT pg_advisory_xact_lock(%d)`, lock.DefaultLockID))
	if err != nil {
		_ = l.holder.Rollback() // the first error says more
	}
	return err
}

func (l *migrationLock) SessionUnlock(context.Context, *sql.Conn) error { return l.holder.Rollback() }
