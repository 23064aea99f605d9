package fanatics

import (
	"cmp"
	"sync"
	"time"
)

const throttled = "Fanatics asks for fewer requests (HTTP 429)"

// throttle keeps a call from leaving for a while after a 429, whoever makes it.
type throttle struct {
	mu    sync.Mutex
	calls map[string]pause
}

type pause struct {
	until  time.Time
	length time.Duration
}

func (t *throttle) left(call string) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	return time.Until(t.calls[call].until)
}

// pause lasts as long as Fanatics asked, or else twice as long as the one before.
func (t *throttle) pause(call string, asked time.Duration) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	last := t.calls[call]
	if left := time.Until(last.until); left > asked { // a call that was in flight together with the first
		return left
	}
	length := cmp.Or(asked, min(maxRetryAfter, max(time.Second, 2*last.length)))
	t.calls[call] = pause{time.Now().Add(length), length}
	return length
}

func (t *throttle) reset(call string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Now().After(t.calls[call].until) {
		delete(t.calls, call)
	}
}
