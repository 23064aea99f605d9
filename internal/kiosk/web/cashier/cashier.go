package cashier

import (
	"net/http"

	"fancash-kiosk/internal/kiosk/web/tillapi"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// cashierRoutes reach the lane and its last sale, and nothing older.
func (s *Server) cashierRoutes() []rest.Route {
	return []rest.Route{
		rest.Get("/events", func(w http.ResponseWriter, r *http.Request) error {
			return rest.Stream(s.Limits, w, r, "lane", func() laneView { return s.laneView(r.Context()) }, s.Changes)
		}),
		rest.Get("/preview.png", s.preview),
		rest.Get("/sign-in.svg", s.signInCode),
		rest.Post("/sales", s.charge),
		rest.Post("/sales/{id}/cancel", s.cancel),
		rest.Post("/sales/{id}/print", s.printReceipt),
		rest.Post("/scans", s.keyboardScan),
		rest.Post("/dismiss", s.dismiss),
		rest.Post("/again", s.allowSecondPayment),
		rest.Post("/next", s.nextCustomer),
	}
}

// saleOnScreen gives the sale that the request names, or nil unless that is the newest sale or the last that was paid.
func (s *Server) saleOnScreen(r *http.Request) *redeem.Sale {
	sold := s.Kiosk.Lane().Sale
	if sold != nil && sold.ID != rest.SaleID(r) {
		sold = s.lastPaid(r.Context(), sold)
	}
	if sold == nil || sold.ID != rest.SaleID(r) {
		return nil
	}
	return sold
}

func (s *Server) printReceipt(w http.ResponseWriter, r *http.Request) error {
	sold := s.saleOnScreen(r)
	if sold == nil {
		return errLaneMovedOn
	}
	if err := s.Print(r.Context(), s.Shop().SaleReceipt(new(books.Show(sold)))); err != nil {
		return err
	}
	return rest.NoContent(w)
}

// keyboardScan takes a code from a keyboard-mode scanner. It counts as a scanner's read, not as a
// scan from the till. Otherwise a phone that the camera also saw could pay for the next customer.
func (s *Server) keyboardScan(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[tillapi.ScanRequest](w, r)
	if err != nil {
		return err
	}
	if err := s.Kiosk.Show(body.Code, redeem.FromSerial); err != nil {
		return err
	}
	return rest.NoContent(w)
}

func (s *Server) dismiss(w http.ResponseWriter, _ *http.Request) error {
	s.Kiosk.Dismiss()
	return rest.NoContent(w)
}

type againRequest struct {
	ScanID string `json:"scan_id"`
}

// allowSecondPayment lets a customer who has just paid pay once more.
func (s *Server) allowSecondPayment(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[againRequest](w, r)
	if err != nil {
		return err
	}
	if err := s.Kiosk.Again(body.ScanID); err != nil {
		return err
	}
	return rest.NoContent(w)
}

type nextRequest struct {
	Sequence uint64 `json:"sequence"` // of the lane, as the screen showed it
}

// nextCustomer takes an outcome off the customer's display.
func (s *Server) nextCustomer(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[nextRequest](w, r)
	if err != nil {
		return err
	}
	s.dismissedAt.Store(body.Sequence)
	s.Refresh()
	return rest.NoContent(w)
}
