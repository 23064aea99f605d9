package cashier

import (
	"cmp"
	"net/http"
	"slices"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/web/manager"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// unnamedCashier is the name in a sale's history if the screen sends none.
const unnamedCashier = "cashier"

type cancelRequest struct {
	By       string              `json:"by"`
	Manager  manager.Credentials `json:"manager"`  // for a paid sale, with sale.cancel_needs_manager
	Revision sale.Revision       `json:"revision"` // of the sale as the dialog showed it
}

// cancel withdraws the newest sale, or the last that was paid.
func (s *Server) cancel(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[cancelRequest](w, r)
	if err != nil {
		return err
	}
	sold := s.saleOnScreen(r)
	if sold == nil {
		return errNotTheLastSale
	}
	if isFromTill(sold) && isPaid(sold) {
		return errTillsSale
	}
	by := cmp.Or(rest.Actor(r, body.By), unnamedCashier)
	if s.Config().Sale.CancelNeedsManager && isPaid(sold) {
		by, err = s.Approve(w, r, body.Manager)
		if err != nil {
			return err
		}
	}
	change := sale.Cancel(by, s.Config().Sale.CancelWindow)
	if isFromTill(sold) && sold.Outcome == redeem.Waiting { // it may be paid at any moment
		change = sale.OnlyWhileWaiting(change, errTillsSale)
	}
	if _, err := s.Hub.AmendOwn(sold.ID, sale.IfUnchanged(body.Revision, change)); err != nil {
		return err
	}
	return rest.NoContent(w)
}

// cancellable decides whether to offer a cancellation. The kiosk checks again when it is asked to cancel.
func (s *Server) cancellable(sale *redeem.Sale) bool {
	if sale.Outcome == redeem.Waiting {
		return true
	}
	inWindow := s.Now().Sub(sale.DecidedAt) <= s.Config().Sale.CancelWindow
	return isPaid(sale) && !isFromTill(sale) && inWindow && givesBack(sale) > 0
}

// givesBack is what cancelling a sale returns to the customer, or has returned:
// what they paid, less the refunds that someone asked for.
func givesBack(sale *redeem.Sale) redeem.Amount {
	left := sale.Approved
	for _, refund := range slices.Concat(sale.Refunds, sale.Deductions) {
		if refund.Key != "" && refund.Call.State != redeem.CallRefused {
			left -= refund.Amount
		}
	}
	return left
}

var errNotTheLastSale = sale.Saying(sale.ReasonLaneMovedOn, "Only the last sale can be cancelled here. Ask the manager for a refund.")
