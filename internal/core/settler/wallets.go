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

	mu     sync.Mutex // guards the fields below
	byFan  map[sale.FanID]*wallet
	pruned time.Time
}

type wallet struct {
	sales   map[sale.ID]trackedSale // those that have a part in it
	returns []moneyBack
}

type trackedSale struct {
	sale    *sale.Sale
	changed time.Time // monotonic
}

// moneyBack is a rise of the balance that we know the cause of.
type moneyBack struct {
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
	w := ws.byFan[after.Fan]
	if w == nil {
		w = &wallet{sales: map[sale.ID]trackedSale{}}
		ws.byFan[after.Fan] = w
	}
	if returned > 0 {
		w.returns = append(w.returns, moneyBack{returned, time.Now()})
	}
	if part == (sale.Wallet{}) || after.Foreign {
		delete(w.sales, after.ID)
	} else {
		w.sales[after.ID] = trackedSale{sale.ForWallet(after), time.Now()}
	}
	if len(w.sales)+len(w.returns) == 0 {
		delete(ws.byFan, after.Fan)
	}
	if time.Since(ws.pruned) > time.Minute {
		ws.prune()
	}
}

func (ws *wallets) prune() {
	ws.pruned = time.Now()
	for fan, w := range ws.byFan {
		w.returns = slices.DeleteFunc(w.returns, func(back moneyBack) bool { return time.Since(back.at) > walletMemory })
		maps.DeleteFunc(w.sales, func(_ sale.ID, t trackedSale) bool {
			age := time.Since(t.changed)
			holdsNothing := age > sale.HoldLifetime || sale.WalletAtAnyDate(t.sale).Held() == 0
			return age > walletMemory && t.sale.Settled() && holdsNothing
		})
		if len(w.sales)+len(w.returns) == 0 {
			delete(ws.byFan, fan)
		}
	}
}

// of gives a customer's wallet. Its Returned is what has gone back since that moment.
func (ws *wallets) of(fan sale.FanID, since time.Time) (total sale.Wallet) {
	now := ws.now()
	ws.mu.Lock()
	defer ws.mu.Unlock()
	w := ws.byFan[fan]
	if w == nil {
		return total
	}
	for _, t := range w.sales {
		total = total.Plus(sale.WalletOf(t.sale, now))
	}
	total.Returned = 0
	for _, back := range w.returns {
		if back.at.After(since) {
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
	reading.Held = own.Held() + own.Returned
	return Lookup{reading, began}, err
}
