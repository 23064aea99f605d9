package scanner

import (
	"context"
	"sync"
	"time"
)

// Stalled reports whether the QR reader or a callback has been stuck for at least limit. A
// hung device does not count: its state becomes Lost, and the Scanner carries on.
func (s *Scanner) Stalled(limit time.Duration) bool {
	return s.capturing.stalled(limit) || s.decoding.stalled(limit) ||
		s.serial.reporting.stalled(limit) || s.keyboard.reporting.stalled(limit)
}

// stallTimer records when a loop began its present step.
type stallTimer struct {
	mu    sync.Mutex
	since time.Time // zero while the loop waits for its device
}

func (p *stallTimer) start() { p.set(time.Now()) }
func (p *stallTimer) stop()  { p.set(time.Time{}) }

func (p *stallTimer) set(since time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.since = since
}

func (p *stallTimer) stalled(limit time.Duration) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return !p.since.IsZero() && time.Since(p.since) >= limit
}

// sleep waits for d, or until ctx ends.
func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
