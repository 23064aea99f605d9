package sqlbooks_test

import (
	"testing"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/testkit/inmemory"
)

// One engine is enough, because both run the same migrations.
func TestTheSalesTableHasAColumnForEachSummedAmount(t *testing.T) {
	db, err := database.Open(t.Context(), database.Options{Dir: inmemory.Dir(t), Unsynced: true})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for _, amount := range books.SummedAmounts {
		if _, err := database.Column[int64](t.Context(), db, `SELECT `+amount.Name+` FROM sales`); err != nil {
			t.Errorf("%v; add a file to internal/hub/database/migrations with: ALTER TABLE sales ADD COLUMN %s BIGINT NOT NULL DEFAULT 0;", err, amount.Name)
		}
	}
}
