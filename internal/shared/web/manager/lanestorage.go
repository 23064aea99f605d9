package manager

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"slices"
	"sync"

	"fancash-kiosk/internal/base/disk"
)

const (
	// maxLaneSessions is how many sessions a lane keeps. One more ends the oldest.
	maxLaneSessions = 16
	// fileKeyLength is how many characters of a PIN's id the lock-out file holds.
	fileKeyLength = 16
)

// LaneStorage keeps sessions in memory, so they end with the daemon, and keeps
// strikes in a file too, so they outlast a restart. It never returns an error:
// a manager is needed most when the disk is full.
func LaneStorage(lockOutFile string, log *slog.Logger) Storage {
	return &laneStorage{file: lockOutFile, log: log}
}

type laneStorage struct {
	file string
	log  *slog.Logger

	sessionsMu sync.Mutex
	sessions   []storedSession // oldest first

	strikesMu sync.Mutex         // separate from sessionsMu, so that a slow disk delays no one who is signed in
	strikes   map[string]Strikes // nil until the file has been read
}

type storedSession struct {
	id string
	Session
}

func (l *laneStorage) StartSession(_ context.Context, id string, session Session) error {
	l.sessionsMu.Lock()
	defer l.sessionsMu.Unlock()
	if len(l.sessions) == maxLaneSessions {
		l.sessions = slices.Delete(l.sessions, 0, 1)
	}
	l.sessions = append(l.sessions, storedSession{id, session})
	return nil
}

func (l *laneStorage) Session(_ context.Context, id string) (Session, error) {
	l.sessionsMu.Lock()
	defer l.sessionsMu.Unlock()
	for _, stored := range l.sessions {
		if stored.id == id {
			return stored.Session, nil
		}
	}
	return Session{}, nil
}

func (l *laneStorage) EndSession(_ context.Context, id string) error {
	l.sessionsMu.Lock()
	defer l.sessionsMu.Unlock()
	l.sessions = slices.DeleteFunc(l.sessions, func(stored storedSession) bool { return stored.id == id })
	return nil
}

func (l *laneStorage) ChangeStrikes(_ context.Context, pinID string, change func(Strikes) Strikes) error {
	l.strikesMu.Lock()
	defer l.strikesMu.Unlock()
	if l.strikes == nil {
		l.loadStrikes()
	}
	key := pinID[:fileKeyLength]
	changed := change(l.strikes[key])
	switch changed {
	case l.strikes[key]:
		return nil // guesses at a locked PIN cause no writes
	case Strikes{}:
		delete(l.strikes, key)
	default:
		l.strikes[key] = changed
	}
	l.saveStrikes()
	return nil
}

func (l *laneStorage) loadStrikes() {
	text, err := os.ReadFile(l.file)
	if err == nil {
		err = json.Unmarshal(text, &l.strikes)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		l.log.Error("the count of wrong PINs cannot be read, and starts anew", "file", l.file, "error", err)
	}
	if l.strikes == nil {
		l.strikes = map[string]Strikes{}
	}
}

func (l *laneStorage) saveStrikes() {
	text, err := json.Marshal(l.strikes)
	if err == nil {
		err = disk.WriteFile(l.file, text, 0o600)
	}
	if err != nil {
		l.log.Error("the count of wrong PINs cannot be saved, so a restart will clear it", "error", err)
	}
}
