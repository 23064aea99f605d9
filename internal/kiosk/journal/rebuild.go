package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/kiosk/boltfile"
)

// Salvaged says what a new file holds of an old one.
type Salvaged struct {
	Sales    int
	InReview int // unsettled sales whose last state is not certain

	Lost     int        // sales of which only the idempotency key is left
	LostSome []LostSale // the first hundred

	Uncertain bool // so much is damaged that there may be losses which Lost does not count
}

// LostSale is what is known of a sale whose record was damaged.
type LostSale struct {
	Seq uint64
	Key string
}

var errNothingIntact = fmt.Errorf("%w: nothing in it is intact", ErrDamaged)

// rebuild copies all that is intact in a file of any format into a file of the current format, and
// derives the indexes anew. Both migration and repair use it.
type rebuild struct {
	*builder
	Salvaged
	// keepDamaged leaves a damaged record in the place of each lost sale, so
	// that reports keep saying so until somebody has run repair.
	keepDamaged bool
	foundIntact bool            // at least one intact record was found
	doubtful    map[uint64]bool // unsettled sales of which a later version may be lost
}

// run goes through the old file twice: first for the records, then for the index entries. An index
// entry matters only if its sale is lost.
func (r *rebuild) run(old iter.Seq[boltfile.Found]) error {
	r.doubtful = map[uint64]bool{}
	for _, use := range []func(boltfile.Found) error{r.copyRecord, r.copyLostSaleEntry} {
		for found := range old {
			if err := use(found); err != nil {
				return err
			}
		}
	}
	if !r.foundIntact {
		return errNothingIntact
	}
	for _, seq := range slices.Sorted(maps.Keys(r.doubtful)) {
		record, err := r.loadSale(seq)
		if err == nil {
			err = r.sendToReview(&record)
		}
		if err != nil {
			return err
		}
		r.InReview++
	}
	return nil
}

// identify finds the bucket that an entry belongs to. It goes by the checksum, since a bucket's name
// can be damaged too.
func identify(found boltfile.Found) (b bucket, body []byte, known bool) {
	if i := slices.IndexFunc(buckets, func(b bucket) bool { return b.name == found.Bucket }); i >= 0 && buckets[i].index {
		body, known = buckets[i].body(found.Key, found.Value)
		if known || len(found.Value) <= numberSize {
			return buckets[i], body, known
		}
	}
	for _, b := range buckets {
		isNumber := len(found.Key) == numberSize
		if len(found.Key) == 0 || (b == metaBucket && isNumber) || (b == salesBucket && !isNumber) {
			continue
		}
		body, known = b.body(found.Key, found.Value)
		if known {
			return b, body, true
		}
	}
	return bucket{}, nil, false
}

// copyRecord copies one intact record into the new file. It skips index entries.
func (r *rebuild) copyRecord(found boltfile.Found) error {
	b, body, known := identify(found)
	if !known || b.index {
		return nil
	}
	r.foundIntact, r.Uncertain = true, r.Uncertain || found.Stale
	var err error
	switch b {
	case salesBucket:
		err = useDecoded(body, func(record *saleRecord) error { return r.copySale(record, found.Stale) })
	case movementsBucket:
		err = useDecoded(body, r.copyMovement)
	case countersBucket:
		err = useDecoded(body, r.mergeCounters)
	case closesBucket:
		err = useDecoded(body, func(c *daybook.Close) error {
			r.count.Close, r.count.Closed = max(r.count.Close, numberOf(found.Key)), max(r.count.Closed, c.Through)
			r.count.Movement = max(r.count.Movement, c.Through)
			return r.putOnce(b, found.Key, body)
		})
	default:
		if b == metaBucket && bytes.Equal(found.Key, formatKey) {
			return useDecoded(body, func(version *int) error { return checkFormat(*version) })
		}
		err = r.putOnce(b, found.Key, body)
	}
	if err != nil {
		return err
	}
	return r.countRecord()
}

// useDecoded decodes body and passes it to use. It skips a body that is not valid, and has the right
// checksum only by chance.
func useDecoded[T any](body []byte, use func(*T) error) error {
	if value := new(T); json.Unmarshal(body, value) == nil {
		return use(value)
	}
	return nil
}

// putOnce keeps the first version of a record that is found, which is the version in the last commit.
func (r *rebuild) putOnce(b bucket, key, body []byte) error {
	if r.has(b, key) {
		return nil
	}
	return r.put(b, key, body)
}

func (r *rebuild) has(b bucket, key []byte) bool { return r.writable(b).Get(key) != nil }

