package store_test

import (
	"fmt"
	"os"
	"path/filepath"

	"fancash-kiosk/redeem"
	"fancash-kiosk/store"
)

// A report reads the journal while no daemon has it open.
func ExampleStore_Sales() {
	dir, err := os.MkdirTemp("", "journal")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	writeSales(dir)

	journal, err := store.OpenReadOnly(dir)
	if err != nil {
		panic(err)
	}
	defer journal.Close()
	for sale, err := range journal.Sales(store.Query{Cashier: "till 1", NewestFirst: true}) {
		if err != nil {
			panic(err)
		}
		fmt.Println(sale.OrderID, sale.Requested, sale.Outcome)
	}
	// Output:
	// order-3 4.00 declined
	// order-1 12.50 declined
}

// A backup can be made while the journal is in use.
func ExampleSaveBackup() {
	dir, err := os.MkdirTemp("", "journal")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	writeSales(dir)

	journal, err := store.Open(dir)
	if err != nil {
		panic(err)
	}
	defer journal.Close()
	sales, err := store.SaveBackup(filepath.Join(dir, "backup.db"), journal.Snapshot)
	if err != nil {
		panic(err)
	}
	fmt.Println(sales, "sales saved")
	// Output: 3 sales saved
}

// writeSales makes a journal of three sales. In a real program the kiosk
// writes them: pass the store to redeem.New.
func writeSales(dir string) {
	journal, err := store.Open(dir)
	if err != nil {
		panic(err)
	}
	defer journal.Close()
	for _, sale := range []redeem.Sale{
		{Key: "a", OrderID: "order-1", Cashier: "Till 1", Requested: 1250 * redeem.Cent, Outcome: redeem.Declined},
		{Key: "b", OrderID: "order-2", Cashier: "Till 2", Requested: 8 * redeem.Dollar, Outcome: redeem.Declined},
		{Key: "c", OrderID: "order-3", Cashier: "Till 1", Requested: 4 * redeem.Dollar, Outcome: redeem.Declined},
	} {
		if err := journal.Add(&sale); err != nil {
			panic(err)
		}
	}
}
