package settler

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// newHold looks up the balance, and holds as much of what is due as it covers.
func (w *worker) newHold(ctx context.Context, t sale.Task) error {
	balance, own, err := w.balanceAndWallet(ctx)
	if err != nil {
		return w.abandon(t, err)
	}
	amount, err := sale.HoldAmount(&w.chosen, balance, own)
	if err == nil && sale.TakesNewReference(&w.chosen, t) {
		err = w.partner.PermitNewHold(ctx, &w.chosen)
	}
	if err != nil {
		return w.abandon(t, err)
	}
	return w.send(ctx, t, amount)
}

// maxLookups bounds how often one hold waits for a newer balance.
const maxLookups = 3

// balanceAndWallet gives the live balance, and what our own sales are doing to it. If the
// balance falls short, it first frees what it can of the customer's money, and looks again.
func (w *worker) balanceAndWallet(ctx context.Context) (balance sale.Amount, own sale.Wallet, err error) {
	due := sale.ToCollect(&w.chosen)
	for lookups := 1; ; lookups++ {
		lookup, err := w.lookUp(ctx)
		if err != nil {
			return 0, own, err
		}
		w.seen, balance = &lookup.BalanceReading, lookup.Balance
		own = w.s.wallets.of(w.access.Fan, lookup.Began)
		// A lookup may count held money, so unwanted holds can make a full balance fall short too.
		if lookups == 1 && balance-own.Unwanted < due && own.Unwanted+own.Refunding > 0 {
			w.giveBackFirst(ctx)
			own = w.s.wallets.of(w.access.Fan, lookup.Began)
		}
		if balance >= due || lookups == maxLookups {
			return balance, own, nil
		}
		stale := own.Returned > 0
		if w.chosen.Outcome != sale.Waiting { // a cashier never waits for the hub
			venue, known, err := w.partner.Wallet(ctx, w.access.Fan)
			if err != nil {
				return 0, own, err
			}
			// This settler cannot release what other lanes hold, so that counts as stranded. The hub's sums include our own sales.
			own.Stranded = max(own.Stranded, venue.Held()+venue.Refunding-own.Unwanted-own.Refunding)
			// Another lane may have freed its hold between our lookup and the hub's answer.
			stale = stale || (known && lookups == 1 && own.Held() == 0)
		}
		if !stale {
			return balance, own, nil
		}
	}
}

func (w *worker) lookUp(ctx context.Context) (Lookup, error) {
	if w.live != nil && w.chosen.Outcome == sale.Waiting {
		return w.live.Balance(ctx, &w.access)
	}
	return w.s.LookUp(ctx, &w.access, "")
}

// heldBesides is what our holds on the customer's money add up to, apart from the one that t
// asks for. It counts those that were released since that moment too.
func (w *worker) heldBesides(ctx context.Context, t sale.Task, since time.Time) sale.Amount {
	own := w.s.wallets.of(w.access.Fan, since)
	held := own.HeldOrReturned()
	if w.chosen.Outcome != sale.Waiting {
		venue, _, _ := w.partner.Wallet(ctx, w.access.Fan) // empty with an error
		held = max(held, venue.Held())
	}
	return held - sale.HeldByCall(&w.chosen, t, w.s.opts.Link.Now())
}

// abandon ends an auth that the customer's code or account rules out. If waiting or
// a technician could mend the error, it returns the error instead, so that the call is retried.
func (w *worker) abandon(t sale.Task, err error) error {
	if t.Op != sale.OpAuth || sale.IsOutage(err) || sale.IsOurFault(sale.ReasonFor(err).Code) {
		return err
	}
	w.record(t, func(e sale.Edit) {
		w.saveTokensAndBalance(e)
		e.Abandon(t, err)
	})
	return nil
}
