package manager

import (
	"encoding/json"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"sync"
	"time"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/core/sale"
)

// After freeTries wrong PINs in a row each further one shuts the door, for
// twice as long as the one before. That leaves some 24 guesses a day.
const (
	freeTries      = 5
	firstLockOut   = time.Minute
	longestLockOut = time.Hour
)

// lockOut limits the guesses at each PIN, from all browsers together. Were the
// count shared, one manager could clear it between guesses at another's PIN.
type lockOut struct {
	file string
	log  *slog.Logger

	mu      sync.Mutex         // held during a guess, so that parallel guesses count one by one
	strikes map[string]Strikes // by the digest of the PIN's hash, so that a new PIN starts afresh
}

// Strikes are the wrong guesses at one PIN. The JSON tags are the file's format.
type Strikes struct {
	Wrong  int           `json:"wrong"`
	Length time.Duration `json:"length,omitempty"`
	Until  time.Time     `json:"until,omitzero"`
}

// add counts a wrong guess.
func (s *Strikes) add() verdict {
	if s.Wrong++; s.Wrong >= freeTries {
		s.Length = min(max(2*s.Length, firstLockOut), longestLockOut)
		s.Until = time.Now().Add(s.Length)
	}
	return verdict{triesLeft: max(0, freeTries-s.Wrong), shutFor: s.Length}
}

// believable allows for a clock that has gone back since they were stored, by years.
func (s Strikes) believable() Strikes {
	s.Until = time.Now().Add(min(time.Until(s.Until), s.Length, longestLockOut))
	return s
}

// verdict is what came of a guess.
type verdict struct {
	right     bool
	triesLeft int
	shutFor   time.Duration
}

// try calls guess, unless the door is shut for that PIN.
func (l *lockOut) try(hash sale.Secret, guess func() bool) verdict {
	key := digest(hash)[:16]
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.strikes == nil {
		l.load()
	}
	s := l.strikes[key]
	if left := time.Until(s.Until); left > 0 {
		return verdict{shutFor: left}
	}
	if guess() {
		if s.Wrong > 0 {
			delete(l.strikes, key)
			l.save()
		}
		return verdict{right: true}
	}
	result := s.add()
	l.strikes[key] = s
	l.save()
	return result
}

func (l *lockOut) load() {
	var stored map[string]Strikes
	text, err := os.ReadFile(l.file)
	if err == nil {
		err = json.Unmarshal(text, &stored)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		l.log.Error("the count of wrong PINs cannot be read, and starts anew", "file", l.file, "error", err)
	}
	l.strikes = map[string]Strikes{}
	for key, s := range stored {
		l.strikes[key] = s.believable()
	}
}

// save does not fail a sign-in: a manager is needed most when the disk is full.
func (l *lockOut) save() {
	text, err := json.Marshal(l.strikes)
	if err == nil {
		err = disk.WriteFile(l.file, text, 0o600)
	}
	if err != nil {
		l.log.Error("the count of wrong PINs cannot be saved, so a restart will clear it", "error", err)
	}
}
