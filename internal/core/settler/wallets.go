package settler

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// walletMemory is how long a sale's part of a wallet is remembered after its last change,
// unless it still holds money. It is longer than a scan can stay on the lane.
const walletMemory = 15 * time.Minute

// wallets knows what this settler's sales are doing to each customer's balance. It has
// a lock of its own, so that a lookup's result never waits for a journal write.
type wallets struct {
	now func() time.Time

	mu      sync.Mutex                             // guards the fields below
	byFan   map[sale.FanID]map[sale.ID]trackedSale // the sales that have a part in a wallet
	returns []moneyBack                            // oldest first
	pruned  time.Time
}

type trackedSale struct {
	sale    *sale.Sale
	changed time.Time // monotonic
}

// moneyBack is a rise of the balance that we know the cause of.
type moneyBack struct {
	fan    sale.FanID
	amount sale.Amount
	at     time.Time // monotonic
}

// track must be told of each change to a sale. before is the sale as it was.
func (ws *wallets) track(before, after *sale.Sale) {
	if after.Fan == "" {
		return
	}
	part := sale.WalletAtAnyDate(after)
	returned := part.Returned - sale.WalletAtAnyDate(before).Returned
	part.Returned = 0

	ws.mu.Lock()
	defer ws.mu.Unlock()
	if returned > 0 {
		ws.returns = append(ws.returns, moneyBack{after.Fan, returned, time.Now()})
	}
	sales := ws.byFan[after.Fan]
	switch {
	case part == (sale.Wallet{}) || after.Foreign:
		delete(sales, after.ID)
		if len(sales) == 0 {
			delete(ws.byFan, after.Fan)
		}
	case sales == nil:
		ws.byFan[after.Fan] = map[sale.ID]trackedSale{after.ID: {sale.ForWallet(after), time.Now()}}
	default:
		sales[after.ID] = trackedSale{sale.ForWallet(after), time.Now()}
	}
	if time.Since(ws.pruned) > time.Minute {
		ws.prune()
	}
}

func (ws *wallets) prune() {
	ws.pruned = time.Now()
	ws.returns = slices.DeleteFunc(ws.returns, func(back moneyBack) bool { return time.Since(back.at) > walletMemory })
	for fan, sales := range ws.byFan {
		maps.DeleteFunc(sales, func(_ sale.ID, t trackedSale) bool {
			age := time.Since(t.changed)
			holdsNothing := age > sale.HoldLifetime || sale.WalletAtAnyDate(t.sale).Held() == 0
			return age > walletMemory && t.sale.Settled() && holdsNothing
		})
		if len(sales) == 0 {
			delete(ws.byFan, fan)
		}
	}
}

// of gives a customer's wallet. Its Returned is what has gone back since that moment.
func (ws *wallets) of(fan sale.FanID, since time.Time) (total sale.Wallet) {
	now := ws.now()
	ws.mu.Lock()
	defer ws.mu.Unlock()
	for _, t := range ws.byFan[fan] {
		total = total.Plus(sale.WalletOf(t.sale, now))
	}
	total.Returned = 0
	for _, back := range slices.Backward(ws.returns) {
		if !back.at.After(since) {
			break
		}
		if back.fan == fan {
			total.Returned += back.amount
		}
	}
	return total
}

// Lookup is a reading of a customer's balance, with the moment at which it was asked for.
type Lookup struct {
	sale.BalanceReading
	Began time.Time // monotonic
}

// LookUp reads a customer's balance, and notes how much of their money we may have kept out of it.
// claimed is the customer whom a code names, or ""; see [link.Access.FirstBalance].
func (s *Settler) LookUp(ctx context.Context, access *link.Access, claimed sale.FanID) (Lookup, error) {
	began := time.Now()
	reading, err := access.FirstBalance(ctx, claimed)
	own := s.wallets.of(access.Fan, began)
	reading.Held = own.HeldOrReturned()
	return Lookup{reading, began}, err
}
