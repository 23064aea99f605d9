package link

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// closeGrace is how long calls in flight may take once the link is closed.
// Cutting one short leaves its result unknown.
const closeGrace = 4 * time.Second

// Go runs work that calls Fanatics. Its context ends closeGrace after Close is called.
func (l *Link) Go(work func(ctx context.Context)) { l.inFlight.Go(func() { work(l.calls) }) }

// Move makes one call that moves money.
func (l *Link) Move(ctx context.Context, token sale.Secret, request sale.CallRequest) (sale.Receipt, error) {
	receipt, err := l.opts.Gateway.Move(ctx, token, request)
	l.noteAnswer(err)
	return receipt, err
}

// Close waits briefly for the work that Go started, ends it, and saves the link's memory.
func (l *Link) Close() {
	l.mu.Lock()
	l.closing = true
	l.mu.Unlock()
	abort := time.AfterFunc(closeGrace, l.abort)
	l.inFlight.Wait()
	abort.Stop()
	l.abort()

	l.mu.Lock()
	defer l.mu.Unlock()
	l.saveMemory()
}
