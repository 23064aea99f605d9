package store

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"

	bolt "go.etcd.io/bbolt"
)

// verifyAtOpen is the size up to which every record is checked at each start,
// some 10,000 sales. Beyond it start-up would grow with the journal, so each
// record is checked when it is read, and all of them by Verify.
const verifyAtOpen = 16 << 20

func checkAtOpen(tx *bolt.Tx, file io.ReaderAt, fileSize int64) error {
	if fileSize < tx.Size() {
		return fmt.Errorf("%w: it is cut off at %d of %d bytes", ErrDamaged, fileSize, tx.Size())
	}
	whole := tx.Size() <= verifyAtOpen
	if err := checkPages(tx, file, whole); err != nil {
		return err
	}
	meta := tx.Bucket(metaBucket)
	if meta == nil {
		return fmt.Errorf("%w: it is not a fancash-kiosk journal", ErrDamaged)
	}
	version, err := decodeRecord[int](formatKey, meta.Get(formatKey))
	if err != nil {
		return err
	}
	if version > format {
		return fmt.Errorf("%w: its format is %d, and this release reads up to %d", ErrNewer, version, format)
	}
	for _, name := range append([][]byte{salesBucket}, indexBuckets...) {
		if tx.Bucket(name) == nil {
			return fmt.Errorf("%w: it has no %q bucket", ErrDamaged, name)
		}
	}
	if _, err := recordBody(linkKey, meta.Get(linkKey)); err != nil {
		return err
	}
	if whole {
		_, err = verify(tx)
	}
	return err
}

// Verify checks every record, every index entry and the key, and counts the sales.
func (s *Store) Verify() (sales int, err error) {
	err = s.view(func(tx *bolt.Tx) (err error) {
		if sales, err = verify(tx); err != nil || isBackup(tx) {
			return err
		}
		return checkKey(tx, filepath.Join(s.dir, keyFile))
	})
	if err != nil {
		return 0, explain(s.dir, err)
	}
	return sales, nil
}

func verify(tx *bolt.Tx) (sales int, err error) {
	expected := map[string]int{}
	bucket := tx.Bucket(salesBucket)
	var last uint64
	err = bucket.ForEach(func(seq, record []byte) error {
		sale, err := decodeRecord[saleRecord](seq, record)
		if err != nil {
			return err
		}
		// Get goes through the branch pages, whose keys ForEach does not use.
		if sale.Seq <= last || sale.Seq > bucket.Sequence() || bucket.Get(seq) == nil {
			return fmt.Errorf("%w: sale %s is out of place", ErrDamaged, sale.ID)
		}
		last = sale.Seq
		sales++
		for entry := range indexEntries(&sale.Sale) {
			expected[entry.bucket]++
			key, value := tx.Bucket([]byte(entry.bucket)).Cursor().Seek([]byte(entry.key))
			if string(key) != entry.key || !bytes.Equal(value, []byte(entry.value)) {
				return fmt.Errorf("%w: the %s index lacks sale %s", ErrDamaged, entry.bucket, sale.ID)
			}
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	for _, name := range indexBuckets {
		surplus := -expected[string(name)]
		cursor := tx.Bucket(name).Cursor()
		for key, _ := cursor.First(); key != nil && surplus <= 0; key, _ = cursor.Next() {
			surplus++
		}
		if surplus != 0 {
			return 0, fmt.Errorf("%w: the %s index names a sale that is not there", ErrDamaged, name)
		}
	}
	return sales, nil
}

// checkKey fails if a queued sale needs a key other than the one in the file.
func checkKey(tx *bolt.Tx, path string) error {
	sealer, keyErr := loadSealer(path)
	return eachUnsettled(tx, func(record saleRecord) error {
		if len(record.Sealed) == 0 {
			return nil
		}
		if keyErr != nil {
			return keyErr
		}
		_, err := sealer.open(record.ID, record.Sealed)
		return err
	})
}
