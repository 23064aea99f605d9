package booksapi

import (
	"net/http"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/web/rest"
)

// IdentifyRequest carries a FanCash code. A code is a secret, so it travels in a body and never in an address.
type IdentifyRequest struct {
	Code string `json:"code,omitempty"` // without it, the customer whose code the lane has just read
}

// Identified is what the parameter customer takes to find a customer's sales. It is no secret.
type Identified struct {
	Customer string `json:"customer"`
}

// identifyCustomer makes no call to Fanatics. An expired or unverified code will do, because
// whoever may read the books may also search them by any customer's id.
func (s *Server) identifyCustomer(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[IdentifyRequest](w, r)
	if err != nil {
		return err
	}
	var customer string
	switch {
	case body.Code != "":
		shown, err := code.Read(body.Code, s.Inspect)
		if err != nil {
			return err
		}
		if shown.Subject == "" {
			return rest.BadRequest("This code does not say whose it is. Search by the customer's id, the order or the amount.")
		}
		customer = shown.Customer
		if len(shown.Subject) >= shortestCustomerID && len(shown.Subject) <= sale.MaxNameLength {
			customer = shown.Subject // unlike its hash, a person can compare the id with a sale's
		}
	case s.CustomerAtLane == nil:
		return rest.BadRequest("code is missing. Send the text of the customer's FanCash code.")
	default:
		customer = s.CustomerAtLane()
	}
	if customer == "" {
		return sale.Because(sale.ReasonNobodyOnLane)
	}
	return rest.WriteJSON(w, http.StatusOK, Identified{customer})
}
