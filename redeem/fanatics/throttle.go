package fanatics

import (
	"cmp"
	"sync"
	"time"
)

const throttled = "Fanatics asks for fewer requests (HTTP 429)"

// throttle pauses each kind of call after a 429, for all callers. A call is named by the last part of
// its path.
type throttle struct {
	mu    sync.Mutex
	calls map[string]pause
}

type pause struct {
	until  time.Time
	length time.Duration
}

func (t *throttle) remaining(call string) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	return time.Until(t.calls[call].until)
}

// startPause pauses a call for as long as Fanatics asked, or else for twice as long as the last pause.
// It returns how long the call must wait.
func (t *throttle) startPause(call string, asked time.Duration) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	last := t.calls[call]
	if left := time.Until(last.until); left > asked { // this call was already in flight when the pause began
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
