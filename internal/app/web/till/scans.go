package till

import (
	"net/http"

	"fancash-kiosk/internal/app/web/rest"
	"fancash-kiosk/redeem"
)

// Customer is the customer on the lane, as the API shows them.
type Customer struct {
	Checking         bool           `json:"checking"`
	Offline          bool           `json:"offline"`
	Balance          *redeem.Amount `json:"balance"`        // live, or null
	Hint             *redeem.Amount `json:"hint,omitempty"` // unverified; only offline
	ExpiresInSeconds int            `json:"expires_in_seconds"`
}

// ShowCustomer presents a customer.
func ShowCustomer(c redeem.Customer) Customer {
	return Customer{c.Checking, !c.Checking && c.Balance == nil, c.Balance, c.Hint, int(c.ExpiresIn.Seconds())}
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
	release, err := s.Limits.Hold()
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
