package cashier

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

var errLaneMovedOn = sale.Because(sale.ReasonLaneMovedOn)

type chargeRequest struct {
	After     redeem.SaleID `json:"after"` // the last sale that the screen knew of, if any
	Amount    string        `json:"amount"`
	OrderID   string        `json:"order_id"`
	Cashier   string        `json:"cashier"`
	ScanID    string        `json:"scan_id"`    // of the customer whom the screen shows
	FreshScan bool          `json:"fresh_scan"` // the screen does not show the customer on the lane
	Confirmed bool          `json:"confirmed"`  // the cashier has answered the question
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
	request := redeem.Request{
		Key: "screen, after " + string(body.After), Amount: amount, OrderID: body.OrderID, Cashier: body.Cashier, AllowPartial: true,
		ScanID: body.ScanID, FreshScan: body.FreshScan,
	}
	lane := s.Kiosk.Lane()
	last := cmp.Or(lane.Sale, &redeem.Sale{})
	isRepeat := last.Key == request.Key
	if last.ID != body.After && !isRepeat {
		return errLaneMovedOn
	}
	if !body.Confirmed && !isRepeat {
		if err := s.question(r.Context(), lane, &request); err != nil {
			return err
		}
	}
	_, err = s.Kiosk.Sell(request)
	if reason, ok := errors.AsType[redeem.Reason](err); ok && reason.Code == redeem.ReasonKeyReused {
		return errLaneMovedOn
	}
	if err != nil {
		return err
	}
	return rest.NoContent(w)
}

const (
	// farAbove is how much more than the balance an amount must be, as well as
	// twice as much, to look like a slip and not like a purchase paid in part.
	farAbove = 50 * redeem.Dollar
	// duplicateWindow is how long after a sale its like is taken for the same one.
	duplicateWindow = time.Minute
)

// question is what to ask the cashier before a sale is made, if the lane already
// knows enough. For a phone or a balance that is yet to come, it has the request
// decline instead, and the screen then asks the same.
func (s *Server) question(ctx context.Context, lane redeem.Lane, request *redeem.Request) error {
	customer := lane.Customer
	if request.FreshScan {
		customer = nil
	}
	if twin := s.lastPaid(ctx, lane.Sale); twin != nil && isPaid(twin) && s.Now().Sub(twin.DecidedAt) < duplicateWindow &&
		twin.Requested == request.Amount && twin.OrderID == request.OrderID {
		request.NotAgain = twin.ID
		switch {
		case customer != nil && customer.PaidLast:
			return sale.Saying(sale.ReasonLikelyDuplicate, "This customer paid the same amount a moment ago.")
		case customer == nil && request.OrderID != "":
			return sale.Saying(sale.ReasonLikelyDuplicate, "This order was charged the same amount a moment ago.")
		}
	}
	request.LeastPartial = max(0, min(request.Amount/2, request.Amount-farAbove))
	if customer != nil {
		if balance := cmp.Or(customer.Balance, customer.Hint); balance != nil && *balance > 0 && *balance < request.LeastPartial {
			return sale.Saying(sale.ReasonFarAboveBalance, "The customer has only $%s, and all of it would be taken.", balance)
		}
	}
	return nil
}
