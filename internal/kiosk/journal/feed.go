package journal

import (
	"crypto/rand"
	"errors"
	"slices"

	"fancash-kiosk/redeem"
)

// Revision numbers the writes of sales, from 1.
type Revision uint64

// EpochID is random, so that no two starts share one, even of copies of one journal.
type EpochID string

// Epoch is one start of the journal.
type Epoch struct {
	ID    EpochID  `json:"id"`
	First Revision `json:"first"` // the revision that its first write takes

	number uint64
}

// Cursor names a write. A revision alone does not, since a restored copy uses
// revisions again. The zero Cursor comes before every write of every journal.
type Cursor struct {
	Epoch    EpochID
	Revision Revision
}

// Change is the latest write of a sale.
type Change struct {
	Cursor Cursor
	Sale   redeem.Sale // with its credentials
}

// maxEpochs limits the history. Epochs without a write are dropped first, so that a daemon which keeps
// restarting forgets no epoch that a Change has named.
const maxEpochs = 1000

func (t *tx) beginEpoch() (history []Epoch, err error) {
	var last uint64
	for e, err := range t.span(epochsBucket, nil, nil, false) {
		var epoch Epoch
		if err == nil {
			epoch, err = decode[Epoch](t, epochsBucket, e.Key, e.Value)
		}
		if err != nil {
			history = nil // the end of the epoch before is unknown, and a clone's writes must not pass for ours
			continue
		}
		last, epoch.number = numberOf(e.Key), numberOf(e.Key)
		history = append(history, epoch)
	}
	epoch := Epoch{EpochID(rand.Text()), t.count.Revision + 1, last + 1}
	if len(history) == 0 {
		epoch.First = 1 // the first epoch also covers the migrated sales
	}
	history = append(history, epoch)
	if len(history) > maxEpochs {
		drop := 0
		for i := len(history) - 2; i >= 0; i-- {
			if history[i].First == history[i+1].First {
				drop = i
			}
		}
		if err := t.delete(epochsBucket, numberKey(history[drop].number)); err != nil {
			return nil, err
		}
		history = slices.Delete(history, drop, drop+1)
	}
	return history, save(t, epochsBucket, numberKey(epoch.number), epoch)
}

// cursorAt names the write that has a revision now. It searches from the newest epoch, because a repair
// can set the revision back, and a later epoch then uses revisions again.
func (s *Store) cursorAt(revision Revision) Cursor {
	for _, epoch := range slices.Backward(s.history) {
		if epoch.First <= revision {
			return Cursor{epoch.ID, revision}
		}
	}
	if len(s.history) == 0 { // a read-only journal
		return Cursor{Revision: revision}
	}
	return Cursor{s.history[0].ID, revision}
}

// Head is this start's epoch, and the last revision. It is not for a read-only journal.
func (s *Store) Head() (head Cursor, err error) {
	if s.db == nil {
		return head, errReadOnly
	}
	err = s.view(func(t *tx) error {
		count, err := t.counters()
		head = Cursor{s.history[len(s.history)-1].ID, count.Revision}
		return err
	})
	return head, err
}

// InHistory reports whether this journal made the write that a cursor names. If not, this journal is a
// clone or a restored copy of the journal that did, or has dropped that epoch from its history.
func (s *Store) InHistory(c Cursor) (bool, error) {
	head, err := s.Head()
	i := slices.IndexFunc(s.history, func(e Epoch) bool { return e.ID == c.Epoch })
	if err != nil || i < 0 {
		return c == Cursor{}, err
	}
	usedAgain := slices.ContainsFunc(s.history[i+1:], func(later Epoch) bool { return later.First <= c.Revision })
	return !usedAgain && c.Revision <= head.Revision, nil
}

// Changes returns up to limit sales that were last written after a revision, in the order of those
// writes. A damaged record is skipped. A damaged index is an error, since it would hide intact sales.
func (s *Store) Changes(after Revision, limit int) (changes []Change, err error) {
	err = s.view(func(t *tx) error {
		for e, err := range t.indexSpan(feedBucket, numberKey(after+1), nil, false) {
			if err != nil || len(changes) >= limit {
				return err
			}
			record, err := t.loadFeedEntry(e)
			if errors.Is(err, ErrDamaged) || errors.Is(err, errAbsent) {
				continue
			}
			if err != nil {
				return err
			}
			sale, err := s.withCredentials(&record)
			if err != nil {
				return err
			}
			changes = append(changes, Change{s.cursorAt(record.Revision), sale})
		}
		return nil
	})
	return changes, err
}

// loadFeedEntry loads the sale that an entry of the feed's index points to. It returns errAbsent for a
// stale entry, whose sale has been pruned or written again.
func (t *tx) loadFeedEntry(e entry) (saleRecord, error) {
	record, err := t.loadSale(numberOf(e.Value))
	if err == nil && record.Revision != Revision(numberOf(e.Key)) {
		err = errAbsent
	}
	return record, err
}

// Written returns a channel that is closed at the next write of a sale. Take it
// before calling [Store.Changes].
func (s *Store) Written() <-chan struct{} { return s.written.Next() }

// KeepAfter stops [Store.Prune] from dropping a sale that was written after a revision, also across
// restarts. Each call costs a commit. An old value only keeps more sales, so there is no need to call
// it after every acknowledgement.
func (s *Store) KeepAfter(acknowledged Revision) error {
	return s.update(func(t *tx) error {
		t.count.KeepAfter = &acknowledged
		return nil
	})
}

// KeepNone undoes [Store.KeepAfter].
func (s *Store) KeepNone() error {
	return s.update(func(t *tx) error {
		t.count.KeepAfter = nil
		return nil
	})
}
