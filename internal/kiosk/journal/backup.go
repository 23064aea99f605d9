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
	return catchFaults(func() error {
		return s.db.View(func(b *bolt.Tx) error {
			_, err := b.WriteTo(w)
			return err
		})
	})
}

// Backup is what [SaveBackup] has saved.
type Backup struct {
	Salvaged
	Damaged bool // the journal is damaged, so the backup holds what repair would salvage
}

// SaveBackup makes a new file at path from the snapshot that write produces, and checks it. It marks
// the file as a backup, so that [Open] recognises it on any machine.
func SaveBackup(path string, write func(io.Writer) error) (saved Backup, err error) {
	_, err = os.Lstat(path)
	if err == nil {
		err = fs.ErrExist
	} else {
		err = disk.Create(path, 0o600, func(f *os.File) (err error) {
			if err := write(f); err != nil {
				return err
			}
			saved, err = checkOrRebuild(f)
			if err != nil {
				return err
			}
			return markAsBackup(f.Name())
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

// checkOrRebuild checks a snapshot. If it is damaged, the file is replaced by all that can be salvaged
// from it.
func checkOrRebuild(snapshot *os.File) (saved Backup, err error) {
	s := &Store{file: snapshot}
	if _, err := s.loadLastCommit(); err != nil {
		return saved, err // the snapshot is incomplete
	}
	saved.Sales, err = s.checkAll(context.Background())
	if !errors.Is(err, ErrDamaged) {
		return saved, err
	}
	r := &rebuild{}
	built, err := s.rebuildFor(snapshot.Name(), r, 0, nil)
	if err != nil {
		return saved, err
	}
	return Backup{r.Salvaged, true}, os.Rename(built, snapshot.Name())
}

func markAsBackup(path string) error {
	db, err := openBolt(path)
	if err != nil {
		return err
	}
	err = db.Update(func(b *bolt.Tx) error { return save(&tx{bolt: b}, metaBucket, backupKey, time.Now().UTC()) })
	return errors.Join(err, db.Close())
}

// isBackup reports whether the file has the backup record, even a damaged one.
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
	if err := t.eachUnsettled(t.sendToReview); err != nil {
		return err
	}
	return t.delete(metaBucket, backupKey)
}

// sendToReview quarantines a sale. Its sealed credentials stay as they are, so that a manager can
// retry the sale if the journal's key is still there.
func (t *tx) sendToReview(old *saleRecord) error {
	next, err := t.loadSale(old.Seq) // a copy that shares nothing
	if err != nil {
		return err
	}
	next.Quarantine(time.Now().UTC())
	return t.writeRevision(old, &next)
}
