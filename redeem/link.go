package redeem

import (
	"context"
	"time"
)

// LinkState is whether Fanatics can be reached.
type LinkState string

// The states of the link.
const (
	LinkUnknown LinkState = "unknown" // not tried since the start
	LinkUp      LinkState = "up"
	LinkDown    LinkState = "down"
)

const (
	firstProbeRetry   = 500 * time.Millisecond
	longestProbeRetry = 4 * time.Second
	// minProbeGap keeps a run of failing sales from becoming a run of probes.
	minProbeGap = 200 * time.Millisecond
	// rememberInterval bounds how much of an outage a power cut makes us forget.
	rememberInterval = time.Minute
)

// link is what we believe of the way to Fanatics. Kiosk.mu guards it.
type link struct {
	state     LinkState
	cause     string
	downSince time.Time // monotonic; zero unless there is an outage
	nextScout time.Time
	answers   uint64

	reached            bool // these addresses have accepted these credentials, ever
	credentialsRefused bool
	savedAt            time.Time // monotonic; zero if the journal lacks a change
}

// recallLink carries an outage across a restart. The time spent switched off
// counts too, unless the clock went back.
func recallLink(memory LinkMemory, identity string, now time.Time) link {
	l := link{state: LinkUnknown, reached: memory.Reached == identity}
	if memory.Outage > 0 {
		const longest = 365 * 24 * time.Hour // keeps the sum from overflowing
		l.downSince = time.Now().Add(-min(longest, memory.Outage) - min(longest, max(0, now.Sub(memory.SavedAt))))
	}
	return l
}

func (l *link) outage() time.Duration {
	if l.downSince.IsZero() {
		return 0
	}
	return max(1, time.Since(l.downSince))
}

// admits reports whether the settler may start on a sale.
func (l *link) admits(now time.Time) bool {
	if l.state != LinkDown {
		return true
	}
	if now.Before(l.nextScout) {
		return false
	}
	l.nextScout = now.Add(scoutInterval)
	return true
}

// linkFailed, linkWorked and rememberLink need k.mu held.
func (k *Kiosk) linkFailed(err error) {
	l := &k.link
	l.cause = err.Error()
	if l.state == LinkDown || k.stopping {
		return
	}
	l.state, l.nextScout = LinkDown, time.Now().Add(scoutInterval)
	if l.downSince.IsZero() {
		l.downSince = time.Now()
	}
	k.log.Warn("Fanatics is out of reach", "cause", l.cause)
	k.rememberLink()
	k.wakeProbe.send()
	k.announce()
}

// linkWorked notes an answer; accepted says that it was given to our credentials.
func (k *Kiosk) linkWorked(accepted bool) {
	l := &k.link
	l.answers++
	if l.state == LinkUp && (l.reached || !accepted) {
		return
	}
	if l.state == LinkDown {
		k.retryNow()
	}
	l.state, l.cause, l.downSince = LinkUp, "", time.Time{}
	l.reached = l.reached || accepted
	k.log.Info("Fanatics is in reach")
	k.rememberLink()
	k.announce()
}

func (k *Kiosk) rememberLink() {
	memory := LinkMemory{Outage: k.link.outage(), SavedAt: k.clock.now()}
	if k.link.reached {
		memory.Reached = k.gateway.Identity()
	}
	k.link.savedAt = time.Time{}
	if k.written(k.journal.SetLinkMemory(memory)) == nil {
		k.link.savedAt = time.Now()
	}
}

func (k *Kiosk) heardFromLoyalty(err error) {
	if isOutage(err) {
		return
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.linkWorked(err == nil)
}

func (k *Kiosk) heardOfCredentials(err error) {
	refused := isRefusal(err, RefusedCredentials)
	if err != nil && !refused {
		return
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.link.credentialsRefused != refused {
		k.link.credentialsRefused = refused
		k.announce()
	}
}

// probeLoop notices the link's loss and return without a sale.
func (k *Kiosk) probeLoop(ctx context.Context) {
	for failures := 0; ; {
		wait, gap := k.opts.ProbeInterval, minProbeGap
		if err := k.probe(ctx); isOutage(err) {
			wait, gap = backoff(firstProbeRetry, longestProbeRetry, failures), max(gap, retryAfter(err))
			failures++
		} else {
			failures = 0
		}
		if !signal(nil).sleep(ctx, gap) || !k.wakeProbe.sleep(ctx, max(0, wait-gap)) {
			return
		}
	}
}

func (k *Kiosk) probe(ctx context.Context) error {
	k.mu.Lock()
	before := k.link
	k.mu.Unlock()
	err := k.gateway.Probe(ctx, before.state != LinkUp || before.credentialsRefused)
	if ctx.Err() != nil {
		return nil // our own stop says nothing of the link
	}
	k.heardOfCredentials(err)

	k.mu.Lock()
	defer k.mu.Unlock()
	switch {
	case !isOutage(err):
		k.linkWorked(err == nil)
	case k.link.answers == before.answers: // else another call got through meanwhile
		k.linkFailed(err)
	}
	if k.link.savedAt.IsZero() || (k.link.state == LinkDown && time.Since(k.link.savedAt) > rememberInterval) {
		k.rememberLink()
	}
	return err
}
