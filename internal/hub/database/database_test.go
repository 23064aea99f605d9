package database_test

import (
	"context"
	"database/sql"
	"errors"
	"sync"
	"testing"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/testkit/engines"
)

func open(t *testing.T, where database.Options) *database.DB {
	t.Helper()
	db, err := database.Open(t.Context(), where)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func TestWritesOfSeveralProcessesDoNotOverlap(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		const each = 20
		hubs := []*database.DB{open(t, where), open(t, where), open(t, where)}
		var writing sync.WaitGroup
		for i := range each * len(hubs) {
			writing.Go(func() {
				if err := hubs[i%len(hubs)].Write(t.Context(), func(ctx context.Context, tx *sql.Tx) error {
					var tick int
					if err := tx.QueryRowContext(ctx, `SELECT tick FROM venue`).Scan(&tick); err != nil {
						return err
					}
					_, err := tx.ExecContext(ctx, `UPDATE venue SET tick = $1`, tick+1)
					return err
				}); err != nil {
					t.Error(err)
				}
			})
		}
		writing.Wait()
		if ticks, err := database.Column[int](t.Context(), hubs[0], `SELECT tick FROM venue`); err != nil || ticks[0] != each*len(hubs) {
			t.Fatalf("counted to %v, %v; want %d", ticks, err, each*len(hubs))
		}
	})
}

func TestANewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		if _, err := open(t, where).Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (999, true)`); err != nil {
			t.Fatal(err)
		}
		if _, err := database.Open(t.Context(), where); !errors.Is(err, database.ErrNewer) {
			t.Fatalf("got %v; want ErrNewer", err)
		}
	})
}
