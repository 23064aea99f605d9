package journal

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/base/disk"
)

// Snapshot writes a consistent copy of the journal while sales go on. Pass it
// through [SaveBackup]. The key is not part of it.
func (s *Store) Snapshot(w io.Writer) error {
	if s.db == nil {
		return s.opened.Copy(w, s.file)
	}
	return guarded(func() error {
		return s.db.View(func(b *bolt.Tx) error {
			_, err := b.WriteTo(w)
			return err
		})
	})
}

// Backup is what [SaveBackup] has saved.
type Backup struct {
	Salvaged
	Damaged bool // the journal is, so the backup holds what repair would salvage
}

// SaveBackup makes a new file from the snapshot that write gives it, checks it,
// and stamps it as a backup, so that [Open] knows it on any machine.
func SaveBackup(path string, write func(io.Writer) error) (saved Backup, err error) {
	if _, err = os.Lstat(path); err == nil {
		err = fs.ErrExist
	} else {
		err = disk.Create(path, 0o600, func(f *os.File) (err error) {
			if err := write(f); err != nil {
				return err
			}
			if saved, err = makeSound(f); err != nil {
				return err
			}
			return stamp(f.Name())
		})
	}
	if errors.Is(err, fs.ErrExist) {
		return Backup{}, fmt.Errorf("%s exists already; choose a new name for the backup", path)
	}
	if err != nil {
		return Backup{}, fmt.Errorf("no backup was made: %w", err)
	}
	return saved, nil
}

func makeSound(snapshot *os.File) (saved Backup, err error) {
	s := &Store{file: snapshot}
	if _, err := s.findCommit(); err != nil {
		return saved, err // it has not arrived whole
	}
	if saved.Sales, err = s.checkAll(context.Background()); !errors.Is(err, ErrDamaged) {
		return saved, err
	}
	r := &rebuild{}
	built, err := s.rebuildFor(snapshot.Name(), r, 0, nil)
	if err != nil {
		return saved, err
	}
	return Backup{r.Salvaged, true}, os.Rename(built, snapshot.Name())
}

func stamp(path string) error {
	db, err := openBolt(path)
	if err != nil {
		return err
	}
	return errors.Join(db.Update(func(b *bolt.Tx) error { return save(&tx{bolt: b}, metaBucket, backupKey, time.Now().UTC()) }), db.Close())
}

// isBackup takes a damaged stamp for a stamp.
func (t *tx) isBackup() bool {
	for e, err := range t.span(metaBucket, nil, backupKey, false) {
		if bytes.Equal(e.Key, backupKey) || (err != nil && len(e.Key) == len(backupKey)) {
			return true
		}
	}
	return false
}

// quarantine sends every unsettled sale of an outdated journal to review, in
// the same commit that makes the journal the current one.
func (t *tx) quarantine() error {
	if err := t.eachUnsettled(t.holdForReview); err != nil {
		return err
	}
	return t.delete(metaBucket, backupKey)
}

// holdForReview leaves the sealed credentials as they are, for a retry where their key is at hand.
func (t *tx) holdForReview(old *saleRecord) error {
	next, err := t.sale(old.Seq) // a copy that shares nothing
	if err != nil {
		return err
	}
	next.Quarantine(time.Now().UTC())
	return t.revise(old, &next)
}
