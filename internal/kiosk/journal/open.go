package journal

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"syscall"

	"fancash-kiosk/internal/kiosk/boltfile"
)

// Options are what [Open] needs beside the folder. The zero value will do.
type Options struct {
	Place    Place
	Joined   bool // the hub knows the lane by its key, so a new Place.Lane is only a new label
	Logger   *slog.Logger
	Progress func() // called every few thousand records of a migration
}

// Open opens the journal in dir for the daemon, makes it on the first start,
// and migrates an older format. A file that cannot be written to safely is left
// untouched. If it is a backup or an older copy, its unsettled sales are quarantined.
func Open(dir string, opts Options) (*Store, error) {
	opts.Logger = cmp.Or(opts.Logger, slog.New(slog.DiscardHandler))
	s, err := open(dir, opts)
	return s, explain(dir, err)
}

// OpenReadOnly opens the journal, of any format, while no daemon has it. It
// needs no key. If there has never been a journal, the error is [fs.ErrNotExist].
func OpenReadOnly(dir string) (*Store, error) {
	s, _, err := openChecked(dir, os.O_RDONLY, syscall.LOCK_SH)
	return s, explain(dir, err)
}

func open(dir string, opts Options) (*Store, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock, err := lockDir(dir)
	if err != nil {
		return nil, err
	}
	defer lock.Close()
	s, recovered, err := openCurrent(dir, opts)
	if err != nil {
		return nil, err
	}
	if recovered {
		opts.Logger.Warn("the page of the journal's last commit was damaged, and has been recovered")
		err = errors.Join(s.opened.Write(s.file), s.file.Sync())
	}
	if err == nil {
		err = s.startWriting(opts)
	}
	if err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

// openCurrent opens the journal, after creating it or migrating it to the current format if needed.
func openCurrent(dir string, opts Options) (s *Store, recovered bool, err error) {
	s, recovered, err = openChecked(dir, os.O_RDWR, syscall.LOCK_EX)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = create(dir)
	case err == nil && s.format < format:
		err = errors.Join(s.migrate(opts), s.Close())
	default:
		return s, recovered, err
	}
	if err != nil {
		return nil, false, err
	}
	return openChecked(dir, os.O_RDWR, syscall.LOCK_EX)
}

func openJournal(dir string, flag, lock int) (*os.File, error) {
	file, err := openLocked(filepath.Join(dir, journalFile), flag, lock)
	if _, markErr := os.Stat(filepath.Join(dir, markFile)); errors.Is(err, fs.ErrNotExist) && markErr == nil {
		return nil, ErrLost
	}
	return file, err
}

func openChecked(dir string, flag, lock int) (s *Store, recovered bool, err error) {
	file, err := openJournal(dir, flag, lock)
	if err != nil {
		return nil, false, err
	}
	s = &Store{dir: dir, file: file}
	recovered, err = s.loadLastCommit()
	if err == nil {
		err = s.loadStructure()
	}
	if err != nil {
		_ = file.Close()
		return nil, false, err
	}
	return s, recovered, nil
}

// loadLastCommit sets s.opened. It reports whether the commit's meta page had to be recovered.
func (s *Store) loadLastCommit() (recovered bool, err error) {
	var spare boltfile.Meta
	if s.dir != "" {
		_, spare = readMark(filepath.Join(s.dir, markFile))
	}
	s.opened, recovered, err = boltfile.Newest(s.file, spare)
	if err != nil {
		return false, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	info, err := s.file.Stat()
	if err == nil && info.Size() < s.opened.Size() {
		err = fmt.Errorf("%w: it is cut off at %d of %d bytes", ErrDamaged, info.Size(), s.opened.Size())
	}
	return recovered, err
}

// loadStructure checks the parts that every read depends on, and loads the format and the owner. It
// takes milliseconds at any size. The rest of the file is checked as it is read, and by
// [Store.Patrol].
func (s *Store) loadStructure() error {
	if err := s.opened.CheckSkeleton(s.file); err != nil {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return s.view(func(t *tx) (err error) {
		s.format, err = load[int](t, metaBucket, formatKey)
		if err == nil {
			err = checkFormat(s.format)
		}
		for _, b := range buckets {
			if err == nil && !b.index && b.since <= s.format {
				_, err = t.tree(b)
			}
		}
		if err == nil {
			_, err = t.counters()
		}
		if err == nil {
			s.owner.Store(t.loadOwner())
		}
		if errors.Is(err, errAbsent) {
			return fmt.Errorf("%w: its format or its counters are missing", ErrDamaged)
		}
		return err
	})
}

func checkFormat(version int) error {
	if version > format {
		return fmt.Errorf("%w: its format is %d, and this release reads up to %d", ErrNewer, version, format)
	}
	return nil
}

// outdated reports whether the file is a backup, or is older than the mark says it should be.
func (s *Store) outdated(t *tx) bool {
	last, _ := readMark(filepath.Join(s.dir, markFile))
	return t.isBackup() || s.opened.Commit() < last
}

// startWriting opens a checked journal with bbolt, and makes the first commit of this start.
func (s *Store) startWriting(opts Options) (err error) {
	var outdated bool
	err = s.view(func(t *tx) error {
		outdated = s.outdated(t)
		if outdated {
			return nil // its sales go to review, with or without their credentials
		}
		return t.checkKey()
	})
	if err != nil {
		return err
	}
	if err := syscall.Flock(int(s.file.Fd()), syscall.LOCK_UN); err != nil {
		return err
	}
	s.db, err = openBolt(s.file.Name())
	if err != nil {
		return err
	}
	keyPath, markPath := filepath.Join(s.dir, keyFile), filepath.Join(s.dir, markFile)
	s.sealer, err = loadOrCreateSealer(keyPath)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(markPath, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	s.mark, s.commit = &mark{file}, s.opened.Commit()
	if err := errors.Join(chownToFolderOwner(keyPath), chownToFolderOwner(markPath)); err != nil {
		return err
	}
	return s.update(func(t *tx) (err error) {
		s.history, err = t.beginEpoch()
		if err == nil {
			err = t.saveOwner(opts.Place, opts.Joined)
		}
		if err == nil && outdated {
			err = t.quarantine()
		}
		return err
	})
}
