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

	// db, sealer and mark are nil if the journal is read-only.
	db     *bolt.DB
	sealer *sealer
	mark   *mark

	closing sync.Mutex // serialises CloseBooks
	history []Epoch    // does not change after Open

	writing    sync.Mutex // serialises update, and guards the fields below
	commit     uint64     // the number of the last commit
	writeFault error      // once set, every write fails with it

	written   wait.Broadcast
	pruneFrom atomic.Pointer[[]byte] // the key of the time index at which the next Prune starts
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
	_ = s.file.Close() // every write through this handle has been synced
	return errors.Join(err, s.mark.close())
}

// view calls read with the last commit. The pages are read through boltfile; bbolt's read transaction
// only keeps them from being reused. A long view therefore makes the file grow.
func (s *Store) view(read func(t *tx) error) error {
	if s.db == nil {
		return read(&tx{store: s, pages: s.opened.View(s.file)})
	}
	pinned, err := s.beginRead()
	if err != nil {
		return err
	}
	defer func() { _ = pinned.Rollback() }() // a reader has nothing to undo
	return read(&tx{store: s, pages: s.pagesOf(pinned)})
}

func (s *Store) beginRead() (pinned *bolt.Tx, err error) {
	err = catchFaults(func() error {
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

// update runs write in a transaction, and commits it. bbolt writes the meta page last, so after a
// failure a new reader shows whether the commit got that far. If it did, the disk may or may not have
// the commit, and all later writes are refused.
func (s *Store) update(write func(t *tx) error) error {
	if s.db == nil {
		return errReadOnly
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.writeFault != nil {
		return s.writeFault
	}
	t := &tx{store: s}
	err := catchFaults(func() error {
		return s.db.Update(func(b *bolt.Tx) error {
			if uint64(b.ID()) != s.commit+1 { // bbolt has fallen back on the older meta page
				s.writeFault = fmt.Errorf("%w: the page of the last commit is damaged", redeem.ErrJournalUncertain)
				return s.writeFault
			}
			t.bolt, t.pages = b, s.pagesOf(b)
			return t.runWrite(write)
		})
	})
	if err == nil {
		s.commit++
		s.mark.write(s.commit, boltfile.MetaOf(s.file, t.pages.PageSize, s.commit))
		if t.revised {
			s.written.Notify()
		}
		return nil
	}
	if t.bolt != nil && !s.isLastCommit(s.commit) {
		s.writeFault = fmt.Errorf("%w: %w", redeem.ErrJournalUncertain, err)
		return s.writeFault
	}
	return err
}

func (s *Store) isLastCommit(commit uint64) bool {
	pinned, err := s.beginRead()
	if err != nil {
		return false
	}
	defer func() { _ = pinned.Rollback() }()
	return uint64(pinned.ID()) == commit
}

// catchFaults runs f, and returns ErrDamaged for the panics and memory faults that a damaged file
// causes in bbolt.
func catchFaults(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: a page cannot be read (%.80v)", ErrDamaged, fmt.Sprint(cause))
		}
	}()
	return f()
}
