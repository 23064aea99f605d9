package journal

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/kiosk/boltfile"
)

// Repaired is the result of [Repair].
type Repaired struct {
	Salvaged
	Old string // where the damaged file is kept; empty if nothing was wrong, and nothing done
}

// Repair salvages all that is intact in a damaged journal, of any format, into
// a new file, and keeps the old one beside it. No daemon may have it open.
func Repair(dir string) (Repaired, error) {
	repaired, err := repair(dir)
	if errors.Is(err, ErrLocked) {
		return repaired, fmt.Errorf("%s: %w; stop the daemon first: sudo systemctl stop fancash-kiosk", filepath.Join(dir, journalFile), err)
	}
	return repaired, explain(dir, err)
}

func repair(dir string) (repaired Repaired, err error) {
	lock, err := lockDir(dir)
	if err != nil {
		return repaired, err
	}
	defer lock.Close()
	file, err := openJournal(dir, os.O_RDONLY, syscall.LOCK_EX)
	if err != nil {
		return repaired, err
	}
	defer file.Close()
	s := &Store{dir: dir, file: file}
	_, err = s.loadLastCommit()
	if err == nil {
		repaired.Sales, err = s.checkAll(context.Background())
	}
	if !errors.Is(err, ErrDamaged) {
		return repaired, err
	}
	return s.replaceFile(&rebuild{}, nil, true)
}

// migrate replaces the file by one of the current format. It keeps the old file only if something in
// it was damaged.
func (s *Store) migrate(opts Options) error {
	// Check the key first. With the wrong key the daemon will not start, and the file must then stay
	// readable for the older release.
	err := s.view(func(t *tx) error {
		if s.outdated(t) {
			return nil
		}
		return t.checkKey()
	})
	if err != nil {
		return err
	}
	opts.Logger.Info("migrating the journal", "from_format", s.format, "to_format", format, "megabytes", s.opened.Size()>>20)
	damaged := s.checkRecords(context.Background(), opts.Progress) != nil
	done, err := s.replaceFile(&rebuild{keepDamaged: true}, opts.Progress, damaged)
	if err == nil {
		opts.Logger.Info("the journal is migrated", "sales", done.Sales, "damaged", done.Lost, "old_file", done.Old)
	}
	return err
}

func (s *Store) replaceFile(r *rebuild, progress func(), keepOld bool) (done Repaired, err error) {
	target := filepath.Join(s.dir, journalFile)
	marked, _ := readMark(filepath.Join(s.dir, markFile))
	built, err := s.rebuildFor(target, r, marked, progress)
	if err != nil {
		return done, err
	}
	done.Salvaged = r.Salvaged
	if keepOld {
		done.Old = target + ".damaged-" + time.Now().UTC().Format("20060102-150405.000")
		if err := os.Link(target, done.Old); err != nil {
			return Repaired{}, errors.Join(err, os.Remove(built))
		}
	}
	return done, install(built, target)
}

// rebuildFor builds target's replacement from the store's file, whose last commit may be unknown.
func (s *Store) rebuildFor(target string, r *rebuild, marked uint64, progress func()) (built string, err error) {
	info, err := s.file.Stat()
	if err != nil {
		return "", err
	}
	needed := uint64(info.Size()) * 3 / 2
	_ = os.Remove(target + ".new") // build removes it too, but its space must count as free here
	if free, err := disk.FreeSpace(filepath.Dir(target)); err == nil && free < needed {
		return "", fmt.Errorf("writing it anew takes %d MB, and %d MB are free: %w", needed>>20+1, free>>20, syscall.ENOSPC)
	}
	return build(target, max(marked, s.opened.Commit()), progress, func(b *builder) error {
		r.builder = b
		if err := r.run(boltfile.Salvage(s.file, info.Size(), s.opened)); err != nil {
			return err
		}
		r.Uncertain = r.Uncertain || info.Size() < s.opened.Size()
		return s.view(func(old *tx) error { return r.carryOver(old, s.opened.Commit() < marked) })
	})
}

// carryOver copies the facts that no intact record holds: bbolt's sequence of sales, that the file is
// outdated, and that its owner is lost. It also notes that the file was rebuilt.
func (r *rebuild) carryOver(old *tx, behindMark bool) error {
	if err := save(r.tx, metaBucket, rebuildNote.key(), rand.Text()[:8]); err != nil {
		return err
	}
	const plausible = 1 << 40 // format 1 counts sales in bbolt's sequence, which has no checksum
	if sales, err := old.tree(salesBucket); err == nil && sales.Sequence < plausible {
		r.count.Sale = max(r.count.Sale, sales.Sequence)
	}
	if _, err := old.get(metaBucket, backupKey); behindMark || errors.Is(err, badRecord(metaBucket, backupKey)) {
		if err := save(r.tx, metaBucket, backupKey, time.Now().UTC()); err != nil {
			return err
		}
	}
	// Every start writes both an epoch and the owner, so an epoch without an owner shows that the owner is
	// lost.
	if epoch, _ := r.writable(epochsBucket).Cursor().First(); epoch != nil && !r.has(metaBucket, ownerKey) {
		return save(r.tx, metaBucket, ownerKey, lostOwner())
	}
	return nil
}
