package database_test

import (
	"slices"
	"testing"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/testkit/engines"
)

func TestNamesThatAReleaseFoldedAreFoldedFurther(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		db := open(t, where)
		stored := database.Text("renée d’arcy\x00\x00")
		for _, insert := range []string{
			`INSERT INTO sales (number, id, random_fold, lane, created_at, order_id, order_fold, cashier_fold, outcome, settlement, unsettled, attention,
				requested, approved, captured, refunded, deducted, pending, unproven, uncollected, refunds_owed)
				VALUES (1, 'S1-A', 'a', '3', 0, 'Año-1', 'año-1', $1, 'approved', 'captured', 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0)`,
			`INSERT INTO movements (number, sale, place, at, asked_at, kind, amount, lane, cashier_fold, record) VALUES (1, 1, 0, 0, 0, 'capture', 1, '3', $1, '{}')`,
		} {
			if _, err := db.Exec(insert, stored); err != nil {
				t.Fatal(err)
			}
		}
		if err := db.RefoldAgain(t.Context()); err != nil {
			t.Fatal(err)
		}
		got, err := database.Column[string](t.Context(), db,
			`SELECT s.order_id || '/' || s.order_fold || '/' || s.cashier_fold || '/' || m.cashier_fold FROM sales s, movements m`)
		if err != nil || !slices.Equal(got, []string{"Año-1/ano-1/renee darcy/renee darcy"}) {
			t.Errorf("got %q, %v", got, err)
		}
	})
}
