package sqlbooks

import (
	"cmp"
	"context"
	"crypto/rand"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"strings"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
)

// Unclosed implements [books.Closer].
func (b *Books) Unclosed(ctx context.Context) (daybook.Close, error) {
	c, _, err := b.unclosed(ctx)
	return c, err
}

// unclosed reads from one snapshot, so that no sale counts as both pending and
// captured, or as neither. last is the number of the previous close.
func (b *Books) unclosed(ctx context.Context) (c daybook.Close, last int64, err error) {
	before, _, err := lastClose(ctx, b.DB)
	if err != nil {
		return c, 0, err
	}
	// List these lanes before the snapshot. A lane that catches up in between is
	// then listed needlessly, which is safer than missing it.
	c.Unheard, err = b.Unheard(ctx, before.At)
	if err != nil {
		return c, 0, err
	}
	err = b.DB.Snapshot(database.WithReadLimit(ctx, database.ReportLimit), func(ctx context.Context, tx *sql.Tx) error {
		before, last, err = lastClose(ctx, tx)
		if err != nil {
			return err
		}
		c.After, c.Since = before.Through, before.At
		if err := database.One(ctx, tx, `SELECT movements FROM venue`).Scan(&c.Through); err != nil {
			return err
		}
		for _, open := range []string{"s.unsettled = 1", "s.attention = 1 AND s.unsettled = 0"} {
			leftOut, err := eachSale(ctx, tx, open, func(s *sale.Sale) {
				c.AddOpen(s)
				c.PartOf(s.Stand).AddOpen(s)
			})
			c.LeftOut += leftOut
			if err != nil {
				return err
			}
		}
		return addMovements(ctx, tx, &c)
	})
	if len(c.Stands) == 1 && c.Stands[0].Stand == "" { // a venue without stands
		c.Stands = nil
	}
	return c, last, failed("add up the next close", err)
}

// lastClose returns zero values if there is no close yet.
func lastClose(ctx context.Context, from database.Querier) (c daybook.Close, number int64, err error) {
	rows, err := database.All(ctx, from, scanStored, `SELECT 0, number, record FROM closes ORDER BY number DESC LIMIT 1`)
	if len(rows) == 0 {
		return c, 0, failed("read the last close", err)
	}
	c, err = decode[daybook.Close](rows[0].record)
	return c, rows[0].number, err
}

// addMovements adds up the close's movements by stand and cashier. It reads each cashier's
// first movement to get the spelling of the name.
func addMovements(ctx context.Context, tx *sql.Tx, c *daybook.Close) error {
	q := new(query)
	q.setText(`SELECT earliest.record, t.* FROM (SELECT MIN(number) AS number, stand, %s FROM movements m WHERE %s GROUP BY stand, cashier_fold) t
		JOIN movements earliest ON earliest.number = t.number ORDER BY earliest.number`, movementSums, q.whereMovements(books.Selection{}, c))
	return each(ctx, tx, q, func(rows *sql.Rows) error {
		var first stored
		var t daybook.Totals
		if err := rows.Scan(&first.record, &first.number, &first.made.stand, &t.Captures, &t.Captured, &t.Refunds, &t.Refunded); err != nil {
			return err
		}
		m, _ := decode[daybook.Movement](first.record) // if the record is damaged, only the name is lost
		c.AddTotals(m.Cashier, t)
		c.PartOf(first.made.stand).AddTotals(m.Cashier, t)
		return nil
	})
}

// CloseBooks implements [books.Closer]. It sums outside the write, so lanes wait
// only for one short commit. If another close is stored first, it starts again.
func (b *Books) CloseBooks(ctx context.Context, req daybook.CloseRequest) (daybook.Close, error) {
	for {
		c, last, err := b.unclosed(ctx)
		if err != nil {
			return daybook.Close{}, err
		}
		// Check the key after summing, or a concurrent retry could close twice.
		if req.Key != "" {
			if earlier, err := b.closeWhere(ctx, "request_key", req.Key); !errors.Is(err, daybook.ErrNoSuchClose) {
				return earlier, err
			}
		}
		if err := req.Check(&c); err != nil {
			return daybook.Close{}, err
		}
		c.ID = daybook.CloseID(fmt.Sprintf("C%d-%s", last+1, rand.Text()[:8]))
		c.Key, c.By, c.At = req.Key, req.By, req.At.UTC()
		inserted, err := b.insertClose(ctx, last+1, &c)
		if inserted || err != nil {
			return c, err
		}
	}
}

// insertClose stores a close, unless another close already has its number.
func (b *Books) insertClose(ctx context.Context, number int64, c *daybook.Close) (inserted bool, err error) {
	record, err := json.Marshal(c)
	if err != nil {
		return false, err
	}
	err = b.DB.Write(ctx, func(ctx context.Context, tx *sql.Tx) error {
		result, err := tx.ExecContext(ctx, `INSERT INTO closes VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`, number, string(c.ID), database.Text(c.Key), record)
		if err != nil {
			return err
		}
		added, err := result.RowsAffected()
		inserted = added == 1
		return err
	})
	return inserted, failed("store the close", err)
}

// Closed implements [books.Closer].
func (b *Books) Closed(ctx context.Context, id daybook.CloseID) (daybook.Close, error) {
	return b.closeWhere(ctx, "id", strings.ToUpper(string(id)))
}

func (b *Books) closeWhere(ctx context.Context, column, value string) (daybook.Close, error) {
	records, err := database.Column[[]byte](ctx, b.DB, `SELECT record FROM closes WHERE `+column+` = $1 LIMIT 1`, database.Text(value))
	if len(records) == 0 {
		return daybook.Close{}, cmp.Or(failed("look up a close", err), daybook.ErrNoSuchClose)
	}
	return decode[daybook.Close](records[0])
}

// Closes implements [books.Closer].
func (b *Books) Closes(ctx context.Context) iter.Seq2[daybook.Close, error] {
	decodeClose := func(row stored) (daybook.Close, error) { return decode[daybook.Close](row.record) }
	return decoded(b.pages(ctx, "list closes", func(after *stored, limit int) *query {
		before := cmp.Or(after, &stored{number: math.MaxInt64}).number
		return new(query).setText(`SELECT 0, number, record, '', '' FROM closes WHERE number < %d ORDER BY number DESC LIMIT %d`, before, limit)
	}), decodeClose)
}
