package cashier

import (
	"strings"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
)

// screenKeyPrefix begins the idempotency key of each sale that the screen makes. Journals store it.
const screenKeyPrefix = "screen, after "

var (
	errTillsSale = sale.Saying(sale.ReasonNotOwnSale, "This sale is a till's, and is paid. Cancel it at the till, or ask the manager.")
	errTillsRest = sale.Saying(sale.ReasonNotOwnSale, "That is the rest of the till's sale. Take it at the till. For another order, enter its order id.")
)

// isFromTill reports whether a sale came through the API, with any token. That till books the
// sale and collects what remains, so the screen must do neither behind its back.
func isFromTill(sold *redeem.Sale) bool { return !strings.HasPrefix(sold.Key, screenKeyPrefix) }

// asksForTillsRest reports whether a request is "Charge the remaining" for a till's partly paid sale.
// Once that sale is too old to cancel, the same amount counts as a new customer's.
func (s *Server) asksForTillsRest(request redeem.Request, lastPaid *redeem.Sale) bool {
	if lastPaid == nil || !isFromTill(lastPaid) || !isPaid(lastPaid) {
		return false
	}
	sameOrder := request.OrderID == "" || request.OrderID == lastPaid.OrderID
	return sameOrder && request.Amount == lastPaid.Remaining() && s.Now().Sub(lastPaid.DecidedAt) <= s.Config().Sale.CancelWindow
}
