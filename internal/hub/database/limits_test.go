package database_test

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/inmemory"
)

// reads are all the ways to read.
var reads = map[string]func(context.Context, *database.DB) error{
	"Column": func(ctx context.Context, db *database.DB) error {
		_, err := database.Column[int](ctx, db, `SELECT tick FROM venue`)
		return err
	},
	"QueryRowContext": func(ctx context.Context, db *database.DB) error {
		return db.QueryRowContext(ctx, `SELECT tick FROM venue`).Scan(new(int))
	},
	"Snapshot": func(ctx context.Context, db *database.DB) error {
		return db.Snapshot(ctx, func(context.Context, *sql.Tx) error { return nil })
	},
}

func TestAReadThatGetsNoAnswerEndsAtItsLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := open(t, database.Options{Dir: inmemory.Dir(t), Unsynced: true})
		for range db.Stats().MaxOpenConnections { // with every connection taken, no read is answered
			conn, err := db.Conn(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			defer conn.Close()
		}
		for limit, ctx := range map[time.Duration]context.Context{
			database.ReadLimit:   t.Context(),
			database.ReportLimit: database.WithReadLimit(t.Context(), database.ReportLimit),
		} {
			for name, read := range reads {
				began := time.Now()
				err := read(ctx, db)
				if !errors.Is(err, context.DeadlineExceeded) || time.Since(began) != limit {
					t.Errorf("%s ended after %v with %v; want a deadline after %v", name, time.Since(began), err, limit)
				}
			}
		}
	})
}

func TestAReadFromAPostgreSQLThatHasGoneSilentEndsAndNamesNoAddress(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		if where.URL == "" {
			t.Skip("SQLite is not reached over a network")
		}
		relay := engines.NewRelay(t, where.URL)
		where.URL = relay.URL
		db := open(t, where)
		for name, read := range reads {
			relay.SilenceNew(false)
			if err := read(t.Context(), db); err != nil {
				t.Fatal(err)
			}
			relay.SilenceNew(true)
			relay.SilenceOpen()
			for _, connection := range []string{"an open connection", "a new connection"} {
				err := read(database.WithReadLimit(t.Context(), 50*time.Millisecond), db)
				if err == nil || strings.Contains(database.Describe(err), "127.0.0.1") {
					t.Errorf("%s on %s gave %v; want an error that is described without the address", name, connection, err)
				}
			}
		}
	})
}
