package store

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/redeem"
)

// format is the version of all that this file describes. A change that an
// older release would misread needs a new number and a migration.
const format = 1

var (
	metaBucket      = []byte("meta")      // the keys below → record
	salesBucket     = []byte("sales")     // seq → record of a saleRecord
	keysBucket      = []byte("keys")      // idempotency key → seq
	timeBucket      = []byte("time")      // created at, seq → nothing
	refundsBucket   = []byte("refunds")   // a refund's time, seq → nothing
	unsettledBucket = []byte("unsettled") // seq → nothing
	attentionBucket = []byte("attention") // seq → nothing

	indexBuckets = [][]byte{keysBucket, timeBucket, refundsBucket, unsettledBucket, attentionBucket}

	formatKey = []byte("format")
	linkKey   = []byte("link")
	backupKey = []byte("backup") // present in a backup until it is restored
)

type saleRecord struct {
	redeem.Sale
	Sealed []byte `json:"sealed,omitempty"` // the credentials; see sealer
}

// A record is a CRC-32C of its key and its JSON, then that JSON. bbolt itself
// checksums no data.
const checksumSize = 4

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, body []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, body)
}

func putRecord[T any](bucket *bolt.Bucket, key []byte, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	record := binary.BigEndian.AppendUint32(make([]byte, 0, checksumSize+len(body)), checksum(key, body))
	return bucket.Put(key, append(record, body...))
}

func recordBody(key, record []byte) ([]byte, error) {
	if len(record) < checksumSize || binary.BigEndian.Uint32(record) != checksum(key, record[checksumSize:]) {
		return nil, fmt.Errorf("%w: record %.16x is missing or fails its checksum", ErrDamaged, key)
	}
	return record[checksumSize:], nil
}

func decodeRecord[T any](key, record []byte) (value T, err error) {
	body, err := recordBody(key, record)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(body, &value); err != nil {
		return value, fmt.Errorf("%w: record %.16x: %w", ErrDamaged, key, err)
	}
	return value, nil
}

func seqKey(seq uint64) []byte { return binary.BigEndian.AppendUint64(nil, seq) }

// seqOf reads the sequence number with which a key ends.
func seqOf(key []byte) uint64 { return binary.BigEndian.Uint64(key[len(key)-8:]) }

func timeKey(at time.Time, seq uint64) []byte {
	return binary.BigEndian.AppendUint64(seqKey(uint64(max(0, at.UnixMilli()))), seq)
}

type indexEntry struct{ bucket, key, value string }

// indexEntries lists all that the indexes hold about a sale.
func indexEntries(sale *redeem.Sale) map[indexEntry]bool {
	seq := string(seqKey(sale.Seq))
	entries := map[indexEntry]bool{
		{string(keysBucket), sale.Key, seq}:                                 true,
		{string(timeBucket), string(timeKey(sale.CreatedAt, sale.Seq)), ""}: true,
	}
	for _, refund := range sale.Refunds {
		entries[indexEntry{string(refundsBucket), string(timeKey(refund.CreatedAt, sale.Seq)), ""}] = true
	}
	if !sale.Settled() {
		entries[indexEntry{string(unsettledBucket), seq, ""}] = true
	}
	if sale.NeedsAttention() {
		entries[indexEntry{string(attentionBucket), seq, ""}] = true
	}
	return entries
}

// reindex writes only what differs, since each bucket touched costs pages to sync.
func reindex(tx *bolt.Tx, before, after map[indexEntry]bool) error {
	for entry := range before {
		if !after[entry] {
			if err := tx.Bucket([]byte(entry.bucket)).Delete([]byte(entry.key)); err != nil {
				return err
			}
		}
	}
	for entry := range after {
		if !before[entry] {
			if err := tx.Bucket([]byte(entry.bucket)).Put([]byte(entry.key), []byte(entry.value)); err != nil {
				return err
			}
		}
	}
	return nil
}