func (r *rebuild) mergeCounters(old *counters) error {
	c := &r.count
	if old.Revision >= c.Revision {
		c.KeepAfter, c.MovedAt = old.KeepAfter, old.MovedAt
	}
	c.Sale, c.Revision, c.Movement = max(c.Sale, old.Sale), max(c.Revision, old.Revision), max(c.Movement, old.Movement)
	c.Close, c.Closed = max(c.Close, old.Close), max(c.Closed, old.Closed)
	return nil
}

func (r *rebuild) copyMovement(m *daybook.Movement) error {
	r.count.Movement = max(r.count.Movement, m.Number)
	return r.putMovement(m)
}

// copySale copies a sale's record, unless a later version has been copied already.
func (r *rebuild) copySale(next *saleRecord, stale bool) error {
	var old *saleRecord
	if copied, err := r.loadSale(next.Seq); err == nil {
		old = &copied
		if !next.supersedes(old) {
			return nil
		}
	} else {
		r.Sales++
	}
	delete(r.doubtful, next.Seq)
	if stale && !next.Settled() {
		r.doubtful[next.Seq] = true
	}
	r.count.Sale = max(r.count.Sale, next.Seq)
	if next.Revision == 0 { // format 1
		r.count.Revision++
		next.Revision = r.count.Revision
		if old != nil {
			next.Booked = old.Booked
		}
	}
	r.count.Revision = max(r.count.Revision, next.Revision)
	if err := r.restoreMovements(next); err != nil {
		return err
	}
	return r.replace(old, next)
}

// supersedes reports whether r is a later version than other. Format 1 has no revisions, so there the
// histories are compared.
func (r *saleRecord) supersedes(other *saleRecord) bool {
	if r.Revision != 0 {
		return r.Revision > other.Revision
	}
	lastStep := func(r *saleRecord) (at time.Time) {
		if len(r.History) > 0 {
			at = r.History[len(r.History)-1].At
		}
		return at
	}
	return cmp.Or(cmp.Compare(len(r.History), len(other.History)), lastStep(r).Compare(lastStep(other))) > 0
}

// restoreMovements writes a sale's movements again where their records are lost. For a sale of format
// 1 it writes them for the first time.
func (r *rebuild) restoreMovements(record *saleRecord) error {
	for place, m := range daybook.MovementsOf(&record.Sale) {
		for _, booked := range record.Booked {
			m.Number, m.At = booked.Number, booked.At
			if booked.Place == place && !r.has(movementsBucket, numberKey(m.Number)) {
				if err := r.copyMovement(&m); err != nil {
					return err
				}
			}
		}
	}
	return r.writeNewMovements(record, func(proven time.Time) time.Time { return proven })
}

// lostMark precedes the sequence number in the keys index once the sale's loss has been reported.
const lostMark = "lost"

// copyLostSaleEntry keeps what the indexes know of a lost sale. Above all it keeps the idempotency
// key, so that the till cannot make the sale again.
func (r *rebuild) copyLostSaleEntry(found boltfile.Found) error {
	if found.Bucket == salesBucket.name {
		return nil
	}
	b, body, known := identify(found)
	if !known && len(found.Value) <= numberSize { // format 1's indexes have no checksums
		body = found.Value
	}
	switch {
	case b == keysBucket && len(body) >= numberSize && !r.has(keysBucket, found.Key):
		return r.recordLostSale(found.Key, body)
	case b.index && b.since == 1 && b != keysBucket && r.keepDamaged && !r.hasSale(numberOf(found.Key)):
		return errors.Join(r.put(b, found.Key, nil), r.countRecord())
	}
	return nil
}

func (r *rebuild) hasSale(seq uint64) bool {
	_, err := r.get(salesBucket, numberKey(seq))
	return err == nil
}

// recordLostSale takes an entry of the keys index, and records its sale as lost if the new file lacks
// it.
func (r *rebuild) recordLostSale(key, value []byte) error {
	seq := numberOf(value)
	if r.hasSale(seq) {
		return nil // the sale is intact, so the index entry is what is damaged
	}
	r.count.Sale = max(r.count.Sale, seq)
	if !bytes.HasPrefix(value, []byte(lostMark)) {
		r.Lost++
		if r.Lost <= 100 {
			r.LostSome = append(r.LostSome, LostSale{seq, string(key)})
		}
	}
	if r.keepDamaged {
		unknown := &saleRecord{}
		unknown.Seq = seq
		return errors.Join(r.put(keysBucket, key, numberKey(seq)), r.replaceTerms(nil, unknown),
			r.writable(salesBucket).Put(numberKey(seq), []byte(lostMark)), r.countRecord())
	}
	return errors.Join(r.put(keysBucket, key, slices.Concat([]byte(lostMark), numberKey(seq))), r.countRecord())
}
