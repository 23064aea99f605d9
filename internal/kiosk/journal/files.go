package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// The files in the state folder.
const (
	journalFile = "journal.db"
	keyFile     = "journal.key"
	markFile    = "journal.mark"
)

const lockWait = 300 * time.Millisecond

// openLocked takes the lock that bbolt takes. Closing the file releases it.
func openLocked(path string, flag, how int) (*os.File, error) {
	file, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return nil, err
	}
	for tries := 1; ; tries++ {
		if err = syscall.Flock(int(file.Fd()), how|syscall.LOCK_NB); err == nil {
			return file, nil
		}
		if busy := errors.Is(err, syscall.EWOULDBLOCK); !busy || tries == 10 {
			if _ = file.Close(); busy {
				err = ErrLocked
			}
			return nil, err
		}
		time.Sleep(lockWait / 10)
	}
}

// lockDir is for whoever may replace the journal's file, whose own lock would stay with the old one.
func lockDir(dir string) (*os.File, error) { return openLocked(dir, os.O_RDONLY, syscall.LOCK_EX) }

func openBolt(path string) (db *bolt.DB, err error) {
	options := &bolt.Options{FreelistType: bolt.FreelistMapType, NoStatistics: true, Timeout: lockWait}
	if !addressSpaceLimited() {
		// Address space only. It spares writers from waiting for a backup to end before the map can grow.
		options.InitialMmapSize = 1 << 30
	}
	err = guarded(func() (err error) {
		db, err = bolt.Open(path, 0o600, options)
		return err
	})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, ErrLocked
	}
	if err != nil {
		return nil, err
	}
	db.AllocSize = 32 << 10 // the default of 16 MB would be a sparse promise that a full disk breaks
	return db, nil
}

func addressSpaceLimited() bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(syscall.RLIMIT_AS, &limit) == nil && limit.Cur < math.MaxInt64
}

// inherit gives a file that root has made to the owner of its folder, who runs the daemon.
func inherit(path string) error {
	dir, err := os.Stat(filepath.Dir(path))
	if err != nil || os.Geteuid() != 0 {
		return err
	}
	owner := dir.Sys().(*syscall.Stat_t)
	if owner.Uid == 0 {
		return nil
	}
	return os.Lchown(path, int(owner.Uid), int(owner.Gid))
}

func syncPath(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return file.Sync()
}

const (
	restoreAdvice = "put the newest backup in its place (see docs/journal.md)"
	// RepairAdvice is the remedy for damage.
	RepairAdvice = "stop the daemon and run: sudo fancash-kiosk repair"
)

// explain adds the path and the remedy.
func explain(dir string, err error) error {
	path := filepath.Join(dir, journalFile)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, ErrLocked):
		return fmt.Errorf("%s: %w by another fancash-kiosk; stop that one first, or give this one its own state_dir", path, err)
	case errors.Is(err, errNothingIntact):
		return fmt.Errorf("%s: %w; the file was left untouched: move it somewhere safe and %s", path, err, restoreAdvice)
	case errors.Is(err, ErrDamaged):
		return fmt.Errorf("%s: %w; the file was left untouched. To salvage all that is intact, %s; failing that, %s",
			path, err, RepairAdvice, restoreAdvice)
	case errors.Is(err, ErrLost):
		return fmt.Errorf("%s: %w, though this kiosk has had one; %s, or delete %s to start with no sales", path, err, restoreAdvice, markFile)
	case errors.Is(err, ErrNewer):
		return fmt.Errorf("%s: %w; the file was left untouched: install the newer fancash-kiosk again", path, err)
	case errors.Is(err, ErrKey):
		return fmt.Errorf("%s: %w; put %s back, since queued sales need it, or else back up and restore the journal, which sends them to review",
			path, err, keyFile)
	case errors.Is(err, syscall.ENOMEM):
		return fmt.Errorf("%s cannot be mapped into memory: %w; raise the limit on address space (ulimit -v, or LimitAS) by twice the file's size", path, err)
	case errors.Is(err, syscall.ENOSPC):
		return fmt.Errorf("%s: %w; nothing was lost: free some space on that disk", path, err)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("open the journal: %w; run as root or as the daemon's user, or mend the owner of %s", err, dir)
	}
	return fmt.Errorf("open the journal: %w", err)
}
