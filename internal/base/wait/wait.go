// Package wait has the ways in which loops wait: for a time, for a signal from
// another goroutine, for their turn, and for longer after each failure.
package wait

import (
	"context"
	"sync"
	"time"
)

// Signal wakes a loop. Several sends before it wakes count as one.
type Signal chan struct{}

// NewSignal makes a signal.
func NewSignal() Signal { return make(Signal, 1) }

// Send never blocks.
func (s Signal) Send() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// Sleep waits for d, and reports whether ctx is still live.
func Sleep(ctx context.Context, d time.Duration) bool { return For(ctx, nil, d) }

// For is [Sleep], but ends early if wake can be received from.
func For(ctx context.Context, wake <-chan struct{}, d time.Duration) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-wake: // a send that is already there must not lose to a timer of zero
	default:
		select {
		case <-timer.C:
		case <-wake:
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

// Backoff gives the pause before a retry. Its limit doubles with each failure, and the
// pause is random within the upper half, so that lanes do not all retry together. The
// randomness comes from the clock's nanoseconds, so a simulated clock can replay it.
func Backoff(first, longest time.Duration, failures int) time.Duration {
	limit := min(longest, first<<min(failures, 16))
	random := uint64(time.Now().UnixNano()) * 0x9E3779B97F4A7C15 >> 8
	return limit/2 + time.Duration(random%uint64(limit/2))
}

// Broadcast tells any number of listeners of a change. Its zero value is ready.
type Broadcast struct {
	mu   sync.Mutex
	next chan struct{}
}

// Next returns a channel that is closed at the next Notify. Take it before
// reading the state.
func (b *Broadcast) Next() <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.next == nil {
		b.next = make(chan struct{})
	}
	return b.next
}

// Notify never blocks.
func (b *Broadcast) Notify() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.next != nil {
		close(b.next)
		b.next = nil
	}
}
