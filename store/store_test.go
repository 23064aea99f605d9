package store_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"fancash-kiosk/redeem"
	"fancash-kiosk/store"
)

func TestAProgramThatStopsAtTheFirstErrorStillGetsEveryIntactSale(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	journal, err := store.Open(dir)
	must(err)
	for _, key := range []string{"first", "second", "third"} {
		must(journal.Add(&redeem.Sale{Key: key, Outcome: redeem.Declined}))
	}
	must(journal.Close())
	path := filepath.Join(dir, "journal.db")
	content, err := os.ReadFile(path)
	must(err)
	must(os.WriteFile(path, bytes.ReplaceAll(content, []byte(`"second"`), []byte(`"secone"`)), 0o600))

	journal, err = store.OpenReadOnly(dir)
	must(err)
	defer journal.Close()
	var keys []string
	var sale redeem.Sale
	for sale, err = range journal.Sales(store.Query{}) {
		if err != nil {
			break
		}
		keys = append(keys, sale.Key)
	}
	if !errors.Is(err, store.ErrDamaged) || !slices.Equal(keys, []string{"first", "third"}) {
		t.Errorf("got %q, and then %v", keys, err)
	}
}
