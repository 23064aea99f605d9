package link

import (
	"context"
	"strings"

	"fancash-kiosk/internal/core/sale"
)

// earlyLookups is what a [Gateway] may offer beside its interface, which cannot grow.
type earlyLookups interface {
	// LookupEarly is Lookup with a token of the kiosk's own, which it must have already.
	LookupEarly(ctx context.Context, fan sale.FanID) (Account, error)
}

// FirstBalance is [Access.Balance] for a code that has not been exchanged yet, and that
// claims to be that customer's. It saves a round trip by making the lookup beside the
// exchange. Anyone can write any claim, so the result is used only if the exchange names the same customer.
func (a *Access) FirstBalance(ctx context.Context, claimed sale.FanID) (sale.BalanceReading, error) {
	gateway, offered := a.link.opts.Gateway.(earlyLookups)
	if !offered || claimed == "" || a.Fan != "" {
		return a.Balance(ctx)
	}
	var account Account
	lookedUp := make(chan error, 1)
	a.link.Go(func(ctx context.Context) {
		var err error
		account, err = gateway.LookupEarly(ctx, claimed)
		lookedUp <- err
	})
	if _, err := a.holdToken(ctx, ""); err != nil {
		return sale.BalanceReading{}, err
	}
	if !strings.EqualFold(string(a.Fan), string(claimed)) {
		return a.Balance(ctx)
	}
	err := <-lookedUp
	switch {
	case sale.IsOutage(err):
		return sale.BalanceReading{}, err
	case err != nil || !account.Linked:
		return a.Balance(ctx) // only an answer to the customer's own token is a verdict on them
	}
	a.link.noteAnswer(nil)
	return sale.BalanceReading{Balance: account.Balance, At: a.link.FanaticsNow()}, nil
}
