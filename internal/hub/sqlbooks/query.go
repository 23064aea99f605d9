package sqlbooks

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
)

// query is SQL being put together. A user's text only ever enters it as a parameter.
type query struct {
	text string
	args []any
}

func (q *query) is(format string, parts ...any) *query {
	q.text = fmt.Sprintf(format, parts...)
	return q
}

func (q *query) word(text string) string {
	q.args = append(q.args, database.Text(text))
	return "$" + strconv.Itoa(len(q.args))
}

// number is spelt out, so that PostgreSQL plans for a day and for a year apart
// rather than keep one plan for both.
func number(n int64) string { return strconv.FormatInt(n, 10) }

func each(ctx context.Context, from database.Querier, q *query, scan func(*sql.Rows) error) error {
	_, err := database.All(ctx, from, func(rows *sql.Rows, _ *struct{}) error { return scan(rows) }, q.text, q.args...)
	return err
}

func period(column string, from, to time.Time) string {
	where := "1 = 1"
	if !from.IsZero() {
		where += " AND " + column + " >= " + number(from.UnixMilli())
	}
	if !to.IsZero() {
		where += " AND " + column + " < " + number(to.UnixMilli())
	}
	return where
}

// equal is no condition for an empty value.
func (q *query) equal(column, value string) string {
	if value == "" {
		return ""
	}
	return " AND " + column + " = " + q.word(value)
}

// sales is the condition on "sales s" that [daybook.Query.Matcher] is on a sale.
func (q *query) sales(sel books.Selection) string {
	where := period("s.created_at", sel.From, sel.To) + q.equal("s.lane", sel.Lane) + q.equal("s.cashier_fold", daybook.Fold(sel.Cashier)) +
		q.equal("s.outcome", string(sel.Outcome)) + q.equal("s.settlement", string(sel.Settlement))
	if sel.OrderID != "" { // only the folded one has an index
		where += q.equal("s.order_id", sel.OrderID) + " AND s.order_fold = " + q.word(daybook.Fold(sel.OrderID))
	}
	if sel.NeedsAttention {
		where += " AND s.attention = 1"
	}
	if sel.Settlement == sale.SettlementPending { // which lets an index serve
		where += " AND s.unsettled = 1"
	}
	if search := daybook.ParseSearch(sel.Find); search.Text != "" {
		where += " AND s.number IN (" + q.found(search, period("created_at", sel.From, sel.To)) + ")"
	}
	return where
}

// found is a union, since for an OR both engines would rather walk all sales by date.
func (q *query) found(search daybook.Search, within string) string {
	ways := []string{
		"id = " + q.word(strings.ToUpper(search.Text)),
		"random_fold = " + q.word(search.Text),
		"order_fold >= " + q.word(search.Text) + " AND order_fold <= " + q.word(search.Text+string(utf8.MaxRune)),
		"cashier_fold = " + q.word(search.Text) + " AND " + within,
	}
	if amount := number(int64(search.Amount)); search.Amount > 0 {
		ways = append(ways, "requested = "+amount+" AND "+within, "approved <> requested AND approved = "+amount+" AND "+within)
	}
	const from = "SELECT number FROM sales WHERE "
	return from + strings.Join(ways, " UNION ALL "+from)
}

// movements is the condition on "movements m". closed is the selection's close, or nil.
func (q *query) movements(sel books.Selection, closed *daybook.Close) string {
	where := period("m.at", sel.From, sel.To) + q.equal("m.lane", sel.Lane) + q.equal("m.cashier_fold", daybook.Fold(sel.Cashier))
	if closed != nil {
		where += fmt.Sprintf(" AND m.number > %d AND m.number <= %d", closed.After, closed.Through)
	}
	return where
}

// sums adds up columns in a way that both engines read as whole numbers.
func sums(columns ...string) string {
	return "CAST(COALESCE(SUM(" + strings.Join(columns, "), 0) AS BIGINT), CAST(COALESCE(SUM(") + "), 0) AS BIGINT)"
}
