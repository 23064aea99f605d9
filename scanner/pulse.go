package scanner

import (
	"context"
	"sync"
	"time"
)

// Stalled reports whether one of the loops has been stuck in a single step for
// limit. Retrying a missing or frozen camera is progress, but one wait for its
// frame takes up to 3 s, so limit should be well above that.
func (s *Scanner) Stalled(limit time.Duration) bool {
	return s.capturing.stalled(limit) || s.decoding.stalled(limit) || s.listening.stalled(limit)
}

// pulse records when a loop began its present step.
type pulse struct {
	mu    sync.Mutex
	since time.Time // zero while the loop has nothing to do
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

// sleep rests for d, or until ctx ends.
func (p *pulse) sleep(ctx context.Context, d time.Duration) {
	p.rest()
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
