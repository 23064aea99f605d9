package booksapi

import (
	"errors"
	"net/http"

	"fancash-kiosk/internal/base/caller"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

// listByKey answers with a page that holds the sale which the caller's own idempotency key made, or no sale.
func (s *Server) listByKey(w http.ResponseWriter, r *http.Request, sel books.Selection) error {
	if s.SaleByKey == nil {
		return rest.BadRequest("An idempotency key counts only at the lane that it was sent to. Ask that lane.")
	}
	sent := r.URL.Query().Get("key")
	if till, _ := sale.SplitKey(sent); till != "" || sale.CheckKey(sent) != nil {
		return rest.BadRequest("key must be the sale's Idempotency-Key: UTF-8 text of 1 to %d characters.", sale.MaxKeyLength)
	}
	if !sel.IsZero() {
		return rest.BadRequest("key names one sale. Send it without other filters.")
	}
	page := books.Page{Sales: []books.Sale{}}
	sold, err := s.SaleByKey(sale.TillKey(caller.Till(r.Context()), sent))
	if err == nil {
		page.Sales = append(page.Sales, books.Show(&sold))
	} else if !errors.Is(err, sale.ErrNoSuchSale) {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, page)
}
