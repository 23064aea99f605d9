package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/disk/durable"
	"fancash-kiosk/redeem"
)

// Snapshot writes a consistent copy of the journal while sales go on. Pass it
// through [SaveBackup]. The key is not part of it.
func (s *Store) Snapshot(w io.Writer) error {
	return s.view(func(tx *bolt.Tx) error {
		_, err := tx.WriteTo(w)
		return err
	})
}

// SaveBackup makes a new file from the snapshot that write gives it, checks it,
// and stamps it as a backup, so that [Open] knows it on any machine. It returns
// the number of sales.
func SaveBackup(path string, write func(io.Writer) error) (sales int, err error) {
	if _, err = os.Lstat(path); err == nil {
		err = fs.ErrExist
	} else {
		err = durable.Create(path, 0o600, func(f *os.File) (err error) {
			if err := write(f); err != nil {
				return err
			}
			sales, err = stamp(f.Name())
			return err
		})
	}
	if errors.Is(err, fs.ErrExist) {
		return 0, fmt.Errorf("%s exists already; choose a new name for the backup", path)
	}
	if err != nil {
		return 0, fmt.Errorf("no backup was made: %w", err)
	}
	return sales, nil
}

func stamp(path string) (sales int, err error) {
	copied, err := openFile(path)
	if err != nil {
		return 0, err
	}
	err = copied.view(func(tx *bolt.Tx) (err error) {
		sales, err = verify(tx)
		return err
	})
	if err := errors.Join(err, copied.Close()); err != nil {
		return 0, err
	}
	return sales, updateFile(path, func(tx *bolt.Tx) error { return putRecord(tx.Bucket(metaBucket), backupKey, time.Now().UTC()) })
}

func isBackup(tx *bolt.Tx) bool { return tx.Bucket(metaBucket).Get(backupKey) != nil }

// quarantine sends every unsettled sale of an outdated journal to review, in
// the same commit that makes the journal the current one.
func (s *Store) quarantine(tx *bolt.Tx) error {
	var unsettled []redeem.Sale
	err := eachUnsettled(tx, func(record saleRecord) error {
		unsettled = append(unsettled, record.Sale)
		return nil
	})
	if err != nil {
		return err
	}
	for _, sale := range unsettled {
		indexed := indexEntries(&sale)
		sale.Quarantine(time.Now().UTC())
		if err := s.write(tx, indexed, &sale); err != nil {
			return err
		}
	}
	return tx.Bucket(metaBucket).Delete(backupKey)
}
