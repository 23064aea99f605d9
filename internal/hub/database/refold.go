package database

import (
	"context"
	"database/sql"
	"fmt"

	"fancash-kiosk/internal/core/daybook"
)

// refoldSuffix ends the name of a migration that needs the table of [DB.prepareRefold].
const refoldSuffix = "_refold.sql"

// prepareRefold fills a temporary table with each stored text that [daybook.Fold] changes, since SQL cannot fold.
func (db *DB) prepareRefold(ctx context.Context, tx *sql.Tx) error {
	changed, err := staleFolds(ctx, tx)
	if err != nil {
		return fmt.Errorf("read the folded names: %w", err)
	}
	create := engineTypes[db.Engine].Replace(`CREATE TEMPORARY TABLE refolded (stored TEXT PRIMARY KEY, folded TEXT NOT NULL)`)
	if _, err := tx.ExecContext(ctx, create); err != nil {
		return err
	}
	for stored, folded := range changed {
		if _, err := tx.ExecContext(ctx, `INSERT INTO refolded (stored, folded) VALUES ($1, $2)`, stored, folded); err != nil {
			return err
		}
	}
	return nil
}

// staleFolds needs no look at the movements, because a movement has the cashier of its sale.
func staleFolds(ctx context.Context, tx *sql.Tx) (map[string]string, error) {
	rows, err := tx.QueryContext(ctx, `SELECT order_fold, cashier_fold FROM sales`)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	changed := map[string]string{}
	for rows.Next() {
		var texts [2]string
		if err := rows.Scan(&texts[0], &texts[1]); err != nil {
			return nil, err
		}
		for _, stored := range texts {
			if folded := daybook.Fold(stored); folded != stored {
				changed[stored] = folded
			}
		}
	}
	return changed, rows.Err()
}
