package cashier

import (
	"cmp"
	"context"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/kiosk/web/tillapi"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/redeem"
)

// laneView is all that the cashier's screen is told.
type laneView struct {
	Sequence           uint64            `json:"sequence"`
	Customer           *tillapi.Customer `json:"customer"`
	Paid               *paidCustomer     `json:"paid"`
	Notice             *redeem.Reason    `json:"notice"`
	Sale               *laneSale         `json:"sale"` // the newest
	Slow               bool              `json:"slow"` // the newest sale has waited unusually long for Fanatics
	LastPaid           *laneSale         `json:"last_paid"`
	CentsFirst         bool              `json:"cents_first"`
	CancelNeedsManager bool              `json:"cancel_needs_manager"`
	Status             health.Status     `json:"status"`
	Demo               *demoView         `json:"demo"`
}

// paidCustomer has just paid, and shows the phone again.
type paidCustomer struct {
	ScanID  string         `json:"scan_id"`
	Amount  redeem.Amount  `json:"amount"`
	Balance *redeem.Amount `json:"balance,omitempty"`
}

func showPaid(looking *redeem.Customer) *paidCustomer {
	if looking == nil || looking.Paid == nil || !isPaid(looking.Paid) {
		return nil
	}
	return &paidCustomer{looking.ScanID, looking.Paid.Approved, cmp.Or(looking.Balance, spendable(looking.Paid.BalanceAfter))}
}

// laneSale is a sale without its history or anything that names the customer.
type laneSale struct {
	ID           redeem.SaleID     `json:"id"`
	Outcome      redeem.Outcome    `json:"outcome"`
	Settlement   redeem.Settlement `json:"settlement"`
	Reason       *redeem.Reason    `json:"reason,omitempty"`
	Requested    redeem.Amount     `json:"requested"`
	Approved     redeem.Amount     `json:"approved"`
	Remaining    redeem.Amount     `json:"remaining"`
	Refunded     redeem.Amount     `json:"refunded"`
	Refunds      []books.Refund    `json:"refunds,omitempty"`
	GivesBack    redeem.Amount     `json:"gives_back"`
	BalanceAfter *redeem.Amount    `json:"balance_after,omitempty"`
	OrderID      string            `json:"order_id,omitempty"`
	Cashier      string            `json:"cashier,omitempty"`
	FromTill     bool              `json:"from_till"`
	Till         string            `json:"till,omitempty"`
	CreatedAt    time.Time         `json:"created_at"`
	Receipt      []books.Line      `json:"receipt"`
	Scanned      bool              `json:"scanned"`
	Cancellable  bool              `json:"cancellable"`
	Revision     sale.Revision     `json:"revision"`
	CapOffer     redeem.Amount     `json:"cap_offer,omitzero"`
}

func (s *Server) laneView(ctx context.Context) laneView {
	lane := s.Kiosk.Lane()
	view := laneView{
		Sequence: lane.Sequence, Paid: showPaid(lane.Looking), Notice: lane.Notice,
		Sale: s.showSale(lane.Sale), Slow: lane.Slow, LastPaid: s.showSale(s.lastPaid(ctx, lane.Sale)),
		CentsFirst: s.Config().Sale.CentsFirst, CancelNeedsManager: s.Config().Sale.CancelNeedsManager, Status: s.Status(), Demo: s.demoView(),
	}
	isNotice := func(w warning.Warning) bool { return w.Severity == warning.Notice }
	view.Status.Warnings = slices.DeleteFunc(view.Status.Warnings, isNotice)
	if lane.Customer != nil {
		view.Customer = new(tillapi.ShowCustomer(*lane.Customer))
	}
	return view
}

func (s *Server) showSale(sale *redeem.Sale) *laneSale {
	if sale == nil {
		return nil
	}
	full := books.Show(sale)
	shown := &laneSale{
		ID: sale.ID, Outcome: sale.Outcome, Settlement: sale.Settlement(), Reason: sale.Reason,
		Requested: sale.Requested, Approved: sale.Approved, Remaining: sale.Remaining(), Refunded: sale.Refunded(),
		GivesBack: givesBack(sale), BalanceAfter: spendable(sale.BalanceAfter),
		OrderID: sale.OrderID, Cashier: sale.Cashier, FromTill: isFromTill(sale), Till: sale.Till, CreatedAt: sale.CreatedAt,
		Scanned: sale.Customer != "", Cancellable: s.cancellable(sale), Revision: full.Revision, CapOffer: s.capOffer(sale),
	}
	shown.Receipt = s.Shop().SaleReceipt(&full)
	for _, refund := range full.Refunds {
		shown.Refunds = append(shown.Refunds, books.Refund{Amount: refund.Amount, State: refund.State, CreatedAt: refund.CreatedAt})
	}
	return shown
}

// spendable drops the fraction of a cent that Fanatics may keep.
func spendable(balance *redeem.Amount) *redeem.Amount {
	if balance == nil {
		return nil
	}
	return new(balance.WholeCents())
}

// maxUnpaidSales limits how far back the screen looks for the last paid sale.
const maxUnpaidSales = 10

// lastPaid is the newest sale that was paid, even if it was cancelled since.
// It is nil if the journal cannot be read; the status reports that failure.
func (s *Server) lastPaid(ctx context.Context, newest *redeem.Sale) *redeem.Sale {
	if newest == nil || newest.Approved > 0 {
		return newest
	}
	examined := 0
	for sale, err := range s.Journal.Sales(ctx, daybook.Query{NewestFirst: true, After: newest.Seq}) {
		examined++
		if err != nil || examined > maxUnpaidSales {
			break
		}
		if sale.Approved > 0 {
			return &sale
		}
	}
	return nil
}

func isPaid(sale *redeem.Sale) bool {
	return sale.Outcome == redeem.Approved || sale.Outcome == redeem.AcceptedOffline
}
