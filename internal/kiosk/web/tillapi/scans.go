package tillapi

import (
	"net/http"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// Customer is the customer on the lane, as the API shows them.
type Customer struct {
	ScanID           string         `json:"scan_id"`
	Checking         bool           `json:"checking"`
	Offline          bool           `json:"offline"`
	Balance          *redeem.Amount `json:"balance"`        // as Fanatics gave it; null if Fanatics has not answered
	Hint             *redeem.Amount `json:"hint,omitempty"` // the unverified balance in the code; only while offline
	ExpiresInSeconds int            `json:"expires_in_seconds"`
	Paid             *Paid          `json:"paid,omitempty"` // if set, the customer has just paid and is not on the lane
}

// Paid is the sale that a customer has just paid, if they show the phone again.
type Paid struct {
	SaleID redeem.SaleID `json:"sale_id"`
	Amount redeem.Amount `json:"amount"`
}

// ShowCustomer converts a customer to the API's form.
func ShowCustomer(c redeem.Customer) Customer {
	shown := Customer{
		ScanID: c.ScanID, Checking: c.Checking, Offline: !c.Checking && c.Balance == nil,
		Balance: c.Balance, Hint: c.Hint, ExpiresInSeconds: int(c.ExpiresIn.Seconds()),
	}
	if c.Paid != nil {
		shown.Paid = &Paid{c.Paid.ID, c.Paid.Approved}
	}
	return shown
}

// ScanRequest is the body of a scan.
type ScanRequest struct {
	Code string `json:"code"`
}

func (s *Server) scan(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[ScanRequest](w, r)
	if err != nil {
		return err
	}
	if body.Code == "" {
		return rest.BadRequest("code is missing. Send the text of the QR code.")
	}
	release, err := s.Limits.Admit()
	if err != nil {
		return err
	}
	defer release()
	scanned, err := s.Kiosk.Scan(r.Context(), body.Code)
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, ShowCustomer(scanned))
}

func (s *Server) currentCustomer(w http.ResponseWriter, _ *http.Request) error {
	customer := s.Kiosk.Lane().Customer
	if customer == nil {
		return sale.Because(sale.ReasonNobodyOnLane)
	}
	return rest.WriteJSON(w, http.StatusOK, ShowCustomer(*customer))
}

func (s *Server) clearLane(w http.ResponseWriter, _ *http.Request) error {
	s.Kiosk.Dismiss()
	w.WriteHeader(http.StatusNoContent)
	return nil
}
