package manager

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"sync"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Shared keeps the sessions and the wrong guesses of several processes that serve one page.
type Shared interface {
	// StartSession may drop any session that has ended.
	StartSession(ctx context.Context, id string, open Session) error
	// Session returns the zero Session if there is none.
	Session(ctx context.Context, id string) (Session, error)
	EndSession(ctx context.Context, id string) error
	// ChangeStrikes runs change for one process at a time.
	ChangeStrikes(ctx context.Context, pin string, change func(Strikes) Strikes) error
}

// digest stands for a token or a PIN's hash where that itself must not be stored.
func digest[T ~string](secret T) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// memory is a [Shared], or what one process remembers for itself.
type memory interface {
	start(ctx context.Context, who identity, length time.Duration) (token string, err error)
	find(ctx context.Context, token string) (_ Session, found bool, err error)
	end(ctx context.Context, token string) error
	try(ctx context.Context, hash sale.Secret, guess func() bool) (verdict, error)
}

type ownMemory struct {
	sessions sessions
	lockOut  lockOut
}

func (m *ownMemory) start(_ context.Context, who identity, length time.Duration) (string, error) {
	return m.sessions.start(who, length), nil
}

func (m *ownMemory) find(_ context.Context, token string) (Session, bool, error) {
	open, found := m.sessions.find(token)
	return open, found, nil
}

func (m *ownMemory) end(_ context.Context, token string) error {
	m.sessions.end(token)
	return nil
}

func (m *ownMemory) try(_ context.Context, hash sale.Secret, guess func() bool) (verdict, error) {
	return m.lockOut.try(hash, guess), nil
}

type sharedMemory struct {
	Shared
	guessing sync.Mutex // so that managers who share a PIN and sign in together do not lock it
}

func (m *sharedMemory) start(ctx context.Context, who identity, length time.Duration) (string, error) {
	token := rand.Text()
	return token, m.StartSession(ctx, digest(token), newSession(who, length))
}

func (m *sharedMemory) find(ctx context.Context, token string) (Session, bool, error) {
	if token == "" {
		return Session{}, false, nil
	}
	open, err := m.Session(ctx, digest(token))
	return open, err == nil && time.Now().Before(open.Ends), err
}

func (m *sharedMemory) end(ctx context.Context, token string) error {
	if _, found, err := m.find(ctx, token); !found {
		return err
	}
	return m.EndSession(ctx, digest(token))
}

// try counts a guess as wrong before it is checked. Guesses at several
// processes then count one by one, with no lock held across the slow hash.
func (m *sharedMemory) try(ctx context.Context, hash sale.Secret, guess func() bool) (result verdict, err error) {
	m.guessing.Lock()
	defer m.guessing.Unlock()
	var shut bool
	err = m.ChangeStrikes(ctx, digest(hash), func(s Strikes) Strikes {
		s = s.believable()
		left := time.Until(s.Until)
		if shut = left > 0; shut {
			result = verdict{shutFor: left}
		} else {
			result = s.add()
		}
		return s
	})
	if err != nil || shut || !guess() {
		return result, err
	}
	return verdict{right: true}, m.ChangeStrikes(context.WithoutCancel(ctx), digest(hash), func(Strikes) Strikes { return Strikes{} })
}
