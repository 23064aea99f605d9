package venue

import (
	"context"
	"errors"
	"sync"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// servedKeys remembers the keys that were accepted at their last request. While the database is
// down, the hub goes on relaying tokens for them, so that lanes without the secret keep selling.
type servedKeys struct{ keys sync.Map }

// note takes the result of looking a key up. A failure of the database changes nothing.
func (s *servedKeys) note(key protocol.KeyHash, m *member, err error) {
	switch {
	case err == nil && !m.replaced:
		s.keys.Store(key, true)
	case err == nil, isRefusal(err):
		s.forget(key)
	}
}

func (s *servedKeys) forget(key protocol.KeyHash) { s.keys.Delete(key) }

func (s *servedKeys) has(key protocol.KeyHash) bool {
	_, found := s.keys.Load(key)
	return found
}

func isRefusal(err error) bool {
	return errors.As(err, new(sale.Reason)) && sale.CodeOf(err) != sale.ReasonHubDatabaseFailed
}

// keyCheckLimit is how long a customer waits for a database that has gone silent.
const keyCheckLimit = 250 * time.Millisecond

// identifyForToken is [Venue.identifyActive], but falls back on the last answer if the database gives none. It returns no member.
func (v *Venue) identifyForToken(ctx context.Context, key protocol.KeyHash) (*member, error) {
	if v.served.has(key) {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, keyCheckLimit)
		defer cancel()
	}
	_, err := v.identifyActive(ctx, key)
	if v.served.has(key) {
		err = nil
	}
	return nil, err
}
