package database_test

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/testkit/engines"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestHubsThatStartTogetherBehindPgBouncerMigrateOnceAndLeaveNoLock(t *testing.T) {
	t.Parallel()
	cluster := engines.Shared(t)
	for _, mode := range []engines.PoolMode{engines.SessionPooling, engines.TransactionPooling} {
		t.Run(string(mode), func(t *testing.T) {
			where := database.Options{URL: engines.BehindPgBouncer(t, cluster.NewDatabase(t), mode)}
			var starting sync.WaitGroup
			for range 3 {
				starting.Go(func() {
					db, err := database.Open(t.Context(), where)
					if err == nil {
						err = errors.Join(db.TestWrite(t.Context()), db.Close())
					}
					if err != nil {
						t.Error(err)
					}
				})
			}
			starting.Wait()
			var locks, firstMigrations int
			kt.Must(t, open(t, where).QueryRowContext(t.Context(), `SELECT
				(SELECT COUNT(*) FROM pg_locks l JOIN pg_database d ON d.oid = l.database WHERE locktype = 'advisory' AND datname = current_database()),
				(SELECT COUNT(*) FROM goose_db_version WHERE version_id = 1)`).Scan(&locks, &firstMigrations))
			if locks != 0 || firstMigrations != 1 {
				t.Errorf("%d locks are left, and the first migration ran %d times", locks, firstMigrations)
			}
		})
	}
}

func TestAWriteWithAFailedStatementStoresNothingAndCountsAsAFailure(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		db := open(t, where)
		addBalances := func(result error, customers ...string) error {
			return db.Write(t.Context(), func(ctx context.Context, tx *sql.Tx) error {
				for _, customer := range customers {
					if _, err := tx.ExecContext(ctx, `INSERT INTO balances (customer, balance, seen_at) VALUES ($1, 0, 0)`, customer); err != nil {
						return err
					}
				}
				return result
			})
		}
		refusal := errors.New("the write's own refusal")
		if err := addBalances(refusal, "refused"); !errors.Is(err, refusal) || db.WriteFailure() != nil {
			t.Errorf("a refusal gave %v, and the failure %v", err, db.WriteFailure())
		}
		if err := addBalances(nil, "before", "twice", "twice", "after"); err == nil || db.WriteFailure() == nil {
			t.Errorf("a repeated key gave %v, and the failure %v", err, db.WriteFailure())
		}
		kt.Must(t, addBalances(nil, "stored"))
		kt.Must(t, db.WriteFailure())
		if stored, err := database.Column[string](t.Context(), db, `SELECT customer FROM balances`); !slices.Equal(stored, []string{"stored"}) {
			t.Errorf("the table has %v, %v", stored, err)
		}
	})
}

func TestAReadOnlyPrimaryIsReadButNotWritten(t *testing.T) {
	t.Parallel()
	cluster := engines.Shared(t)
	cluster.Exec(t, "CREATE DATABASE frozen")
	where := database.Options{URL: "postgres://hub@/frozen?host=" + cluster.SocketDir()}
	open(t, where)
	cluster.Exec(t, "ALTER DATABASE frozen SET default_transaction_read_only = on")
	db := open(t, where)
	kt.Must(t, db.QueryRowContext(t.Context(), `SELECT tick FROM venue`).Scan(new(int)))
	if err := db.TestWrite(t.Context()); err == nil || !strings.Contains(database.Describe(db.WriteFailure()), "read-only") {
		t.Errorf("a write gave %v", err)
	}
	cluster.Exec(t, "ALTER DATABASE frozen RESET default_transaction_read_only")
	kt.Must(t, errors.Join(db.TestWrite(t.Context()), db.WriteFailure()))
}

func TestOnlyAnotherMachineWithoutVerifiedTLSIsListed(t *testing.T) {
	t.Parallel()
	for address, want := range map[string][]string{
		"": nil,
		"postgres:///venue?host=/var/run/postgresql":          nil,
		"postgres://hub@localhost/venue":                      nil,
		"postgres://hub@[::1]/venue?sslmode=disable":          nil,
		"postgres://hub@db.example/venue?sslmode=verify-full": nil,
		"postgres://hub@db.example/venue?sslmode=verify-ca":   nil,
		"postgres://hub@db.example/venue":                     {"db.example"},
		"postgres://hub@db.example/venue?sslmode=require":     {"db.example"},
		"postgres://hub@127.0.0.1,b.example/venue":            {"b.example"},
	} {
		if got := database.UnverifiedHosts(database.Options{URL: address}); !slices.Equal(got, want) {
			t.Errorf("%q gave %v; want %v", address, got, want)
		}
	}
}
