package sqlbooks

import (
	"context"
	"database/sql"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
)

// bucketMillis is the length of the buckets of time by which the SQL groups sales.
// A bucket must lie within one hour of the zone's clock, so it is 15 minutes
// where the zone's offset is not a whole number of hours.
func bucketMillis(zone *time.Location) int64 {
	for _, month := range []time.Month{time.January, time.July} {
		if _, offset := time.Date(time.Now().Year(), month, 1, 0, 0, 0, 0, zone).Zone(); offset%3600 != 0 {
			return (15 * time.Minute).Milliseconds()
		}
	}
	return time.Hour.Milliseconds()
}

// AddSales implements [books.Adder].
func (b *Books) AddSales(ctx context.Context, sel books.Selection, zone *time.Location, to *books.Report) error {
	if err := b.fillCustomers(ctx, sel); err != nil {
		return err
	}
	var bucket int64
	var outcome sale.Outcome
	var sales, needAttention int
	amounts := make([]sale.Amount, len(books.SummedAmounts))
	columns, into := []string{"attention"}, []any{&bucket, &outcome, &sales, &needAttention}
	for i, amount := range books.SummedAmounts {
		columns = append(columns, amount.Name)
		into = append(into, &amounts[i])
	}
	q, bucketLength := new(query), bucketMillis(zone)
	q.setText(`SELECT created_at / %d, outcome, COUNT(*), %s FROM sales s WHERE %s GROUP BY 1, 2`, bucketLength, sums(columns...), q.whereSales(sel))
	err := each(ctx, b.DB, q, func(rows *sql.Rows) error {
		if err := rows.Scan(into...); err != nil {
			return err
		}
		hour := &to.Hours[time.UnixMilli(bucket*bucketLength).In(zone).Hour()]
		hour.Sales += sales
		to.Sales += sales
		to.Outcomes[outcome] += sales
		to.NeedsAttention += needAttention
		for i, value := range amounts {
			books.SummedAmounts[i].AddTo(to, hour, value)
		}
		return nil
	})
	return failed("add up the sales", err)
}

// movementSums are the columns of a [daybook.Totals].
var movementSums = sums(
	"CASE kind WHEN 'capture' THEN 1 END", "CASE kind WHEN 'capture' THEN amount END",
	"CASE kind WHEN 'refund' THEN 1 END", "CASE kind WHEN 'refund' THEN amount END")

// Moved implements [books.Adder].
func (b *Books) Moved(ctx context.Context, sel books.Selection) (t daybook.Totals, err error) {
	closed, err := b.closeOf(ctx, sel)
	if err != nil {
		return t, err
	}
	q := new(query)
	q.setText(`SELECT %s FROM movements m WHERE %s`, movementSums, q.whereMovements(sel, closed))
	err = each(ctx, b.DB, q, func(rows *sql.Rows) error { return rows.Scan(&t.Captures, &t.Captured, &t.Refunds, &t.Refunded) })
	return t, failed("add up the movements", err)
}

// RefundsPaid implements [books.Source].
func (b *Books) RefundsPaid(ctx context.Context, sel books.Selection) (total sale.Amount, leftOut int, err error) {
	q, asked := new(query), period("m.asked_at", sel.From, sel.To)
	sel.From, sel.To = time.Time{}, time.Time{}
	// CROSS JOIN makes SQLite start from the period's refunds, which are few.
	q.setText(`SELECT %s FROM movements m CROSS JOIN sales s WHERE s.number = m.sale AND m.kind = 'refund' AND %s AND %s`, sums("m.amount"), asked, q.whereSales(sel))
	err = each(ctx, b.DB, q, func(rows *sql.Rows) error { return rows.Scan(&total) })
	return total, 0, failed("add up the paid refunds", err)
}

// Open counts the sales of any day that are unsettled or need attention.
type Open struct {
	Unsettled, Queued, NeedsAttention int
	QueuedAmount                      sale.Amount
}

// Open counts the open sales at one instant.
func (b *Books) Open(ctx context.Context) (o Open, err error) {
	const queued = "CASE WHEN outcome = 'accepted_offline' AND pending > 0 THEN "
	err = b.DB.QueryRowContext(ctx, `SELECT COUNT(*), `+sums(queued+"1 END", queued+"pending END")+`,
		(SELECT COUNT(*) FROM sales WHERE attention = 1) FROM sales WHERE unsettled = 1 AND booked = 1`).Scan(&o.Unsettled, &o.Queued, &o.QueuedAmount, &o.NeedsAttention)
	return o, failed("count the open sales", err)
}
