package store_test

import (
	"io"
	"time"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/store"
)

func init() {
	store.WriteCSV = func(w io.Writer, s *store.Store) error { return books.WriteCSV(w, s.Sales(store.Query{}), time.UTC) }
}
