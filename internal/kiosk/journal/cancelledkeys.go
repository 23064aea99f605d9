package journal

import (
	"errors"
	"slices"
	"time"
)

// cancelledKey records that an idempotency key was cancelled before it had made a sale. It lies in
// the meta bucket, so that backups and repair keep it, and neither the books nor the hub see it.
type cancelledKey struct {
	By string    `json:"by"`
	At time.Time `json:"at"`
}

// The records' keys are the idempotency keys after this prefix. UTF-8 has no byte 0xff.
var (
	cancelledPrefix = []byte("cancelled key ")
	cancelledEnd    = slices.Concat(cancelledPrefix, []byte{0xff})
)

// CancelKey returns once the record is on disk.
func (m memory) CancelKey(key, by string, at time.Time) error {
	return m.store.update(func(t *tx) error {
		return save(t, metaBucket, slices.Concat(cancelledPrefix, []byte(key)), cancelledKey{by, at})
	})
}

// CancelledKey says who cancelled a key. A damaged record still counts as a cancellation. Damage to
// the records beside it is ignored, since one damaged record would otherwise stop every sale.
func (m memory) CancelledKey(key string) (by string, cancelled bool, err error) {
	name := slices.Concat(cancelledPrefix, []byte(key))
	err = m.store.view(func(t *tx) error {
		stored, err := t.committed(metaBucket, name)
		if err != nil || stored == nil {
			return err
		}
		record, _ := load[cancelledKey](t, metaBucket, name) // damage loses only the name, and is in the findings
		by, cancelled = record.By, true
		return nil
	})
	return by, cancelled, err
}

// pruneCancelledKeys drops one batch of the keys that were cancelled before the given time.
func (s *Store) pruneCancelledKeys(before time.Time) error {
	var old [][]byte
	err := s.view(func(t *tx) error {
		for e, err := range t.span(metaBucket, cancelledPrefix, cancelledEnd, false) {
			var record cancelledKey
			if err == nil {
				record, err = decode[cancelledKey](t, metaBucket, e.Key, e.Value)
			}
			if err != nil && !errors.Is(err, ErrDamaged) {
				return err
			}
			if err == nil && record.At.Before(before) {
				old = append(old, slices.Clone(e.Key))
			}
			if len(old) == pruneBatch {
				break
			}
		}
		return nil
	})
	if err != nil || len(old) == 0 {
		return err
	}
	return s.update(func(t *tx) error {
		for _, name := range old {
			_ = t.delete(metaBucket, name) // a record beside a damaged page may stay
		}
		return nil
	})
}
