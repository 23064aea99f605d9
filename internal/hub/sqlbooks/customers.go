package sqlbooks

import (
	"context"
	"database/sql"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
)

// customersPerWrite is small, because a reservation may have to wait for that write.
const customersPerWrite = 100

// fillCustomers writes the customer's columns of the sales that an earlier schema stored, if the
// selection needs them. A migration cannot do that, because the engines read JSON differently.
func (b *Books) fillCustomers(ctx context.Context, sel books.Selection) error {
	if sel.Customer == "" {
		return nil
	}
	for {
		rows, err := database.All(ctx, b.DB, scanStored,
			`SELECT 0, r.number, r.record FROM sales s JOIN records r ON r.number = s.number WHERE s.customer IS NULL LIMIT $1`, customersPerWrite)
		if err == nil && len(rows) > 0 {
			err = b.writeCustomers(ctx, rows)
		}
		if err != nil || len(rows) < customersPerWrite {
			return failed("index the sales by customer", err)
		}
	}
}

func (b *Books) writeCustomers(ctx context.Context, rows []stored) error {
	sales := make([]sale.Sale, len(rows))
	for i, row := range rows {
		sales[i], _ = decode[sale.Sale](row.record) // a damaged record belongs to no customer
	}
	return b.DB.Write(ctx, func(ctx context.Context, tx *sql.Tx) error {
		for i, row := range rows {
			customer, alias := daybook.CustomerKeys(&sales[i])
			_, err := tx.ExecContext(ctx, `UPDATE sales SET customer = $2, customer_alias = $3 WHERE number = $1 AND customer IS NULL`,
				row.number, database.Text(customer), alias)
			if err != nil {
				return err
			}
		}
		return nil
	})
}
