package settler

import (
	"context"

	"fancash-kiosk/internal/core/sale"
)

// Partner divides the calls between settlers that know the same sales, as a
// lane's and its hub's do.
type Partner interface {
	// MayCall reports whether the sale's next call is this settler's to make. It
	// runs under the settler's lock, and is asked once more as the call is written down.
	MayCall(s *sale.Sale) bool
	// BeforeCall may edit the sale as a call is written down. It runs under the settler's lock.
	BeforeCall(e sale.Edit, t sale.Task)
	// PermitNewHold is asked before a [sale.TakesNewReference]. If it fails with a
	// [sale.Reason], the sale is written off. After any other error it is asked again later.
	PermitNewHold(ctx context.Context, s *sale.Sale) error
	// Wallet adds up all of a customer's sales that the hub has, at every lane and ever.
	// known is false if there is no hub to ask. After an error it is asked again later.
	Wallet(ctx context.Context, fan sale.FanID) (wallet sale.Wallet, known bool, err error)
}

type noPartner struct{}

func (noPartner) MayCall(*sale.Sale) bool                         { return true }
func (noPartner) BeforeCall(sale.Edit, sale.Task)                 {}
func (noPartner) PermitNewHold(context.Context, *sale.Sale) error { return nil }

func (noPartner) Wallet(context.Context, sale.FanID) (sale.Wallet, bool, error) {
	return sale.Wallet{}, false, nil
}

// SetPartner gives the settler a partner.
func (s *Settler) SetPartner(partner Partner) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.partner = partner
}

func (s *Settler) mayCall(sold *sale.Sale) bool { return !sold.Foreign && s.partner.MayCall(sold) }
