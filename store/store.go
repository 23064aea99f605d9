// Package store keeps the journal of sales in bbolt. docs/journal.md describes
// the format.
package store

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/redeem"
)

// Why a journal does not open. Each is wrapped with the path and the remedy.
var (
	ErrLocked  = errors.New("the journal is in use")
	ErrDamaged = errors.New("the journal is damaged")
	ErrLost    = errors.New("the journal is missing")
	ErrNewer   = errors.New("the journal is from a newer release")
	ErrKey     = errors.New("the journal's key is missing or wrong")
)

// Store is a [redeem.Journal]. Its methods are safe for concurrent use.
type Store struct {
	dir    string
	db     *bolt.DB
	sealer *sealer // nil if read-only
	mark   *mark   // nil if read-only

	writing  sync.Mutex // serialises update, and guards poisoned
	poisoned error
}

var _ redeem.Journal = (*Store)(nil)

// Close releases the journal.
func (s *Store) Close() error {
	return errors.Join(s.db.Close(), s.mark.close())
}

func (s *Store) view(read func(tx *bolt.Tx) error) error {
	return guarded(func() error { return s.db.View(read) })
}

// update commits a transaction. bbolt writes the page that makes a commit
// count last of all, so after a failure a reader shows whether it got that
// far. If it did, the disk may or may not have the commit.
func (s *Store) update(write func(tx *bolt.Tx) error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.poisoned != nil {
		return s.poisoned
	}
	var id int
	err := guarded(func() error {
		return s.db.Update(func(tx *bolt.Tx) error {
			id = tx.ID()
			return write(tx)
		})
	})
	if err == nil {
		s.mark.set(id)
		return nil
	}
	visible := id
	_ = s.view(func(tx *bolt.Tx) error { visible = tx.ID(); return nil }) // a failure leaves the doubt
	if id != 0 && visible >= id {
		s.poisoned = fmt.Errorf("%w: %w", redeem.ErrJournalUncertain, err)
		return s.poisoned
	}
	return err
}

// guarded turns the panics and memory faults with which bbolt meets a damaged
// file into ErrDamaged.
func guarded(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: a page cannot be read (%.80v)", ErrDamaged, fmt.Sprint(cause))
		}
	}()
	return f()
}
