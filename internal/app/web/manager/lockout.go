package manager

import (
	"sync"
	"time"
)

// After freeTries wrong PINs in a row each further one shuts the door, for
// twice as long as the one before. That leaves some 24 guesses a day.
const (
	freeTries      = 5
	firstLockOut   = time.Minute
	longestLockOut = time.Hour
)

// lockOut limits guesses at the PIN, from all browsers together. Its zero value is ready.
type lockOut struct {
	mu     sync.Mutex // held during a guess, so that parallel guesses count one by one
	wrong  int
	length time.Duration
	until  time.Time
}

// verdict is what came of a guess.
type verdict struct {
	right     bool
	triesLeft int
	shutFor   time.Duration
}

// try calls guess, unless the door is shut.
func (l *lockOut) try(guess func() bool) verdict {
	l.mu.Lock()
	defer l.mu.Unlock()
	if left := time.Until(l.until); left > 0 {
		return verdict{shutFor: left}
	}
	if guess() {
		l.wrong, l.length = 0, 0
		return verdict{right: true}
	}
	if l.wrong++; l.wrong < freeTries {
		return verdict{triesLeft: freeTries - l.wrong}
	}
	l.length = min(max(2*l.length, firstLockOut), longestLockOut)
	l.until = time.Now().Add(l.length)
	return verdict{shutFor: l.length}
}
