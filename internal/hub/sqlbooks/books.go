// Package sqlbooks reads the venue's books from the hub's database, and closes
// them. One set of queries serves both engines.
package sqlbooks

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"iter"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
)

// Live is what the books need from the running venue.
type Live interface {
	Await(ctx context.Context, id sale.ID, done func(*sale.Sale) bool) (sale.Sale, error)
	// Unheard lists the lanes that may not have uploaded everything since the given time.
	Unheard(ctx context.Context, since time.Time) ([]daybook.Unheard, error)
}

// Books is a [books.Source] and a [books.Adder] over all lanes.
type Books struct {
	DB *database.DB
	Live
}

// stored is a record with its place in a listing.
type stored struct {
	at, number int64
	record     []byte
	made       place // zero for a close
}

func scanStored(rows *sql.Rows, s *stored) error { return rows.Scan(&s.at, &s.number, &s.record) }

func scanWithPlace(rows *sql.Rows, s *stored) error {
	return rows.Scan(&s.at, &s.number, &s.record, &s.made.lane, &s.made.stand)
}

func decode[T any](record []byte) (value T, err error) {
	if err := json.Unmarshal(record, &value); err != nil {
		return value, fmt.Errorf("%w: %w", daybook.ErrDamaged, err)
	}
	return value, nil
}

// A listing reads a short page first, since a screen wants no more.
const firstPage, laterPages = 128, 1024

// pages streams a listing of any length. It reads page by page, so a slow
// consumer keeps no connection busy. page gets the last record so far, or nil.
func (b *Books) pages(ctx context.Context, doing string, page func(after *stored, limit int) *query) iter.Seq2[stored, error] {
	return func(yield func(stored, error) bool) {
		ctx := database.WithReadLimit(ctx, database.ReportLimit)
		var after *stored
		for limit := firstPage; ; limit = laterPages {
			q := page(after, limit)
			rows, err := database.All(ctx, b.DB, scanWithPlace, q.text, q.args...)
			if err != nil {
				yield(stored{}, failed(doing, err))
				return
			}
			for i := range rows {
				after = &rows[i]
				if !yield(*after, nil) {
					return
				}
			}
			if len(rows) < limit {
				return
			}
		}
	}
}

func decoded[T any](all iter.Seq2[stored, error], decodeRow func(stored) (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for row, err := range all {
			var value T
			if err == nil {
				value, err = decodeRow(row)
			}
			if !yield(value, err) {
				return
			}
		}
	}
}

func decodeSale(row stored) (sale.Sale, error) {
	s, err := decode[sale.Sale](row.record)
	row.made.label(&s.Lane, &s.Stand)
	return s, err
}

func decodeMovement(row stored) (daybook.Movement, error) {
	m, err := decode[daybook.Movement](row.record)
	row.made.label(&m.Lane, &m.Stand)
	return m, err
}

// Sales implements [books.Source]. They are in the order of their dates.
func (b *Books) Sales(ctx context.Context, sel books.Selection, order books.Order) iter.Seq2[books.Entry, error] {
	return func(yield func(books.Entry, error) bool) {
		start, err := parseCursor(order.After)
		if err == nil {
			err = b.fillCustomers(ctx, sel)
		}
		if err != nil {
			yield(books.Entry{}, err)
			return
		}
		beyond, direction := ">", ""
		if order.NewestFirst {
			beyond, direction = "<", " DESC"
		}
		for row, err := range b.pages(ctx, "list sales", func(after *stored, limit int) *query {
			q := new(query)
			where := q.whereListed(sel)
			after = cmp.Or(after, start)
			if after != nil {
				where += fmt.Sprintf(" AND (s.created_at, s.number) %s (%s, %s)", beyond, number(after.at), number(after.number))
			}
			// The inner query keeps the records out of the sorting.
			return q.setText(`SELECT p.created_at, p.number, r.record, %[4]s
				FROM (SELECT created_at, number, lane, stand FROM sales s WHERE %[1]s ORDER BY created_at%[2]s, number%[2]s LIMIT %[3]d) p
				JOIN records r ON r.number = p.number ORDER BY p.created_at%[2]s, p.number%[2]s`, where, direction, limit, placeColumns("p"))
		}) {
			entry := books.Entry{Cursor: row.cursor()}
			if err == nil {
				entry.Sale, err = decodeSale(row)
			}
			if !yield(entry, err) {
				return
			}
		}
	}
}

func (s *stored) cursor() books.Cursor { return books.Cursor(fmt.Sprintf("%d_%d", s.at, s.number)) }

func parseCursor(cursor books.Cursor) (*stored, error) {
	if cursor == "" {
		return nil, nil
	}
	var place stored
	if _, err := fmt.Sscanf(string(cursor), "%d_%d", &place.at, &place.number); err != nil || place.cursor() != cursor {
		return nil, books.ErrBadCursor
	}
	return &place, nil
}

// Unsettled implements [books.Source].
func (b *Books) Unsettled(ctx context.Context) (all []sale.Sale, err error) {
	_, err = eachSale(ctx, b.DB, "s.unsettled = 1", func(s *sale.Sale) { all = append(all, *s) })
	return all, failed("list the unsettled sales", err)
}

func eachSale(ctx context.Context, from database.Querier, where string, use func(*sale.Sale)) (leftOut int, err error) {
	q := new(query).setText(`SELECT 0, 0, r.record, %s FROM sales s JOIN records r ON r.number = s.number WHERE %s AND s.booked = 1`, placeColumns("s"), where)
	err = each(ctx, from, q, func(rows *sql.Rows) error {
		var row stored
		if err := scanWithPlace(rows, &row); err != nil {
			return err
		}
		if s, err := decodeSale(row); err == nil {
			use(&s)
		} else {
			leftOut++
		}
		return nil
	})
	return leftOut, err
}

// Movements implements [books.Source]. Those of a close are in the order of their arrival.
func (b *Books) Movements(ctx context.Context, sel books.Selection) iter.Seq2[daybook.Movement, error] {
	return func(yield func(daybook.Movement, error) bool) {
		closed, err := b.closeOf(ctx, sel)
		if err != nil {
			yield(daybook.Movement{}, err)
			return
		}
		decoded(b.pages(ctx, "list movements", func(after *stored, limit int) *query {
			q := new(query)
			where, order := q.whereMovements(sel, closed), "m.at, m.number"
			if closed != nil {
				order = "m.number"
			}
			if after != nil && closed != nil {
				where += " AND m.number > " + number(after.number)
			} else if after != nil {
				where += fmt.Sprintf(" AND (m.at, m.number) > (%s, %s)", number(after.at), number(after.number))
			}
			return q.setText(`SELECT at, number, record, %s FROM movements m WHERE %s ORDER BY %s LIMIT %d`, placeColumns("m"), where, order, limit)
		}), decodeMovement)(yield)
	}
}

func (b *Books) closeOf(ctx context.Context, sel books.Selection) (*daybook.Close, error) {
	if sel.Close == "" {
		return nil, nil
	}
	closed, err := b.Closed(ctx, sel.Close)
	return &closed, err
}
