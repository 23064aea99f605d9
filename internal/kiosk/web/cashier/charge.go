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
	UpToCap   bool          `json:"up_to_cap"`  // the cashier takes the offer that followed the decline of After
}

// charge starts a sale. The event stream brings its outcome.
//
// The page does not choose the idempotency key: the key is made from the id of the previous
// sale. Every tap, tab and retry that saw the same previous sale thus asks for the same new one.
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
		Key: screenKeyPrefix + string(body.After), Amount: amount, OrderID: body.OrderID, Cashier: body.Cashier, AllowPartial: true,
		ScanID: body.ScanID, FreshScan: body.FreshScan,
	}
	if body.UpToCap {
		request.UpToCapOf = body.After
	}
	lane := s.Kiosk.Lane()
	last := cmp.Or(lane.Sale, &redeem.Sale{})
	isRepeat := last.Key == request.Key
	if last.ID != body.After && !isRepeat {
		return errLaneMovedOn
	}
	if !isRepeat && s.asksForTillsRest(request, s.lastPaid(r.Context(), lane.Sale)) {
		return errTillsRest
	}
	if !body.Confirmed && !isRepeat {
		if err := s.guardAgainstMistakes(r.Context(), lane, &request); err != nil {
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

// capOffer is what the screen offers to take after an offline cap has declined a sale, or zero.
// A till's sale gets no offer, since the till has already asked for another tender.
func (s *Server) capOffer(declined *redeem.Sale) redeem.Amount {
	lapsed := s.Now().Sub(declined.DecidedAt) >= s.Config().Sale.ScanLifetime
	if lapsed || isFromTill(declined) || s.Kiosk.Link().State != redeem.LinkDown {
		return 0
	}
	return sale.CapLimit(declined)
}

const (
	// An amount looks like a typing mistake, and not like a purchase that is paid in
	// part, if it is more than twice the balance and more than farAbove above it.
	farAbove = 50 * redeem.Dollar
	// For duplicateWindow after a sale, another with the same amount and order id may be a duplicate.
	duplicateWindow = time.Minute
)

// guardAgainstMistakes returns the question that the cashier must answer before the sale is made, if any.
// The customer or the balance may not be known yet, so it also adds the same checks to the request.
// The sale is then declined if a check fails later, and the screen asks the same question.
func (s *Server) guardAgainstMistakes(ctx context.Context, lane redeem.Lane, request *redeem.Request) error {
	customer := lane.Customer
	if request.FreshScan {
		customer = nil
	}
	last := s.lastPaid(ctx, lane.Sale)
	justPaid := last != nil && isPaid(last) && s.Now().Sub(last.DecidedAt) < duplicateWindow
	if justPaid && last.Requested == request.Amount && last.OrderID == request.OrderID {
		request.NotAgain = last.ID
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
			question := sale.Saying(sale.ReasonFarAboveBalance, "The customer has only $%s, and all of it would be taken.", balance)
			question.Figures = sale.Figures{Balance: balance.WholeCents(), Due: request.Amount} // for the other languages
			return question
		}
	}
	return nil
}
