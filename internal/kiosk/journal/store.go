// Package journal keeps a lane's sales, movements and closes in bbolt.
// docs/journal.md describes the format.
package journal

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/kiosk/boltfile"
	"fancash-kiosk/redeem"
)

// Why a journal does not open. Each is wrapped with the path and the remedy.
var (
	ErrLocked  = errors.New("the journal is in use")
	ErrDamaged = daybook.ErrDamaged
	ErrLost    = errors.New("the journal is missing")
	ErrNewer   = errors.New("the journal is from a newer release")
	ErrKey     = errors.New("the journal's key is missing or wrong")
)

var errReadOnly = errors.New("the journal is open for reading only")

// Store is an open journal. Its methods are safe for concurrent use.
type Store struct {
	dir      string
	file     *os.File
	format   int
	opened   boltfile.Meta // the last commit before the journal was opened
	owner    atomic.Pointer[owner]
	findings findings

	// These are nil if the journal is read-only.
	db     *bolt.DB
	sealer *sealer
	mark   *mark

	closing sync.Mutex // serialises CloseBooks
	history []Epoch    // fixed by Open

	writing  sync.Mutex // serialises update, and guards the fields below
	commit   uint64
	poisoned error

	written   wait.Broadcast
	pruneFrom atomic.Pointer[[]byte] // a key of the time index
}

var (
	_ redeem.Journal = (*Store)(nil)
	_ daybook.Keeper = (*Store)(nil)
)

// Close releases the journal.
func (s *Store) Close() (err error) {
	if s.db != nil {
		err = s.db.Close()
	}
	_ = s.file.Close() // nothing unsynced went through it
	return errors.Join(err, s.mark.close())
}

// view reads one commit. bbolt's transaction only keeps its pages from being
// reused, so a long one makes the file grow.
func (s *Store) view(read func(t *tx) error) error {
	if s.db == nil {
		return read(&tx{store: s, pages: s.opened.View(s.file)})
	}
	pinned, err := s.pin()
	if err != nil {
		return err
	}
	defer func() { _ = pinned.Rollback() }() // a reader has nothing to undo
	return read(&tx{store: s, pages: s.pagesOf(pinned)})
}

func (s *Store) pin() (pinned *bolt.Tx, err error) {
	err = guarded(func() error {
		pinned, err = s.db.Begin(false)
		return err
	})
	return pinned, err
}

func (s *Store) pagesOf(b *bolt.Tx) *boltfile.View {
	view := s.opened.View(s.file)
	view.Pages, view.Root = uint64(b.Size())/view.PageSize, uint64(b.Cursor().Bucket().Root())
	return view
}

// update commits a transaction. bbolt writes the page that makes a commit
// count last of all, so after a failure a reader shows whether it got that
// far. If it did, the disk may or may not have the commit.
func (s *Store) update(write func(t *tx) error) error {
	if s.db == nil {
		return errReadOnly
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.poisoned != nil {
		return s.poisoned
	}
	t := &tx{store: s}
	err := guarded(func() error {
		return s.db.Update(func(b *bolt.Tx) error {
			if uint64(b.ID()) != s.commit+1 { // bbolt has fallen back on the older meta page
				s.poisoned = fmt.Errorf("%w: the page of the last commit is damaged", redeem.ErrJournalUncertain)
				return s.poisoned
			}
			t.bolt, t.pages = b, s.pagesOf(b)
			return t.run(write)
		})
	})
	if err == nil {
		s.commit++
		s.mark.set(s.commit, boltfile.MetaOf(s.file, t.pages.PageSize, s.commit))
		if t.revised {
			s.written.Notify()
		}
		return nil
	}
	if t.bolt != nil && !s.isLast(s.commit) {
		s.poisoned = fmt.Errorf("%w: %w", redeem.ErrJournalUncertain, err)
		return s.poisoned
	}
	return err
}

func (s *Store) isLast(commit uint64) bool {
	pinned, err := s.pin()
	if err != nil {
		return false
	}
	defer func() { _ = pinned.Rollback() }()
	return uint64(pinned.ID()) == commit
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
