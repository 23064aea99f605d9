package web

import (
	"net/http"

	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

type shownReceipt struct {
	SaleID  redeem.SaleID `json:"sale_id"`
	Showing uint64        `json:"showing"`
}

// receipts tells the manager's page of each receipt that the lane's camera or scanner reads.
func (s *Server) receipts(w http.ResponseWriter, r *http.Request) error {
	last := func() shownReceipt {
		shown := s.opts.Kiosk.Lane().Receipt
		return shownReceipt{shown.Sale, shown.Showing}
	}
	return rest.Stream(s.limits, w, r, "receipt", last, func() (kiosk, none <-chan struct{}) { return s.opts.Kiosk.Changed(), nil })
}
