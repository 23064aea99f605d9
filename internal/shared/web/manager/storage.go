package manager

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
)

// Storage keeps the sessions and the counts of wrong PINs. A lane uses
// [LaneStorage]. A hub uses its database, which all its processes share.
//
// A session's id is the digest of its token, and a pinID is the digest of a
// PIN's hash, so a storage holds no secret.
type Storage interface {
	// StartSession stores a session. It may drop other sessions to make space.
	StartSession(ctx context.Context, id string, session Session) error
	// Session returns the zero Session if there is none. It may return an expired session.
	Session(ctx context.Context, id string) (Session, error)
	// EndSession deletes a session, if it exists.
	EndSession(ctx context.Context, id string) error
	// ChangeStrikes replaces a PIN's strikes with the result of change, atomically.
	// A PIN without a record has the zero Strikes.
	ChangeStrikes(ctx context.Context, pinID string, change func(Strikes) Strikes) error
}

// digest identifies a token or a PIN's hash without revealing it. The time that
// a search for a digest takes reveals nothing about the secret either.
func digest[T ~string](secret T) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}
