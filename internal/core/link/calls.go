package link

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// How long calls in flight may take once the link is closed. Cutting a call that moves
// money short leaves its result unknown, so those get longer. The units' TimeoutStopSec is above both.
const (
	closeGrace      = 4 * time.Second
	moneyCloseGrace = 25 * time.Second
)

// Go runs work that calls Fanatics. Its context ends closeGrace after Close is called.
func (l *Link) Go(work func(ctx context.Context)) { l.inFlight.Go(func() { work(l.calls) }) }

// Move makes one call that moves money. Only Close cuts it short, after moneyCloseGrace.
func (l *Link) Move(token sale.Secret, request sale.CallRequest) (sale.Receipt, error) {
	receipt, err := l.opts.Gateway.Move(l.moneyCalls, token, request)
	l.noteAnswer(err)
	return receipt, err
}

// Close waits a limited time for the work that Go started, ends it, and saves the link's memory.
func (l *Link) Close() {
	l.mu.Lock()
	l.closing = true
	l.mu.Unlock()
	abort := time.AfterFunc(closeGrace, l.abort)
	abortMoney := time.AfterFunc(moneyCloseGrace, l.abortMoney)
	l.inFlight.Wait()
	abort.Stop()
	abortMoney.Stop()
	l.abort()
	l.abortMoney()

	l.mu.Lock()
	defer l.mu.Unlock()
	l.saveMemory()
}
