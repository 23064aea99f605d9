package web

import (
	"net/http"

	"fancash-kiosk/redeem"
)

// customer is the customer on the lane, as the API shows them.
type customer struct {
	Checking         bool           `json:"checking"`
	Offline          bool           `json:"offline"`
	Balance          *redeem.Amount `json:"balance"`        // live, or null
	Hint             *redeem.Amount `json:"hint,omitempty"` // unverified; only offline
	ExpiresInSeconds int            `json:"expires_in_seconds"`
}

func showCustomer(c redeem.Customer) customer {
	return customer{c.Checking, !c.Checking && c.Balance == nil, c.Balance, c.Hint, int(c.ExpiresIn.Seconds())}
}

type scanRequest struct {
	Code string `json:"code"`
}

func (s *Server) scan(w http.ResponseWriter, r *http.Request) error {
	body, err := readJSON[scanRequest](w, r)
	if err != nil {
		return err
	}
	if body.Code == "" {
		return badRequest("code is missing. Send the text of the QR code.")
	}
	release, err := s.waits.take("requests")
	if err != nil {
		return err
	}
	defer release()
	scanned, err := s.Kiosk.Scan(r.Context(), body.Code)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, showCustomer(scanned))
}
