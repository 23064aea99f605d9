package venue

import (
	"context"
	"database/sql"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// venueRow is the one row of the table venue.
type venueRow struct {
	protocol.Seen
	sales, movements int64
	restoredAt       int64
}

// venueColumns are the columns of "venue v", in the order of [venueRow.fields].
const venueColumns = `v.era, v.tick, v.sales, v.movements, v.restored_at`

func (s *venueRow) fields() []any {
	return []any{&s.Era, &s.Tick, &s.sales, &s.movements, &s.restoredAt}
}

func readVenueRow(ctx context.Context, q database.Querier) (s venueRow, err error) {
	err = database.One(ctx, q, `SELECT `+venueColumns+` FROM venue v`).Scan(s.fields()...)
	return s, failed("read the venue's row", err)
}

// txn is one write transaction. No other runs at the same time, in any hub process.
type txn struct {
	venueRow // written back at the commit, if it has changed

	v   *Venue
	ctx context.Context
	tx  *sql.Tx

	lanesWithNews []laneID // notified after the commit
	hasWork       bool     // a sale has a call for the hub to make
}

// write runs a transaction. doing names it in an error, as in "store lane 3's upload".
func (v *Venue) write(ctx context.Context, doing string, write func(*txn) error) error {
	return v.writeAfter(ctx, doing, readVenueRow, write)
}

// writeAfter is [Venue.write] with another query for the venue's row, which can read more in the same round trip.
func (v *Venue) writeAfter(ctx context.Context, doing string, readRow func(context.Context, database.Querier) (venueRow, error), write func(*txn) error) error {
	t := &txn{v: v}
	var before venueRow
	err := v.db.Write(ctx, func(ctx context.Context, tx *sql.Tx) (err error) {
		before, err = readRow(ctx, tx)
		if err != nil {
			return err
		}
		t.venueRow, t.ctx, t.tx = before, ctx, tx
		if err := write(t); err != nil || t.venueRow == before {
			return err
		}
		if t.Tick != before.Tick {
			if err := t.markCommit(); err != nil {
				return err
			}
		}
		return t.exec(`UPDATE venue SET era = $1, tick = $2, sales = $3, movements = $4, restored_at = $5`, t.Era, t.Tick, t.sales, t.movements, t.restoredAt)
	})
	if err != nil {
		return Explain(failed(doing, err))
	}
	for _, lane := range t.lanesWithNews {
		v.newsSignal(lane).Notify()
	}
	if t.hasWork {
		v.wake.Send()
	}
	v.changed.Notify()
	return nil
}

func (v *Venue) exec(ctx context.Context, doing, query string, args ...any) error {
	return v.write(ctx, doing, func(t *txn) error { return t.exec(query, args...) })
}

func (t *txn) exec(query string, args ...any) error {
	_, err := t.tx.ExecContext(t.ctx, query, args...)
	return err
}

func (t *txn) row(query string, args ...any) database.Row {
	return database.One(t.ctx, t.tx, query, args...)
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// sum adds up an SQL expression in a way that both engines return as a whole number.
func sum(of string) string { return `CAST(COALESCE(SUM(` + of + `), 0) AS BIGINT)` }
