package manager

import (
	"context"
	"crypto/rand"
	"time"
)

// Session is one sign-in. Activity does not extend it, so a page that is left open is signed out on time.
type Session struct {
	Name  string
	PINID string // the digest of the hash of the PIN that was given
	Ends  time.Time
}

// sessions turns the tokens in browsers' cookies into stored sessions.
type sessions struct{ storage Storage }

func (s sessions) start(ctx context.Context, who identity, length time.Duration) (token string, err error) {
	token = rand.Text()
	session := Session{Name: who.name, PINID: digest(who.hash), Ends: time.Now().Add(length)}
	return token, s.storage.StartSession(ctx, digest(token), session)
}

// find returns the token's session, unless it has expired.
func (s sessions) find(ctx context.Context, token string) (_ Session, found bool, err error) {
	if token == "" {
		return Session{}, false, nil
	}
	session, err := s.storage.Session(ctx, digest(token))
	if err != nil || !time.Now().Before(session.Ends) {
		return Session{}, false, err
	}
	return session, true, nil
}

// end looks the session up first, so that a made-up token causes no write.
func (s sessions) end(ctx context.Context, token string) error {
	_, found, err := s.find(ctx, token)
	if !found {
		return err
	}
	return s.storage.EndSession(ctx, digest(token))
}
