package journal

import (
	"errors"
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
		err = syscall.Flock(int(file.Fd()), how|syscall.LOCK_NB)
		if err == nil {
			return file, nil
		}
		if busy := errors.Is(err, syscall.EWOULDBLOCK); !busy || tries == 10 {
			_ = file.Close()
			if busy {
				err = ErrLocked
			}
			return nil, err
		}
		time.Sleep(lockWait / 10)
	}
}

// lockDir locks the state folder. Code that may replace the journal's file needs this lock, because a
// lock on the file would stay with the old file.
func lockDir(dir string) (*os.File, error) { return openLocked(dir, os.O_RDONLY, syscall.LOCK_EX) }

func openBolt(path string) (db *bolt.DB, err error) {
	// Every commit writes the whole list of free pages, and a migration or a pruning leaves thousands. The array is always
	// sorted, and hands out the lowest pages, which lie close together. bbolt's other type would sort the list at every commit.
	options := &bolt.Options{FreelistType: bolt.FreelistArrayType, NoStatistics: true, Timeout: lockWait}
	if !addressSpaceLimited() {
		// This reserves only address space. Without it, a writer that needs a larger map would wait for a
		// running backup to end.
		options.InitialMmapSize = 1 << 30
	}
	err = catchFaults(func() (err error) {
		db, err = bolt.Open(path, 0o600, options)
		return err
	})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, ErrLocked
	}
	if err != nil {
		return nil, err
	}
	db.AllocSize = 32 << 10 // the default of 16 MB grows the file sparsely, by space that a full disk may not have
	return db, nil
}

func addressSpaceLimited() bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(syscall.RLIMIT_AS, &limit) == nil && limit.Cur < math.MaxInt64
}

// chownToFolderOwner gives a file that root has made to the owner of its folder, who runs the daemon.
func chownToFolderOwner(path string) error {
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
