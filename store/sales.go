package store

import (
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/redeem"
)

// reserve is disk space that new sales may not use, so that the ones already
// promised can still be settled.
const reserve = 256 << 10

// FreeSpace returns the bytes left on the disk that holds dir.
func FreeSpace(dir string) (uint64, error) {
	var stat syscall.Statfs_t
	err := syscall.Statfs(dir, &stat)
	return stat.Bavail * uint64(stat.Bsize), err
}

// Add implements [redeem.Journal].
func (s *Store) Add(sale *redeem.Sale) error {
	if free, err := FreeSpace(s.dir); err == nil && free < reserve {
		return fmt.Errorf("the disk of %s is full: %w", s.dir, syscall.ENOSPC)
	}
	return s.update(func(tx *bolt.Tx) error { return s.add(tx, sale) })
}

// add puts the sequence number in the id, which saves an index. The random
// part keeps ids apart across lanes and after a restore.
func (s *Store) add(tx *bolt.Tx, sale *redeem.Sale) (err error) {
	if tx.Bucket(keysBucket).Get([]byte(sale.Key)) != nil {
		return fmt.Errorf("a sale with the key %q exists", sale.Key)
	}
	if sale.Seq, err = tx.Bucket(salesBucket).NextSequence(); err != nil {
		return err
	}
	sale.ID = redeem.SaleID(fmt.Sprintf("S%d-%s", sale.Seq, rand.Text()[:8]))
	return s.write(tx, nil, sale)
}

// Put implements [redeem.Journal].
func (s *Store) Put(sale redeem.Sale) error {
	return s.update(func(tx *bolt.Tx) error {
		old, err := readSale(tx, seqKey(sale.Seq))
		if err != nil {
			return err
		}
		return s.write(tx, indexEntries(&old.Sale), &sale)
	})
}

func (s *Store) write(tx *bolt.Tx, indexed map[indexEntry]bool, sale *redeem.Sale) error {
	sales := tx.Bucket(salesBucket)
	sales.FillPercent = 0.9 // sales are appended, so the default would leave each page half empty
	if err := putRecord(sales, seqKey(sale.Seq), saleRecord{*sale, s.sealer.seal(sale.ID, sale.Credentials)}); err != nil {
		return err
	}
	return reindex(tx, indexed, indexEntries(sale))
}

func readSale(tx *bolt.Tx, seq []byte) (saleRecord, error) {
	return decodeRecord[saleRecord](seq, tx.Bucket(salesBucket).Get(seq))
}

func eachUnsettled(tx *bolt.Tx, use func(saleRecord) error) error {
	return tx.Bucket(unsettledBucket).ForEach(func(seq, _ []byte) error {
		record, err := readSale(tx, seq)
		if err != nil {
			return err
		}
		return use(record)
	})
}

// one returns the sale whose seq find gives, without its credentials.
func (s *Store) one(find func(tx *bolt.Tx) (seq []byte)) (sale redeem.Sale, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		seq := find(tx)
		if seq == nil {
			return redeem.ErrNoSuchSale
		}
		record, err := readSale(tx, seq)
		sale = record.Sale
		return err
	})
	return sale, err
}

// Sale implements [redeem.Journal]. Letter case does not matter in an id.
func (s *Store) Sale(id redeem.SaleID) (redeem.Sale, error) {
	wanted := strings.ToUpper(string(id))
	digits, _, _ := strings.Cut(strings.TrimPrefix(wanted, "S"), "-")
	seq, _ := strconv.ParseUint(digits, 10, 64) // no sale has the 0 that a failure gives
	sale, err := s.one(func(tx *bolt.Tx) []byte {
		if tx.Bucket(salesBucket).Get(seqKey(seq)) == nil {
			return nil
		}
		return seqKey(seq)
	})
	if err == nil && string(sale.ID) != wanted {
		return redeem.Sale{}, redeem.ErrNoSuchSale
	}
	return sale, err
}

// SaleByKey implements [redeem.Journal].
func (s *Store) SaleByKey(key string) (redeem.Sale, error) {
	return s.one(func(tx *bolt.Tx) []byte { return tx.Bucket(keysBucket).Get([]byte(key)) })
}

// Latest implements [redeem.Journal].
func (s *Store) Latest() (redeem.Sale, error) {
	return s.one(func(tx *bolt.Tx) []byte {
		seq, _ := tx.Bucket(salesBucket).Cursor().Last()
		return seq
	})
}

// Unsettled implements [redeem.Journal]. A read-only store leaves out the credentials.
func (s *Store) Unsettled() (sales []redeem.Sale, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		return eachUnsettled(tx, func(record saleRecord) (err error) {
			if s.sealer != nil {
				record.Credentials, err = s.sealer.open(record.ID, record.Sealed)
			}
			sales = append(sales, record.Sale)
			return err
		})
	})
	return sales, err
}

// AttentionCount is the number of sales that need attention.
func (s *Store) AttentionCount() (n int, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		n = tx.Bucket(attentionBucket).Stats().KeyN
		return nil
	})
	return n, err
}

// pruneBatch keeps one pruning transaction short.
const pruneBatch = 200

// Prune implements [redeem.Journal]. A sale's age counts from its last step,
// and one in review stays, even when resolved.
func (s *Store) Prune(before time.Time) (int, error) {
	var old []redeem.Sale
	find := func(tx *bolt.Tx) error {
		old = nil
		for seq := range between(tx.Bucket(timeBucket), time.Time{}, before) {
			sale, err := readSale(tx, seqKey(seq))
			if err != nil || len(old) == pruneBatch {
				return err
			}
			idle := len(sale.History) == 0 || sale.History[len(sale.History)-1].At.Before(before)
			if idle && sale.Settled() && !sale.NeedsAttention() && sale.Settlement() != redeem.SettlementReview {
				old = append(old, sale.Sale)
			}
		}
		return nil
	}
	// Most calls find nothing, and a read costs no sync.
	if err := s.view(find); err != nil || len(old) == 0 {
		return 0, err
	}
	err := s.update(func(tx *bolt.Tx) error {
		if err := find(tx); err != nil {
			return err
		}
		for _, sale := range old {
			if err := reindex(tx, indexEntries(&sale), nil); err != nil {
				return err
			}
			if err := tx.Bucket(salesBucket).Delete(seqKey(sale.Seq)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return len(old), nil
}

// LinkMemory implements [redeem.Journal].
func (s *Store) LinkMemory() (memory redeem.LinkMemory, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		memory, err = decodeRecord[redeem.LinkMemory](linkKey, tx.Bucket(metaBucket).Get(linkKey))
		return err
	})
	return memory, err
}

// SetLinkMemory implements [redeem.Journal].
func (s *Store) SetLinkMemory(memory redeem.LinkMemory) error {
	return s.update(func(tx *bolt.Tx) error { return putRecord(tx.Bucket(metaBucket), linkKey, memory) })
}
