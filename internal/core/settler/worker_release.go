package settler

import (
	"context"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
)

// releasePoll is how often a live sale checks whether a failed void may be tried again.
const releasePoll = 100 * time.Millisecond

// giveBackFirst makes the voids and refunds of the customer's other sales now, ahead of
// the queue, and waits for them for at most Options.CallTimeout. While a cashier waits, a
// void that fails is tried again. If that takes long, the offline policy answers the cashier.
func (w *worker) giveBackFirst(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, w.s.rules.Load().timeout)
	defer cancel()
	var others []*entry
	w.locked(func() {
		for _, e := range w.s.inOrder() {
			if part := w.toGiveBack(e); part.Unwanted+part.Refunding > 0 {
				others = append(others, e)
				w.s.startIfIdle(e)
			}
		}
	})
	for {
		changed, unfinished := w.s.opts.Changed.Next(), false
		w.locked(func() {
			for _, e := range others {
				part := w.toGiveBack(e)
				tryAgain := part.Unwanted > 0 && w.e.sale.Outcome == sale.Waiting && !w.s.stopping
				if tryAgain && e.failures > 0 && !e.due.After(time.Now()) {
					w.s.startIfIdle(e)
				}
				unfinished = unfinished || tryAgain || (e.busy && part.Unwanted+part.Refunding > 0)
			}
		})
		if !unfinished || !wait.For(ctx, changed, releasePoll) {
			return
		}
	}
}

// toGiveBack is another sale's part of this customer's wallet, if this settler makes its calls. It needs s.mu held.
func (w *worker) toGiveBack(other *entry) sale.Wallet {
	if other == w.e || other.sale.Fan != w.access.Fan || other.sale.Outcome == sale.Waiting || !w.s.mayCall(&other.sale) {
		return sale.Wallet{}
	}
	return sale.WalletOf(&other.sale, w.s.opts.Link.Now())
}

// startIfIdle needs s.mu held.
func (s *Settler) startIfIdle(e *entry) {
	if !e.busy {
		s.startWorker(e, nil)
	}
}
