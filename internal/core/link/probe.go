package link

import (
	"context"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
)

const (
	firstProbeRetry   = 500 * time.Millisecond
	longestProbeRetry = 4 * time.Second
	// minProbeGap keeps a run of failing sales from becoming a run of probes.
	minProbeGap = 200 * time.Millisecond
	// rememberInterval bounds how much of an outage a power cut makes us forget.
	rememberInterval = time.Minute
)

// Watch notices the link's loss and return without a sale, until ctx ends.
func (l *Link) Watch(ctx context.Context) {
	for failures := 0; ; {
		pause, gap := time.Duration(l.probeInterval.Load()), minProbeGap
		if err := l.probe(ctx); sale.IsOutage(err) {
			pause, gap = wait.Backoff(firstProbeRetry, longestProbeRetry, failures), max(gap, sale.RetryAfter(err))
			failures++
		} else {
			failures = 0
		}
		if !wait.Sleep(ctx, gap) || !wait.For(ctx, l.wakeProbe, max(0, pause-gap)) {
			return
		}
	}
}

// CheckSoon has Watch probe without waiting for its interval.
func (l *Link) CheckSoon() { l.wakeProbe.Send() }

// Check probes now, and lets the next sale through whatever the result.
func (l *Link) Check(ctx context.Context) {
	_ = l.probe(ctx) // it leaves its result in the status
	l.mu.Lock()
	defer l.mu.Unlock()
	l.nextTrial = time.Time{}
}

func (l *Link) probe(ctx context.Context) error {
	l.mu.Lock()
	before, answers := l.status, l.answers
	l.mu.Unlock()
	err := l.opts.Gateway.Probe(ctx, before.State != Up || before.CredentialsRefused)
	if ctx.Err() != nil {
		return nil // the probe was cut short by our own shutdown
	}
	l.noteCredentials(err)
	l.noteAnswer(err)

	l.mu.Lock()
	defer l.mu.Unlock()
	if sale.IsOutage(err) && l.answers == answers { // else another call got through meanwhile
		l.markDown(err.Error(), false)
	}
	l.forgetIfSteady()
	if l.savedAt.IsZero() || (l.status.State == Down && time.Since(l.savedAt) > rememberInterval) {
		l.saveMemory()
	}
	return err
}
