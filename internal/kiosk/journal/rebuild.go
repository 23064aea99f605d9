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

// rebuild copies all that is intact in a file of any format into today's, and
// derives the indexes anew. It is the migration, and the repair.
type rebuild struct {
	*builder
	Salvaged
	// keepDamaged leaves a damaged record in the place of each lost sale, so
	// that reports keep saying so until somebody has run repair.
	keepDamaged bool
	intact      bool
	doubtful    map[uint64]bool // unsettled sales that may have moved on since
}

// The old file is gone through twice, since an index entry matters only if its sale is lost.
func (r *rebuild) run(old iter.Seq[boltfile.Found]) error {
	r.doubtful = map[uint64]bool{}
	for _, use := range []func(boltfile.Found) error{r.record, r.leftover} {
		for found := range old {
			if err := use(found); err != nil {
				return err
			}
		}
	}
	if !r.intact {
		return errNothingIntact
	}
	for _, seq := range slices.Sorted(maps.Keys(r.doubtful)) {
		record, err := r.tx.sale(seq)
		if err == nil {
			err = r.holdForReview(&record)
		}
		if err != nil {
			return err
		}
		r.InReview++
	}
	return nil
}

// identify goes by the checksum alone, since a bucket's name can be damaged too.
func identify(found boltfile.Found) (b bucket, body []byte, known bool) {
	if i := slices.IndexFunc(buckets, func(b bucket) bool { return b.name == found.Bucket }); i >= 0 && buckets[i].index {
		if body, known = buckets[i].body(found.Key, found.Value); known || len(found.Value) <= numberSize {
			return buckets[i], body, known
		}
	}
	for _, b := range buckets {
		if isNumber := len(found.Key) == numberSize; len(found.Key) == 0 || (b == metaBucket && isNumber) || (b == salesBucket && !isNumber) {
			continue
		}
		if body, known = b.body(found.Key, found.Value); known {
			return b, body, true
		}
	}
	return bucket{}, nil, false
}

func (r *rebuild) record(found boltfile.Found) error {
	b, body, known := identify(found)
	if !known || b.index {
		return nil
	}
	r.intact, r.Uncertain = true, r.Uncertain || found.Stale
	var err error
	switch b {
	case salesBucket:
		err = decoded(body, func(record *saleRecord) error { return r.sale(record, found.Stale) })
	case movementsBucket:
		err = decoded(body, r.movement)
	case countersBucket:
		err = decoded(body, r.counters)
	case closesBucket:
		err = decoded(body, func(c *daybook.Close) error {
			r.count.Close, r.count.Closed = max(r.count.Close, numberOf(found.Key)), max(r.count.Closed, c.Through)
			r.count.Movement = max(r.count.Movement, c.Through)
			return r.putOnce(b, found.Key, body)
		})
	default:
		if b == metaBucket && bytes.Equal(found.Key, formatKey) {
			return decoded(body, func(version *int) error { return checkFormat(*version) })
		}
		err = r.putOnce(b, found.Key, body)
	}
	if err != nil {
		return err
	}
	return r.wrote()
}

// decoded passes over a body that only happens to have the right checksum.
func decoded[T any](body []byte, use func(*T) error) error {
	if value := new(T); json.Unmarshal(body, value) == nil {
		return use(value)
	}
	return nil
}

// putOnce prefers what came first, which is what the last commit reaches.
func (r *rebuild) putOnce(b bucket, key, body []byte) error {
	if r.has(b, key) {
		return nil
	}
	return r.put(b, key, body)
}

func (r *rebuild) has(b bucket, key []byte) bool { return r.writable(b).Get(key) != nil }

func (r *rebuild) counters(old *counters) error {
	c := &r.count
	if old.Revision >= c.Revision {
		c.KeepAfter, c.MovedAt = old.KeepAfter, old.MovedAt
	}
	c.Sale, c.Revision, c.Movement = max(c.Sale, old.Sale), max(c.Revision, old.Revision), max(c.Movement, old.Movement)
	c.Close, c.Closed = max(c.Close, old.Close), max(c.Closed, old.Closed)
	return nil
}

func (r *rebuild) movement(m *daybook.Movement) error {
	r.count.Movement = max(r.count.Movement, m.Number)
	return r.putMovement(m)
}

func (r *rebuild) sale(next *saleRecord, stale bool) error {
	var old *saleRecord
	if held, err := r.tx.sale(next.Seq); err == nil {
		if old = &held; !next.supersedes(old) {
			return nil
		}
	} else {
		r.Sales++
	}
	if delete(r.doubtful, next.Seq); stale && !next.Settled() {
		r.doubtful[next.Seq] = true
	}
	r.count.Sale = max(r.count.Sale, next.Seq)
	if next.Revision == 0 { // format 1
		r.count.Revision++
		if next.Revision = r.count.Revision; old != nil {
			next.Booked = old.Booked
		}
	}
	r.count.Revision = max(r.count.Revision, next.Revision)
	if err := r.rebook(next); err != nil {
		return err
	}
	return r.replace(old, next)
}

// supersedes goes by the history for format 1, which has no revisions.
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

// rebook makes a sale's movements again where their records are lost, and for the first time in format 1.
func (r *rebuild) rebook(record *saleRecord) error {
	for place, m := range daybook.MovementsOf(&record.Sale) {
		for _, booked := range record.Booked {
			if m.Number, m.At = booked.Number, booked.At; booked.Place == place && !r.has(movementsBucket, numberKey(m.Number)) {
				if err := r.movement(&m); err != nil {
					return err
				}
			}
		}
	}
	return r.book(record, func(proven time.Time) time.Time { return proven })
}

// lostMark precedes the sequence number in the keys index once the sale's loss has been reported.
const lostMark = "lost"

// leftover keeps the idempotency key of a lost sale, so that the till cannot make it again.
func (r *rebuild) leftover(found boltfile.Found) error {
	if found.Bucket == salesBucket.name {
		return nil
	}
	b, body, known := identify(found)
	if !known && len(found.Value) <= numberSize { // format 1's indexes have no checksums
		body = found.Value
	}
	switch {
	case b == keysBucket && len(body) >= numberSize && !r.has(keysBucket, found.Key):
		return r.lose(found.Key, body)
	case b.index && b.since == 1 && b != keysBucket && r.keepDamaged && !r.holds(numberOf(found.Key)):
		return errors.Join(r.put(b, found.Key, nil), r.wrote())
	}
	return nil
}

func (r *rebuild) holds(seq uint64) bool {
	_, err := r.get(salesBucket, numberKey(seq))
	return err == nil
}

func (r *rebuild) lose(key, value []byte) error {
	seq := numberOf(value)
	if r.holds(seq) {
		return nil // it is the index entry that is damaged
	}
	r.count.Sale = max(r.count.Sale, seq)
	if !bytes.HasPrefix(value, []byte(lostMark)) {
		if r.Lost++; r.Lost <= 100 {
			r.LostSome = append(r.LostSome, LostSale{seq, string(key)})
		}
	}
	if r.keepDamaged {
		unknown := &saleRecord{}
		unknown.Seq = seq
		return errors.Join(r.put(keysBucket, key, numberKey(seq)), r.replaceTerms(nil, unknown),
			r.writable(salesBucket).Put(numberKey(seq), []byte(lostMark)), r.wrote())
	}
	return errors.Join(r.put(keysBucket, key, slices.Concat([]byte(lostMark), numberKey(seq))), r.wrote())
}
