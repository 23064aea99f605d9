package scanner

import (
	"context"
	"sync"
	"time"
)

// Stalled reports whether the reader or a callback has been stuck for limit. A
// device that hangs is no stall: it is Lost, and the rest goes on.
func (s *Scanner) Stalled(limit time.Duration) bool {
	return s.capturing.stalled(limit) || s.decoding.stalled(limit) || s.listening.stalled(limit)
}

// pulse records when a loop began its present step.
type pulse struct {
	mu    sync.Mutex
	since time.Time // zero while the loop waits for its device
}

func (p *pulse) beat() { p.set(time.Now()) }
func (p *pulse) rest() { p.set(time.Time{}) }

func (p *pulse) set(since time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.since = since
}

func (p *pulse) stalled(limit time.Duration) bool {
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
