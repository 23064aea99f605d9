package venue

import (
	"context"
	"database/sql"
	"errors"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// Explain words a failure of the database, and passes a refusal on.
func Explain(err error) error {
	if err == nil || errors.As(err, new(sale.Reason)) || errors.Is(err, context.Canceled) {
		return err
	}
	return sale.Saying(sale.ReasonHubDatabaseFailed, "The hub cannot use its database (%v). Lanes go on selling and keep their sales. "+
		"Check that the database is up and that its disk is not full.", err)
}

// state is the venue's row.
type state struct {
	protocol.Seen
	sales, movements int64
	restoredAt       int64
}

// stateColumns are those of venue v that [state.fields] are scanned from.
const stateColumns = `v.era, v.tick, v.sales, v.movements, v.restored_at`

func (s *state) fields() []any { return []any{&s.Era, &s.Tick, &s.sales, &s.movements, &s.restoredAt} }

func readState(ctx context.Context, q database.Querier) (s state, err error) {
	err = q.QueryRowContext(ctx, `SELECT `+stateColumns+` FROM venue v`).Scan(s.fields()...)
	return s, err
}

// txn is one write. No other runs beside it, in any process.
type txn struct {
	state
	v   *Venue
	ctx context.Context
	tx  *sql.Tx

	told []string // the lanes that have news
	work bool     // a sale has a call for the hub to make
}

func (v *Venue) write(ctx context.Context, write func(*txn) error) error {
	t := &txn{v: v}
	var before state
	err := v.db.Write(ctx, func(ctx context.Context, tx *sql.Tx) (err error) {
		if before, err = readState(ctx, tx); err != nil {
			return err
		}
		t.state, t.ctx, t.tx = before, ctx, tx
		if err := write(t); err != nil || t.state == before {
			return err
		}
		return t.exec(`UPDATE venue SET era = $1, tick = $2, sales = $3, movements = $4, restored_at = $5`, t.Era, t.Tick, t.sales, t.movements, t.restoredAt)
	})
	if err != nil {
		return Explain(err)
	}
	for _, lane := range t.told {
		v.bell(lane).Notify()
	}
	if t.work {
		v.wake.Send()
	}
	v.changed.Notify()
	return nil
}

func (v *Venue) exec(ctx context.Context, query string, args ...any) error {
	return v.write(ctx, func(t *txn) error { return t.exec(query, args...) })
}

func (t *txn) exec(query string, args ...any) error {
	_, err := t.tx.ExecContext(t.ctx, query, args...)
	return err
}

func (t *txn) row(query string, args ...any) *sql.Row {
	return t.tx.QueryRowContext(t.ctx, query, args...)
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
