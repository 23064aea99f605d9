package journal

import (
	"errors"
	"time"

	"fancash-kiosk/redeem"
)

// These limits keep one Prune short, since the kiosk waits for it. The next Prune carries on where the
// last one stopped, so old sales that must stay cannot hide the rest.
const (
	pruneBatch = 200  // sales dropped
	pruneLook  = 5000 // sales looked at
)

// Prune implements [redeem.Journal]. A sale's age counts from its last step. A sale in review stays,
// even when it is resolved, and so does a sale that [Store.KeepAfter] protects. Movements and closes
// stay for ever. Keys that were cancelled before their sale are kept as long as sales, and are not counted.
func (s *Store) Prune(before time.Time) (dropped int, err error) {
	if err := s.pruneCancelledKeys(before); err != nil {
		return 0, err
	}
	var old []uint64
	// Most calls find nothing, and a read costs no sync.
	err = s.view(func(t *tx) (err error) {
		old, err = t.nextPrunable(before)
		return err
	})
	if err != nil || len(old) == 0 {
		return 0, err
	}
	err = s.update(func(t *tx) error {
		for _, seq := range old {
			record, err := t.loadSale(seq)
			if err != nil || !record.prunable(before, t.count) || t.checkAround(salesBucket, numberKey(seq)) != nil {
				continue
			}
			if err := t.replace(&record, nil); err != nil {
				return err
			}
			if known := t.balance(record.Customer); known != nil && known.At.Before(before) {
				_ = t.delete(balancesBucket, []byte(record.Customer)) // a balance beside a damaged page may stay
			}
			dropped++
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return dropped, nil
}

// nextPrunable finds the next batch of sales to drop, and stores in pruneFrom where it stopped.
func (t *tx) nextPrunable(before time.Time) (old []uint64, err error) {
	count, err := t.counters()
	if err != nil {
		return nil, err
	}
	var from []byte
	if stopped := t.store.pruneFrom.Swap(nil); stopped != nil {
		from = *stopped
	}
	looked := 0
	for e, err := range t.span(timeBucket, from, timeKey(before, 0), false) {
		var record saleRecord
		if err == nil {
			looked++
			if len(old) == pruneBatch || looked > pruneLook {
				t.store.pruneFrom.Store(&e.Key)
				break
			}
			record, err = t.loadSale(numberOf(e.Key))
		}
		if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, errAbsent) {
			return nil, err
		}
		if err == nil && record.prunable(before, count) {
			old = append(old, record.Seq)
		}
	}
	return old, nil
}

func (r *saleRecord) prunable(before time.Time, count counters) bool {
	idle := len(r.History) == 0 || r.History[len(r.History)-1].At.Before(before)
	wanted := count.KeepAfter != nil && r.Revision > *count.KeepAfter
	return idle && !wanted && r.Settled() && !r.NeedsAttention() && r.Settlement() != redeem.SettlementReview
}
