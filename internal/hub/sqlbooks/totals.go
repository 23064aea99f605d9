package sqlbooks

import (
	"context"
	"database/sql"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
)

// step is the longest span, in milliseconds since 1970, that lies within one hour of the zone's clock.
func step(zone *time.Location) int64 {
	for _, month := range []time.Month{time.January, time.July} {
		if _, offset := time.Date(time.Now().Year(), month, 1, 0, 0, 0, 0, zone).Zone(); offset%3600 != 0 {
			return (15 * time.Minute).Milliseconds()
		}
	}
	return time.Hour.Milliseconds()
}

// AddSales implements [books.Adder].
func (b *Books) AddSales(ctx context.Context, sel books.Selection, zone *time.Location, to *books.Report) error {
	q, step := new(query), step(zone)
	q.is(`SELECT created_at / %d, outcome, COUNT(*), %s FROM sales s WHERE %s GROUP BY 1, 2`,
		step, sums("attention", "captured", "refunded", "deducted", "pending", "unproven", "uncollected", "refunds_owed"), q.sales(sel))
	return each(ctx, b.DB, q, func(rows *sql.Rows) error {
		var span int64
		var outcome sale.Outcome
		var r books.Report
		err := rows.Scan(&span, &outcome, &r.Sales, &r.NeedsAttention, &r.Captured, &r.Refunded, &r.Deducted, &r.Pending, &r.Unproven, &r.Uncollected, &r.RefundsOwed)
		to.Sales += r.Sales
		to.Outcomes[outcome] += r.Sales
		to.NeedsAttention += r.NeedsAttention
		to.Captured += r.Captured
		to.Refunded += r.Refunded
		to.Deducted += r.Deducted
		to.Pending += r.Pending
		to.Unproven += r.Unproven
		to.Uncollected += r.Uncollected
		to.RefundsOwed += r.RefundsOwed
		hour := &to.Hours[time.UnixMilli(span*step).In(zone).Hour()]
		hour.Sales += r.Sales
		hour.Captured += r.Captured
		hour.Pending += r.Pending
		return err
	})
}

// LaneTotals add up one lane's sales.
type LaneTotals struct {
	Lane     string       `json:"lane"`
	Sales    int          `json:"sales"`
	Captured sale.Amount  `json:"captured"`
	Refunded sale.Amount  `json:"refunded"`
	Pending  sale.Amount  `json:"pending"`
	Hours    []books.Hour `json:"hours"` // those with a sale, from midnight
}

// ByLane adds up the selection's sales for each lane that has any, in no order.
func (b *Books) ByLane(ctx context.Context, sel books.Selection, zone *time.Location) ([]LaneTotals, error) {
	q, step := new(query), step(zone)
	q.is(`SELECT created_at / %d, lane, COUNT(*), %s FROM sales s WHERE %s GROUP BY 1, 2`, step, sums("captured", "refunded", "pending"), q.sales(sel))
	all, places := []LaneTotals{}, map[string]int{}
	err := each(ctx, b.DB, q, func(rows *sql.Rows) error {
		var span int64
		var part LaneTotals
		if err := rows.Scan(&span, &part.Lane, &part.Sales, &part.Captured, &part.Refunded, &part.Pending); err != nil {
			return err
		}
		if _, known := places[part.Lane]; !known {
			places[part.Lane], all = len(all), append(all, LaneTotals{Lane: part.Lane})
		}
		all[places[part.Lane]].add(time.UnixMilli(span*step).In(zone).Hour(), part)
		return nil
	})
	return all, err
}

func (t *LaneTotals) add(hour int, part LaneTotals) {
	t.Sales, t.Captured, t.Refunded, t.Pending = t.Sales+part.Sales, t.Captured+part.Captured, t.Refunded+part.Refunded, t.Pending+part.Pending
	i, found := slices.BinarySearchFunc(t.Hours, hour, func(h books.Hour, hour int) int { return h.Hour - hour })
	if !found {
		t.Hours = slices.Insert(t.Hours, i, books.Hour{Hour: hour})
	}
	h := &t.Hours[i]
	h.Sales, h.Captured, h.Pending = h.Sales+part.Sales, h.Captured+part.Captured, h.Pending+part.Pending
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
	q.is(`SELECT %s FROM movements m WHERE %s`, movementSums, q.movements(sel, closed))
	err = b.DB.QueryRowContext(ctx, q.text, q.args...).Scan(&t.Captures, &t.Captured, &t.Refunds, &t.Refunded)
	return t, err
}

// RefundsPaid implements [books.Source].
func (b *Books) RefundsPaid(ctx context.Context, sel books.Selection) (total sale.Amount, leftOut int, err error) {
	q, asked := new(query), period("m.asked_at", sel.From, sel.To)
	sel.From, sel.To = time.Time{}, time.Time{}
	// CROSS JOIN has SQLite start from the period's refunds, which are few.
	q.is(`SELECT %s FROM movements m CROSS JOIN sales s WHERE s.number = m.sale AND m.kind = 'refund' AND %s AND %s`, sums("m.amount"), asked, q.sales(sel))
	err = b.DB.QueryRowContext(ctx, q.text, q.args...).Scan(&total)
	return total, 0, err
}

// Open counts the sales of any day that have not come to rest.
type Open struct {
	Unsettled, Queued, NeedsAttention int
	QueuedAmount                      sale.Amount
}

// Open counts them at one instant.
func (b *Books) Open(ctx context.Context) (o Open, err error) {
	const queued = "CASE WHEN outcome = 'accepted_offline' AND pending > 0 THEN "
	err = b.DB.QueryRowContext(ctx, `SELECT COUNT(*), `+sums(queued+"1 END", queued+"pending END")+`,
		(SELECT COUNT(*) FROM sales WHERE attention = 1) FROM sales WHERE unsettled = 1`).Scan(&o.Unsettled, &o.Queued, &o.QueuedAmount, &o.NeedsAttention)
	return o, err
}
