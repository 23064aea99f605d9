package database_test

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"net"
	"net/url"
	"strings"
	"sync/atomic"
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
		server, err := url.Parse(where.URL)
		if err != nil {
			t.Fatal(err)
		}
		var silent atomic.Bool
		address := relay(t, server.Query().Get("host")+"/.s.PGSQL.5432", &silent)
		where.URL = "postgres://hub@" + address + server.Path + "?sslmode=disable"
		db := open(t, where)
		for name, read := range reads {
			silent.Store(false)
			if err := read(t.Context(), db); err != nil {
				t.Fatal(err)
			}
			silent.Store(true)
			for _, connection := range []string{"an open connection", "a new connection"} {
				err := read(database.WithReadLimit(t.Context(), 50*time.Millisecond), db)
				if err == nil || strings.Contains(database.Describe(err), "127.0.0.1") {
					t.Errorf("%s on %s gave %v; want an error that is described without the address", name, connection, err)
				}
			}
		}
	})
}

// relay passes loopback connections on to a Unix socket. While silent is set, it drops the answers.
func relay(t *testing.T, socket string, silent *atomic.Bool) (address string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := net.Dial("unix", socket)
			if err != nil {
				_ = client.Close()
				return
			}
			go func() {
				defer server.Close()
				_, _ = io.Copy(server, client) // until either end closes
			}()
			go func() {
				defer client.Close()
				_, _ = io.Copy(silencer{client, silent}, server)
			}()
		}
	}()
	return listener.Addr().String()
}

type silencer struct {
	to     io.Writer
	silent *atomic.Bool
}

func (m silencer) Write(data []byte) (int, error) {
	if m.silent.Load() {
		return len(data), nil
	}
	return m.to.Write(data)
}
