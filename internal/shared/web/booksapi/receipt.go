package booksapi

import (
	"context"
	"net/http"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

func (s *Server) saleReceipts(r *http.Request) (books.Receipts, error) {
	sold, err := s.Books.Await(r.Context(), rest.SaleID(r), func(*sale.Sale) bool { return true })
	if err != nil {
		return books.Receipts{}, err
	}
	return s.Shop().Receipts(new(books.Show(&sold))), nil
}

func (s *Server) closeReceipt(r *http.Request) ([]books.Line, error) {
	closed, err := s.requestedClose(r)
	if err != nil {
		return nil, err
	}
	return s.Shop().CloseReceipt(&closed), nil
}

func (s *Server) getReceipt(w http.ResponseWriter, r *http.Request) error {
	receipts, err := s.saleReceipts(r)
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, receipts)
}

func (s *Server) getCloseReceipt(w http.ResponseWriter, r *http.Request) error {
	lines, err := s.closeReceipt(r)
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, books.Receipts{Lines: lines})
}

// PrintFunc prints one receipt.
type PrintFunc func(context.Context, []books.Line) error

// PrintRoutes send receipts to a lane's printer.
func (s *Server) PrintRoutes(printLines PrintFunc) []rest.Route {
	printing := func(describe func(http.ResponseWriter, *http.Request) ([]books.Line, error)) rest.Handler {
		return func(w http.ResponseWriter, r *http.Request) error {
			lines, err := describe(w, r)
			if err != nil {
				return err
			}
			if err := printLines(r.Context(), lines); err != nil {
				return err
			}
			return rest.NoContent(w)
		}
	}
	return []rest.Route{
		rest.Post("/sales/{id}/print", printing(s.chosenReceipt)),
		rest.Post("/closes/{id}/print", printing(func(_ http.ResponseWriter, r *http.Request) ([]books.Line, error) { return s.closeReceipt(r) })),
	}
}

type printRequest struct {
	Refund *int `json:"refund"` // a position in the sale's refunds; without it, the sale's own receipt is printed
}

func (s *Server) chosenReceipt(w http.ResponseWriter, r *http.Request) ([]books.Line, error) {
	body, err := rest.ReadJSON[printRequest](w, r)
	if err != nil {
		return nil, err
	}
	receipts, err := s.saleReceipts(r)
	if err != nil || body.Refund == nil {
		return receipts.Lines, err
	}
	if *body.Refund < 0 || *body.Refund >= len(receipts.Refunds) {
		return nil, rest.BadRequest("refund is a position in the sale's refunds, counted from 0. This sale's refunds: %d.", len(receipts.Refunds))
	}
	return receipts.Refunds[*body.Refund].Lines, nil
}
