package venue

import (
	"context"
	"database/sql"
	"strings"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
)

// updateWallet stores a sale's part of its customer's wallet. Most sales never have one, and cost no write.
func (t *txn) updateWallet(r *record, before *sale.Sale) error {
	now := t.v.Now()
	part := sale.WalletOf(&r.sale, now)
	if part != (sale.Wallet{}) {
		return t.exec(`INSERT INTO wallets (sale, fan, written_at, unwanted, stranded, refunding, may_return, returned)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (sale) DO UPDATE
			SET fan = $2, written_at = $3, unwanted = $4, stranded = $5, refunding = $6, may_return = $7, returned = $8`,
			r.number, database.Text(string(r.sale.Fan)), now.UnixMilli(),
			int64(part.Unwanted), int64(part.Stranded), int64(part.Refunding), int64(part.MayReturn), int64(part.Returned))
	}
	if sale.WalletOf(before, now) != (sale.Wallet{}) {
		return t.exec(`DELETE FROM wallets WHERE sale = $1`, r.number)
	}
	return nil
}

// fillWallets gives the open sales their rows, in a database from before the table existed.
func (t *txn) fillWallets() error {
	var rows int
	if err := t.row(`SELECT COUNT(*) FROM (SELECT 1 FROM wallets LIMIT 1) first`).Scan(&rows); err != nil || rows > 0 {
		return err
	}
	open, err := t.v.records(t.ctx, t.tx, `r.number IN (SELECT number FROM sales WHERE unsettled = 1 UNION SELECT number FROM sales WHERE attention = 1)`)
	for _, r := range open {
		if err == nil {
			err = t.updateWallet(&r, &r.sale)
		}
	}
	return err
}

// wallet adds up what the sales of all lanes are doing to a customer's balance. A row that
// has not changed for a hold's whole lifetime counts only with what it has returned.
func (v *Venue) wallet(ctx context.Context, fan sale.FanID) (sale.Wallet, error) {
	recent := func(column string) string { return sum("CASE WHEN written_at > $2 THEN " + column + " ELSE 0 END") }
	columns := []string{recent("unwanted"), recent("stranded"), recent("refunding"), recent("may_return"), sum("returned")}
	totals, err := database.All(ctx, v.db, func(rows *sql.Rows, w *sale.Wallet) error {
		return rows.Scan(&w.Unwanted, &w.Stranded, &w.Refunding, &w.MayReturn, &w.Returned)
	}, `SELECT `+strings.Join(columns, ", ")+` FROM wallets WHERE fan = $1`, database.Text(string(fan)), v.Now().Add(-sale.HoldLifetime).UnixMilli())
	if err != nil {
		return sale.Wallet{}, failed("add up a customer's holds", err)
	}
	return totals[0], nil
}
