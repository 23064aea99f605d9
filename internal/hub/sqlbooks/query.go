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

func (q *query) setText(format string, parts ...any) *query {
	q.text = fmt.Sprintf(format, parts...)
	return q
}

// addParam adds a text parameter, and returns its placeholder.
func (q *query) addParam(text string) string {
	q.args = append(q.args, database.Text(text))
	return "$" + strconv.Itoa(len(q.args))
}

// number writes n into the SQL rather than passing a parameter. PostgreSQL then
// plans a query for a day and one for a year separately, instead of reusing one plan.
func number(n int64) string { return strconv.FormatInt(n, 10) }

// each calls scan for each row of a query that may go through all sales.
func each(ctx context.Context, from database.Querier, q *query, scan func(*sql.Rows) error) error {
	ctx = database.WithReadLimit(ctx, database.ReportLimit)
	_, err := database.All(ctx, from, func(rows *sql.Rows, _ *struct{}) error { return scan(rows) }, q.text, q.args...)
	return err
}

// failed adds what was being done to an error, if there is one.
func failed(doing string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", doing, err)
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

// andEqual returns a further condition, or nothing if value is empty.
func (q *query) andEqual(column, value string) string {
	if value == "" {
		return ""
	}
	return " AND " + column + " = " + q.addParam(value)
}

// addParams adds text parameters, and returns their placeholders with commas between.
func (q *query) addParams(texts []string) string {
	placeholders := make([]string, len(texts))
	for i, text := range texts {
		placeholders[i] = q.addParam(text)
	}
	return strings.Join(placeholders, ", ")
}

// andPlace returns the further conditions for the selection's lanes and stands. table is "s" or "m".
func (q *query) andPlace(table string, sel books.Selection) (where string) {
	if len(sel.Lanes) > 0 {
		where += fmt.Sprintf(" AND %s.lane IN (SELECT lane FROM lane_names WHERE name IN (%s))", table, q.addParams(sel.Lanes))
	}
	if len(sel.Stands) > 0 { // the first test is redundant, but lets the database use an index
		where += fmt.Sprintf(" AND %[1]s.stand <> '' AND %[1]s.stand IN (%[2]s)", table, q.addParams(sel.Stands))
	}
	return where
}

// whereSales returns the condition on "sales s" for totals, which have only the venue's own money.
func (q *query) whereSales(sel books.Selection) string {
	return q.whereAnySales(sel) + " AND s.booked = 1"
}

// whereListed is [query.whereSales] for a list. The list of what needs attention leaves nothing out.
func (q *query) whereListed(sel books.Selection) string {
	if sel.NeedsAttention {
		return q.whereAnySales(sel)
	}
	return q.whereSales(sel)
}

// whereAnySales must select the same sales as [daybook.Query.Matcher].
func (q *query) whereAnySales(sel books.Selection) string {
	where := period("s.created_at", sel.From, sel.To) + q.andPlace("s", sel) + q.andEqual("s.cashier_fold", daybook.Fold(sel.Cashier)) +
		q.andEqual("s.outcome", string(sel.Outcome)) + q.andEqual("s.settlement", string(sel.Settlement))
	if sel.OrderID != "" { // only order_fold has an index
		where += q.andEqual("s.order_id", sel.OrderID) + " AND s.order_fold = " + q.addParam(daybook.Fold(sel.OrderID))
	}
	if sel.Customer != "" {
		where += fmt.Sprintf(` AND s.number IN (SELECT number FROM sales WHERE customer IN (%[1]s)
			UNION ALL SELECT number FROM sales WHERE customer_alias <> '' AND customer_alias IN (%[1]s))`, q.addParams(daybook.WantedKeys(sel.Customer)))
	}
	if sel.NeedsAttention {
		where += " AND s.attention = 1"
	}
	if sel.Settlement == sale.SettlementPending { // redundant, but lets the database use an index
		where += " AND s.unsettled = 1"
	}
	if search := daybook.ParseSearch(sel.Find); search.Text != "" {
		where += " AND s.number IN (" + q.searchResults(search, period("created_at", sel.From, sel.To)) + ")"
	}
	return where
}

// searchResults returns a subquery for the numbers of the sales that a search finds.
// It is a UNION, because with OR both engines scan all sales by date.
func (q *query) searchResults(search daybook.Search, within string) string {
	ways := []string{
		"id = " + q.addParam(strings.ToUpper(search.Text)),
		"random_fold = " + q.addParam(search.Text),
		"order_fold >= " + q.addParam(search.Text) + " AND order_fold <= " + q.addParam(search.Text+string(utf8.MaxRune)),
		"cashier_fold = " + q.addParam(search.Text) + " AND " + within,
	}
	if amount := number(int64(search.Amount)); search.Amount > 0 {
		ways = append(ways, "requested = "+amount+" AND "+within, "approved <> requested AND approved = "+amount+" AND "+within)
	}
	const from = "SELECT number FROM sales WHERE "
	return from + strings.Join(ways, " UNION ALL "+from)
}

// whereMovements returns the condition on "movements m". closed is the selection's close, or nil.
func (q *query) whereMovements(sel books.Selection, closed *daybook.Close) string {
	where := period("m.at", sel.From, sel.To) + q.andPlace("m", sel) + q.andEqual("m.cashier_fold", daybook.Fold(sel.Cashier))
	if closed != nil {
		where += fmt.Sprintf(" AND m.number > %d AND m.number <= %d", closed.After, closed.Through)
	}
	return where
}

// sums adds up columns in a way that both engines read as whole numbers.
func sums(columns ...string) string {
	return "CAST(COALESCE(SUM(" + strings.Join(columns, "), 0) AS BIGINT), CAST(COALESCE(SUM(") + "), 0) AS BIGINT)"
}
