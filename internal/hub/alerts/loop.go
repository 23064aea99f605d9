package alerts

import (
	"context"
	"sync"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/shared/warning"
)

// loop looks for troubles, decides what to tell, and posts it.
type loop struct {
	opts    *Options
	process string
	store   store
	look    func(context.Context) (View, error)

	updatedAt, warmAt time.Time
	unrecorded        *attempt // the last post, until the store has its result

	mu   sync.Mutex // guards last
	last summary
}

// summary is what other goroutines may know of a loop's state, as of its last update.
type summary struct {
	hasOtherSender bool
	toldOfHub      []warning.Code
	failure        string
	waiting        int
}

func (l *loop) summary() summary {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.last
}

// stopGrace is how long a stop waits for a post, and then for the write of its result. A
// message whose result is not written is sent again.
const stopGrace = 2 * time.Second

func (l *loop) run(ctx context.Context) {
	for ctx.Err() == nil {
		pause := lookInterval
		if due := l.step(ctx); due != nil {
			l.post(ctx, due)
			pause = time.Second // Slack takes about one message a second
		}
		wait.Sleep(ctx, pause)
	}
	last, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopGrace)
	defer cancel()
	_ = l.update(last, func(s *state, _ time.Time) { // if this fails, the lease expires
		if s.Sender == l.process {
			s.Sender = ""
		}
	})
}

// step updates the state with what this process sees. It returns the message that this process should post, or nil.
func (l *loop) step(ctx context.Context) (due *Message) {
	view, err := l.look(ctx)
	if err != nil || ctx.Err() != nil {
		return nil // the local loop tells of a database that fails
	}
	if time.Since(l.updatedAt) > warmUp {
		l.warmAt = time.Now().Add(warmUp)
	}
	err = l.update(ctx, func(s *state, now time.Time) {
		s.observe(view, now)
		if s.Sender != l.process && s.Sender != "" && timeBetween(s.SenderSeen, now) < senderLease {
			return
		}
		s.Sender, s.SenderSeen = l.process, now
		s.queueBeginnings(l.opts.Site, now)
		if time.Now().After(l.warmAt) {
			s.queueEndings(l.opts.Site, now)
		}
		s.Outbox.dropOld(now)
		due = s.Outbox.due(now)
	})
	if err != nil {
		return nil
	}
	return due
}

// update changes the stored state, after it has recorded the result of the last post there.
func (l *loop) update(ctx context.Context, change func(*state, time.Time)) error {
	var after summary
	err := l.store.update(ctx, func(s *state) {
		now := l.opts.Now()
		if l.unrecorded != nil {
			s.Outbox.record(*l.unrecorded, now)
		}
		change(s, now)
		after = summary{hasOtherSender: s.Sender != l.process, toldOfHub: s.toldOfHub(), failure: s.Outbox.Failure, waiting: len(s.Outbox.Messages)}
	})
	if err != nil {
		return err
	}
	l.unrecorded, l.updatedAt = nil, time.Now()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.last = after
	return nil
}

func (l *loop) post(ctx context.Context, m *Message) {
	posting, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	stopWatching := context.AfterFunc(ctx, func() {
		wait.Sleep(posting, stopGrace)
		cancel()
	})
	defer stopWatching()
	failure := l.opts.Webhook.post(posting, m)
	l.unrecorded = &attempt{m.ID, failure}
	if failure == nil {
		l.opts.Logger.Info("sent an alert", "code", m.Code, "state", m.State, "lanes", len(m.Lanes))
	} else if failure.cause != l.summary().failure {
		l.opts.Logger.Warn("cannot send an alert, and will try again", "cause", failure.cause)
	}
}
