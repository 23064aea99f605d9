package cashier

import (
	"slices"
	"time"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/internal/app/web/till"
	"fancash-kiosk/redeem"
)

// laneView is all that the cashier's screen is told.
type laneView struct {
	Sequence uint64         `json:"sequence"`
	Customer *till.Customer `json:"customer"`
	Notice   *redeem.Reason `json:"notice"`
	Sale     *laneSale      `json:"sale"`
	Status   health.Status  `json:"status"`
	Demo     *demoView      `json:"demo"`
}

// laneSale is the last sale, without its history or anything that names the customer.
type laneSale struct {
	ID          redeem.SaleID     `json:"id"`
	Outcome     redeem.Outcome    `json:"outcome"`
	Settlement  redeem.Settlement `json:"settlement"`
	Reason      *redeem.Reason    `json:"reason,omitempty"`
	Requested   redeem.Amount     `json:"requested"`
	Approved    redeem.Amount     `json:"approved"`
	Remaining   redeem.Amount     `json:"remaining"`
	Refunded    redeem.Amount     `json:"refunded"`
	Refunds     []books.Refund    `json:"refunds,omitempty"`
	OrderID     string            `json:"order_id,omitempty"`
	Cashier     string            `json:"cashier,omitempty"`
	CreatedAt   time.Time         `json:"created_at"`
	Scanned     bool              `json:"scanned"`
	Cancellable bool              `json:"cancellable"`
}

func (s *Server) laneView() laneView {
	lane := s.Kiosk.Lane()
	view := laneView{Sequence: lane.Sequence, Notice: lane.Notice, Status: s.Status(), Demo: s.demoView()}
	view.Status.Warnings = slices.DeleteFunc(view.Status.Warnings, func(w health.Warning) bool { return w.Severity == health.Notice })
	if lane.Customer != nil {
		view.Customer = new(till.ShowCustomer(*lane.Customer))
	}
	if sale := lane.Sale; sale != nil {
		view.Sale = &laneSale{
			ID: sale.ID, Outcome: sale.Outcome, Settlement: sale.Settlement(), Reason: sale.Reason,
			Requested: sale.Requested, Approved: sale.Approved, Remaining: sale.Remaining(), Refunded: sale.Refunded(),
			OrderID: sale.OrderID, Cashier: sale.Cashier, CreatedAt: sale.CreatedAt,
			Scanned: sale.Customer != "", Cancellable: s.cancellable(sale),
		}
		for _, refund := range books.Show(sale).Refunds {
			view.Sale.Refunds = append(view.Sale.Refunds, books.Refund{Amount: refund.Amount, State: refund.State, CreatedAt: refund.CreatedAt})
		}
	}
	return view
}

// cancellable decides whether to offer a cancellation. The kiosk has the last word.
func (s *Server) cancellable(sale *redeem.Sale) bool {
	switch sale.Outcome {
	case redeem.Waiting:
		return true
	case redeem.Approved, redeem.AcceptedOffline:
		return s.Now().Sub(sale.DecidedAt) <= s.Config.Sale.CancelWindow && sale.Settlement() != redeem.SettlementRefunded
	default:
		return false
	}
}
