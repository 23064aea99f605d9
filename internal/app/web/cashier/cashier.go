package cashier

import (
	"cmp"
	"errors"
	"net/http"

	"fancash-kiosk/internal/app/web/office"
	"fancash-kiosk/internal/app/web/rest"
	"fancash-kiosk/internal/app/web/till"
	"fancash-kiosk/redeem"
)

// unnamedCashier stands in a history where the screen names nobody.
const unnamedCashier = "cashier"

const codeLaneMovedOn redeem.ReasonCode = "lane_moved_on"

var errLaneMovedOn = rest.Refuse(http.StatusConflict, codeLaneMovedOn, "Another sale was made on this lane meanwhile. Check it before you go on.")

// cashierRoutes reach the lane and its last sale, and nothing older.
func (s *Server) cashierRoutes() []rest.Route {
	return []rest.Route{
		rest.Get("/events", func(w http.ResponseWriter, r *http.Request) error {
			return rest.Stream(s.Limits, w, r, "lane", s.laneView, s.Changes)
		}),
		rest.Get("/preview.png", s.preview),
		rest.Get("/sign-in.svg", s.signInCode),
		rest.Post("/sales", s.charge),
		rest.Post("/sales/{id}/cancel", s.cancelLast),
		rest.Post("/scans", s.keyboardScan),
		rest.Post("/dismiss", s.dismiss),
	}
}

type chargeRequest struct {
	After   redeem.SaleID `json:"after"` // the last sale that the screen knew of, if any
	Amount  string        `json:"amount"`
	OrderID string        `json:"order_id"`
	Cashier string        `json:"cashier"`
}

// charge starts a sale, whose outcome the stream then brings. The idempotency
// key is the sale's place in line rather than a page's choice, so that every
// tap, tab and retry that saw the same lane asks for the same sale.
func (s *Server) charge(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[chargeRequest](w, r)
	if err != nil {
		return err
	}
	amount, err := redeem.ParseAmount(body.Amount)
	if err != nil {
		return err
	}
	key := "screen, after " + string(body.After)
	if last := s.lastSale(); last.ID != body.After && last.Key != key {
		return errLaneMovedOn
	}
	_, err = s.Kiosk.Sell(redeem.Request{Key: key, Amount: amount, OrderID: body.OrderID, Cashier: body.Cashier, AllowPartial: true})
	if reason, ok := errors.AsType[redeem.Reason](err); ok && reason.Code == redeem.ReasonKeyReused {
		return errLaneMovedOn
	}
	if err != nil {
		return err
	}
	return rest.NoContent(w)
}

// lastSale is empty on a lane that has made none.
func (s *Server) lastSale() *redeem.Sale { return cmp.Or(s.Kiosk.Lane().Sale, &redeem.Sale{}) }

func (s *Server) cancelLast(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[office.ByRequest](w, r)
	if err != nil {
		return err
	}
	if rest.SaleID(r) != s.lastSale().ID {
		return rest.Refuse(http.StatusConflict, codeLaneMovedOn, "Only the last sale can be cancelled here. Ask the manager for a refund.")
	}
	if _, err := s.Kiosk.Cancel(rest.SaleID(r), cmp.Or(body.By, unnamedCashier)); err != nil {
		return err
	}
	return rest.NoContent(w)
}

// keyboardScan counts as a barcode scanner's read and not as the till's, so
// that a phone which the camera saw too does not pay for the next customer.
func (s *Server) keyboardScan(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[till.ScanRequest](w, r)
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
