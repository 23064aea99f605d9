package manager

import (
	"context"
	"sync"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// A PIN is locked at the fifth wrong guess in a row. Each further wrong guess
// locks it for twice as long as before. That allows about 24 guesses a day.
const (
	triesBeforeLockOut = 5
	firstLockOut       = time.Minute
	longestLockOut     = time.Hour
)

// Strikes are the wrong guesses in a row at one PIN. The JSON tags are the
// format of a lane's lock-out file and of a hub's database rows.
type Strikes struct {
	Wrong  int           `json:"wrong"`
	Length time.Duration `json:"length,omitempty"` // of the latest lock-out
	Until  time.Time     `json:"until,omitzero"`   // when that lock-out ends
}

// addWrongGuess counts a guess, and starts a lock-out if there were too many.
func (s *Strikes) addWrongGuess(now time.Time) {
	s.Wrong++
	if s.Wrong >= triesBeforeLockOut {
		s.Length = min(max(2*s.Length, firstLockOut), longestLockOut)
		s.Until = now.Add(s.Length)
	}
}

// capLockOut keeps a lock-out from lasting longer than its length. The clock
// may have gone back by years since the strikes were stored.
func (s *Strikes) capLockOut(now time.Time) {
	latest := now.Add(min(s.Length, longestLockOut))
	if s.Until.After(latest) {
		s.Until = latest
	}
}

// verdict is the result of a guess.
type verdict struct {
	right     bool
	triesLeft int
	lockedFor time.Duration
}

// lockOut limits the guesses at each PIN, from all browsers together.
//
// Each PIN has its own count. With a single count, a manager could reset it by
// signing in between guesses at another manager's PIN. The count is stored under
// the PIN's hash, so setting the PIN again lifts a lock-out.
type lockOut struct {
	storage Storage
	// guessing is held for a whole guess. Without it, managers who share a PIN
	// and sign in at the same moment could lock it with right guesses.
	guessing sync.Mutex
}

// guess calls isRight, unless the PIN is locked, and records the result.
//
// The guess is counted as wrong before it is checked, and the count is cleared
// if it was right. Concurrent guesses at several hub processes are therefore all
// counted, and no database lock is held during the slow hash.
func (l *lockOut) guess(ctx context.Context, hash sale.Secret, isRight func() bool) (verdict, error) {
	l.guessing.Lock()
	defer l.guessing.Unlock()

	pinID := digest(hash)
	var wasLocked bool
	var refusal verdict
	err := l.storage.ChangeStrikes(ctx, pinID, func(s Strikes) Strikes {
		now := time.Now()
		s.capLockOut(now)
		wasLocked = s.Until.After(now)
		if wasLocked {
			refusal = verdict{lockedFor: s.Until.Sub(now)}
			return s
		}
		s.addWrongGuess(now)
		refusal = verdict{triesLeft: max(0, triesBeforeLockOut-s.Wrong), lockedFor: s.Length}
		return s
	})
	if err != nil {
		return verdict{}, err
	}
	if wasLocked || !isRight() {
		return refusal, nil
	}
	// Clear the count even if the browser has disconnected.
	err = l.storage.ChangeStrikes(context.WithoutCancel(ctx), pinID, func(Strikes) Strikes { return Strikes{} })
	return verdict{right: true}, err
}
