package manager

import (
	"crypto/rand"
	"crypto/sha256"
	"slices"
	"sync"
	"time"
)

// maxSessions is how many sign-ins stand at once; one more ends the oldest.
const maxSessions = 16

// Session is one sign-in. Nothing extends it, so a page left open shuts on time.
type Session struct {
	Name string
	PIN  string // the digest of its hash
	Ends time.Time
}

func newSession(who identity, length time.Duration) Session {
	return Session{who.name, digest(who.hash), time.Now().Add(length)}
}

type session struct {
	id [sha256.Size]byte // the token's hash, so that the time a search takes reveals nothing
	Session
}

// sessions are kept in memory, and so end with the daemon. The zero value is ready.
type sessions struct {
	mu   sync.Mutex
	open []session // oldest first
}

func (s *sessions) start(who identity, length time.Duration) (token string) {
	token = rand.Text()
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.open) == maxSessions {
		s.open = slices.Delete(s.open, 0, 1)
	}
	s.open = append(s.open, session{sha256.Sum256([]byte(token)), newSession(who, length)})
	return token
}

func (s *sessions) find(token string) (_ Session, found bool) {
	id := sha256.Sum256([]byte(token))
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, open := range s.open {
		if open.id == id && time.Now().Before(open.Ends) {
			return open.Session, true
		}
	}
	return Session{}, false
}

func (s *sessions) end(token string) {
	id := sha256.Sum256([]byte(token))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open = slices.DeleteFunc(s.open, func(open session) bool { return open.id == id })
}
