package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"fancash-kiosk/internal/disk/durable"
	"fancash-kiosk/redeem"
)

// The files in the state folder.
const (
	journalFile = "journal.db"
	keyFile     = "journal.key"
	markFile    = "journal.mark"
)

// Open opens the journal in dir for the daemon, and makes it on the first
// start. A file that fails its checks is left untouched. If the file is a
// backup or an older copy, its unsettled sales are quarantined.
func Open(dir string) (*Store, error) {
	s, err := open(dir)
	return s, explain(dir, err)
}

// OpenReadOnly opens the journal while no daemon has it. It needs no key. If
// there has never been a journal, the error is [fs.ErrNotExist].
func OpenReadOnly(dir string) (*Store, error) {
	s, err := openChecked(dir)
	return s, explain(dir, err)
}

func open(dir string) (*Store, error) {
	checked, err := openChecked(dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = create(dir)
	} else if err == nil {
		err = checked.Close()
	}
	if err != nil {
		return nil, err
	}
	db, err := openBolt(filepath.Join(dir, journalFile), false)
	if err != nil {
		return nil, err
	}
	s := &Store{dir: dir, db: db}
	if err := s.prepare(); err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

func openChecked(dir string) (*Store, error) {
	s, err := openFile(filepath.Join(dir, journalFile))
	if _, markErr := os.Stat(filepath.Join(dir, markFile)); errors.Is(err, fs.ErrNotExist) && markErr == nil {
		return nil, ErrLost
	}
	return s, err
}

func openFile(path string) (*Store, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() == 0 { // bbolt would take it for a new database
		return nil, fmt.Errorf("%w: the file is empty", ErrDamaged)
	}
	db, err := openBolt(path, true)
	if err != nil {
		return nil, err
	}
	s := &Store{dir: filepath.Dir(path), db: db}
	if err := s.view(func(tx *bolt.Tx) error { return checkAtOpen(tx, file, info.Size()) }); err != nil {
		_ = db.Close()
		return nil, err
	}
	return s, nil
}

func openBolt(path string, readOnly bool) (db *bolt.DB, err error) {
	var file *os.File
	options := &bolt.Options{
		ReadOnly: readOnly, PreLoadFreelist: true, FreelistType: bolt.FreelistMapType, NoStatistics: true,
		Timeout: 300 * time.Millisecond, // for the lock; the default is for ever
		// Address space only. It spares writers from waiting for a backup to end before the map can grow.
		InitialMmapSize: 1 << 30,
		OpenFile: func(name string, flag int, mode fs.FileMode) (_ *os.File, err error) {
			file, err = os.OpenFile(name, flag, mode)
			return file, err
		},
	}
	err = guarded(func() (err error) {
		db, err = bolt.Open(path, 0o600, options)
		return err
	})
	switch {
	case err == nil:
		db.AllocSize = 32 << 10 // the default of 16 MB would be a sparse promise that a full disk breaks
		return db, nil
	case errors.Is(err, ErrDamaged): // bbolt panicked, and its map keeps the lock
		_ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN)
		_ = file.Close()
		return nil, err
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, ErrLocked
	case errors.As(err, new(syscall.Errno)):
		return nil, err
	}
	return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
}

func create(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	err := durable.Create(filepath.Join(dir, journalFile), 0o600, func(f *os.File) error {
		return updateFile(f.Name(), func(tx *bolt.Tx) error {
			for _, name := range append([][]byte{metaBucket, salesBucket}, indexBuckets...) {
				if _, err := tx.CreateBucket(name); err != nil {
					return err
				}
			}
			meta := tx.Bucket(metaBucket)
			return errors.Join(putRecord(meta, formatKey, format), putRecord(meta, linkKey, redeem.LinkMemory{}))
		})
	})
	if errors.Is(err, fs.ErrExist) {
		return nil // another daemon was quicker, and the lock decides between us
	}
	return err
}

func updateFile(path string, write func(tx *bolt.Tx) error) error {
	db, err := openBolt(path, false)
	if err != nil {
		return err
	}
	return errors.Join(guarded(func() error { return db.Update(write) }), db.Close())
}

// prepare readies a checked journal for writing.
func (s *Store) prepare() error {
	mark, lastCommit, err := openMark(filepath.Join(s.dir, markFile))
	if err != nil {
		return err
	}
	s.mark = mark
	var outdated bool
	keyPath := filepath.Join(s.dir, keyFile)
	err = s.view(func(tx *bolt.Tx) error {
		if outdated = isBackup(tx) || tx.ID() < lastCommit; outdated {
			return nil // its credentials are about to be dropped
		}
		return checkKey(tx, keyPath)
	})
	if err != nil {
		return err
	}
	if s.sealer, err = loadOrCreateSealer(keyPath); err != nil || !outdated {
		return err
	}
	return s.update(s.quarantine)
}

// explain adds the path and the remedy.
func explain(dir string, err error) error {
	path := filepath.Join(dir, journalFile)
	const restore = "put the newest backup in its place (see docs/journal.md)"
	switch {
	case err == nil:
		return nil
	case errors.Is(err, ErrLocked):
		return fmt.Errorf("%s: %w by another fancash-kiosk; stop that one first, or give this one its own state_dir", path, err)
	case errors.Is(err, ErrDamaged):
		return fmt.Errorf("%s: %w; the file was left untouched: move it somewhere safe and %s", path, err, restore)
	case errors.Is(err, ErrLost):
		return fmt.Errorf("%s: %w, though this kiosk has had one; %s, or delete %s to start with no sales", path, err, restore, markFile)
	case errors.Is(err, ErrNewer):
		return fmt.Errorf("%s: %w; the file was left untouched: install the newer fancash-kiosk again", path, err)
	case errors.Is(err, ErrKey):
		return fmt.Errorf("%s: %w; put %s back, since queued sales need it, or else back up and restore the journal, which sends them to review",
			path, err, keyFile)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("open the journal: %w; run as root or as the daemon's user, or mend the owner of %s", err, dir)
	}
	return fmt.Errorf("open the journal: %w", err)
}
