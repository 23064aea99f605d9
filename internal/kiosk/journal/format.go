package journal

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"time"
)

// format is the version of the layout that this file and index.go describe. A change that an older
// release would misread needs a new number; see rebuild.
const format = 2

// bucket describes one of the file's buckets.
type bucket struct {
	name  string
	since int // the first format that has it

	// An index is derived from the sales. It is only a shortcut: readers check
	// what it points to, and go through all sales if it is damaged.
	index bool
	// scattered keys do not come in order, so pages are split in the middle.
	scattered bool
}

var (
	metaBucket      = bucket{name: "meta", since: 1}                      // the keys below, notes and cancelled keys → JSON
	countersBucket  = bucket{name: "counters", since: 2}                  // countersKey → counters
	salesBucket     = bucket{name: "sales", since: 1}                     // seq → saleRecord
	movementsBucket = bucket{name: "movements", since: 2}                 // number → daybook.Movement
	closesBucket    = bucket{name: "closes", since: 2}                    // number → daybook.Close
	epochsBucket    = bucket{name: "epochs", since: 2}                    // number → Epoch
	balancesBucket  = bucket{name: "balances", since: 2, scattered: true} // a sale's Customer → sale.BalanceReading

	keysBucket      = bucket{name: "keys", since: 1, index: true, scattered: true} // idempotency key → seq
	timeBucket      = bucket{name: "time", since: 1, index: true}                  // created at, seq → nothing
	refundsBucket   = bucket{name: "refunds", since: 1, index: true}               // a refund's time, seq → nothing
	unsettledBucket = bucket{name: "unsettled", since: 1, index: true}             // seq → nothing
	attentionBucket = bucket{name: "attention", since: 1, index: true}             // seq → nothing
	feedBucket      = bucket{name: "feed", since: 2, index: true}                  // revision → seq
	movedBucket     = bucket{name: "moved", since: 2, index: true}                 // a movement's time, its number → nothing
	searchBucket    = bucket{name: "search", since: 2, index: true}                // seq / blockSize → a block of terms

	// A bucket that is listed here is made, checked and salvaged. An index also
	// needs its entries in indexEntries.
	buckets = []bucket{
		metaBucket, countersBucket, salesBucket, movementsBucket, closesBucket, epochsBucket, balancesBucket,
		keysBucket, timeBucket, refundsBucket, unsettledBucket, attentionBucket, feedBucket, movedBucket, searchBucket,
	}

	formatKey   = []byte("format")
	linkKey     = []byte("link")
	ownerKey    = []byte("owner")
	backupKey   = []byte("backup") // present in a backup until it is restored
	countersKey = []byte("counters")
)

// counters replace bbolt's sequences, which have no checksum. Their bucket is small enough to lie in a
// page that every commit writes anyway.
type counters struct {
	Sale     uint64   `json:"sale"`
	Revision Revision `json:"revision"`
	Movement uint64   `json:"movement"`
	Close    uint64   `json:"close"`

	MovedAt time.Time `json:"moved_at,omitzero"` // the date of the last movement
	Closed  uint64    `json:"closed,omitempty"`  // the last movement that is in a close

	KeepAfter  *Revision `json:"keep_after,omitempty"`
	Incomplete []string  `json:"incomplete,omitempty"` // indexes that lack an entry because of a damaged page
}

// A record is a CRC-32C, then its body. bbolt itself checksums no data.
const checksumSize = 4

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum covers the bucket's name too, so that a salvaged record shows which bucket it belongs to.
// The meta and sales buckets keep format 1's checksum, without the name; the form of their keys tells
// their records apart.
func (b bucket) checksum(key, body []byte) (sum uint32) {
	if b != metaBucket && b != salesBucket {
		sum = crc32.Checksum([]byte(b.name), castagnoli)
	}
	return crc32.Update(crc32.Update(sum, castagnoli, key), castagnoli, body)
}

func (b bucket) record(key, body []byte) []byte {
	return append(binary.BigEndian.AppendUint32(make([]byte, 0, checksumSize+len(body)), b.checksum(key, body)), body...)
}

func (b bucket) body(key, record []byte) (body []byte, sound bool) {
	if len(record) < checksumSize || binary.BigEndian.Uint32(record) != b.checksum(key, record[checksumSize:]) {
		return nil, false
	}
	return record[checksumSize:], true
}

// errAbsent says that a bucket has no such key.
var errAbsent = errors.New("no such record")

func load[T any](t *tx, b bucket, key []byte) (value T, err error) {
	body, err := t.get(b, key)
	if err != nil {
		return value, err
	}
	return decode[T](t, b, key, body)
}

func decode[T any](t *tx, b bucket, key, body []byte) (value T, err error) {
	if json.Unmarshal(body, &value) != nil {
		return value, t.recordDamage(badRecord(b, key))
	}
	return value, nil
}

func save[T any](t *tx, b bucket, key []byte, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("encode a record of %s: %w", b.name, err)
	}
	return t.put(b, key, body)
}

const numberSize = 8

func numberKey[N ~uint64](n N) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)) }

// numberOf reads the number with which a key ends.
func numberOf(key []byte) uint64 {
	if len(key) < numberSize {
		return 0
	}
	return binary.BigEndian.Uint64(key[len(key)-numberSize:])
}

func timeKey(at time.Time, n uint64) []byte {
	return slices.Concat(numberKey(uint64(max(0, at.UnixMilli()))), numberKey(n))
}
