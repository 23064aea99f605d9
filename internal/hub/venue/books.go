package venue

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
)

// changingColumns are the columns of the table sales that change with a sale,
// in the order of [txn.changingValues].
var changingColumns = func() []string {
	columns := []string{"tick", "outcome", "settlement", "unsettled", "attention", "approved", "customer", "customer_alias"}
	for _, amount := range books.SummedAmounts {
		columns = append(columns, amount.Name)
	}
	return columns
}()

// changingValues passes each amount as an int64, or PostgreSQL's driver would send its text.
func (t *txn) changingValues(s *sale.Sale) []any {
	customer, alias := daybook.CustomerKeys(s)
	values := []any{t.Tick, s.Outcome, s.Settlement(), bit(!s.Settled()), bit(s.NeedsAttention()), int64(s.Approved), database.Text(customer), alias}
	for _, amount := range books.SummedAmounts {
		values = append(values, int64(amount.Of(s)))
	}
	return values
}

// fixedColumns are written once, when a sale first arrives.
var fixedColumns = []string{"number", "id", "random_fold", "lane", "stand", "booked", "created_at", "order_id", "order_fold", "cashier_fold", "requested"}

var (
	updateSaleRow = fmt.Sprintf(`UPDATE sales SET (%s) = (%s) WHERE number = $%d`,
		strings.Join(changingColumns, ", "), placeholders(len(changingColumns)), len(changingColumns)+1)
	insertSaleRow = fmt.Sprintf(`INSERT INTO sales (%s, %s) VALUES (%s)`,
		strings.Join(changingColumns, ", "), strings.Join(fixedColumns, ", "), placeholders(len(changingColumns)+len(fixedColumns)))
)

// placeholders returns "$1, $2" and so on, up to count.
func placeholders(count int) string {
	all := make([]string, count)
	for i := range all {
		all[i] = "$" + strconv.Itoa(i+1)
	}
	return strings.Join(all, ", ")
}

// writeSaleRow writes the row that the books select by and add up. It gives a new sale its number.
func (t *txn) writeSaleRow(r *record) error {
	s := &r.sale
	if r.number != 0 {
		return t.exec(updateSaleRow, append(t.changingValues(s), r.number)...)
	}
	t.sales++
	r.number = t.sales
	return t.exec(insertSaleRow, append(t.changingValues(s), r.number, s.ID, fold(daybook.RandomPart(string(s.ID))), r.lane, r.stand, bit(r.booked),
		s.CreatedAt.UnixMilli(), database.Text(s.OrderID), fold(s.OrderID), fold(s.Cashier), int64(s.Requested))...)
}

func fold(text string) string { return database.Text(daybook.Fold(text)) }

// writeNewMovements writes the movements that the sale proves and its previous
// version did not. A sale never loses a proven movement.
func (t *txn) writeNewMovements(r *record, before *sale.Sale) error {
	if !r.booked {
		return nil
	}
	written := slices.Collect(maps.Keys(maps.Collect(daybook.MovementsOf(before))))
	for place, m := range daybook.MovementsOf(&r.sale) {
		if slices.Contains(written, place) {
			continue
		}
		t.movements++
		m.Number = uint64(t.movements)
		asked := r.sale.CreatedAt
		if m.Kind == daybook.Refund {
			asked = r.sale.Refunds[place-1].CreatedAt
		}
		text, err := json.Marshal(m)
		if err != nil {
			return err
		}
		if err := t.exec(`INSERT INTO movements (number, sale, place, at, asked_at, kind, amount, lane, cashier_fold, record, stand)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)`,
			t.movements, r.number, place, m.At.UnixMilli(), asked.UnixMilli(), m.Kind, int64(m.Amount), r.lane, fold(m.Cashier), text, r.stand); err != nil {
			return err
		}
	}
	return nil
}
