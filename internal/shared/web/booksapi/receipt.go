package booksapi

import (
	"net/http"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

func (s *Server) getReceipt(w http.ResponseWriter, r *http.Request) error {
	sold, err := s.Books.Await(r.Context(), rest.SaleID(r), func(*sale.Sale) bool { return true })
	if err != nil {
		return err
	}
	shop := books.Shop{ID: s.Site, Name: s.SiteName, Zone: s.Calendar.Zone}
	return rest.WriteJSON(w, http.StatusOK, shop.Receipts(new(books.Show(&sold))))
}
