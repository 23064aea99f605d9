package journal

import (
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/kiosk/boltfile"
)

// tx is a transaction, and the only way to the records. It checks each record that it reads, and
// checks each page before bbolt may touch it.
type tx struct {
	store *Store
	pages *boltfile.View // the last commit; nil while a new file is built
	bolt  *bolt.Tx       // nil for a reader
	trees map[string]boltfile.Tree

	// For a writer:
	count   counters // saved with the commit
	revised bool     // a sale was written
}

// runWrite loads the counters, calls write, and saves the counters.
func (t *tx) runWrite(write func(t *tx) error) (err error) {
	t.count, err = load[counters](t, countersBucket, countersKey)
	if err != nil {
		return err
	}
	if err := write(t); err != nil {
		return err
	}
	return save(t, countersBucket, countersKey, t.count)
}

func (t *tx) counters() (counters, error) {
	if t.bolt != nil || t.store.format < countersBucket.since {
		return t.count, nil
	}
	return load[counters](t, countersBucket, countersKey)
}

// recordDamage adds d to the store's findings, and returns it as an error.
func (t *tx) recordDamage(d damage) error {
	t.store.findings.add(d)
	return d
}

// recordPageError records err as damage if it is about a bad page. It returns any other error as it
// is.
func (t *tx) recordPageError(b bucket, err error) error {
	if d, is := badPage(b, err); is {
		return t.recordDamage(d)
	}
	return err
}

func (t *tx) tree(b bucket) (tree boltfile.Tree, err error) {
	tree, known := t.trees[b.name]
	if known {
		return tree, nil
	}
	tree, err = t.pages.Bucket(b.name)
	if err != nil {
		return tree, t.recordPageError(b, err)
	}
	if t.trees == nil {
		t.trees = map[string]boltfile.Tree{}
	}
	t.trees[b.name] = tree
	return tree, nil
}

// skimming returns a transaction for one long scan of a bucket; see [boltfile.Tree.Skim].
func (t *tx) skimming(b bucket) *tx {
	tree, err := t.tree(b)
	if err != nil {
		return t // the scan meets the error again
	}
	return &tx{store: t.store, pages: t.pages, trees: map[string]boltfile.Tree{b.name: tree.Skim()}}
}

// committed returns a key's record as of the last commit.
func (t *tx) committed(b bucket, key []byte) ([]byte, error) {
	if t.pages == nil {
		return nil, nil
	}
	tree, err := t.tree(b)
	if err != nil {
		return nil, err
	}
	record, err := tree.Get(key)
	return record, t.recordPageError(b, err)
}

// get returns a record's body, or errAbsent.
func (t *tx) get(b bucket, key []byte) ([]byte, error) {
	record, err := t.committed(b, key)
	if err != nil {
		return nil, err
	}
	if t.bolt != nil {
		record = t.bolt.Bucket([]byte(b.name)).Get(key)
	}
	if record != nil {
		return t.body(b, key, record)
	}
	if t.pages != nil {
		for _, err := range t.span(b, key, key, false) {
			if err != nil {
				return nil, err // the damaged neighbour may be the wanted record, with a damaged key
			}
		}
	}
	return nil, errAbsent
}

func (t *tx) body(b bucket, key, record []byte) ([]byte, error) {
	if b.index && t.store.format == 1 { // format 1's indexes have no checksums
		return record, nil
	}
	body, sound := b.body(key, record)
	if !sound {
		return nil, t.recordDamage(badRecord(b, key))
	}
	return body, nil
}

func (t *tx) writable(b bucket) *bolt.Bucket {
	writable := t.bolt.Bucket([]byte(b.name))
	if !b.scattered {
		writable.FillPercent = 0.9 // the default would leave each page half empty
	}
	return writable
}

// put writes a record. If a damaged page is in the way of an index entry, put marks the index as
// incomplete and succeeds, so that a damaged index never costs a sale.
func (t *tx) put(b bucket, key, body []byte) error {
	_, err := t.committed(b, key)
	if b.index && errors.Is(err, ErrDamaged) {
		t.markIncomplete(b)
		return nil
	}
	if err != nil {
		return err
	}
	return t.writable(b).Put(key, b.record(key, body))
}

func (t *tx) markIncomplete(index bucket) {
	if !slices.Contains(t.count.Incomplete, index.name) {
		t.count.Incomplete = append(t.count.Incomplete, index.name)
	}
}

// delete removes a record. An index entry near a damaged page is not removed; a stale entry does no
// harm.
func (t *tx) delete(b bucket, key []byte) error {
	err := t.checkAround(b, key)
	if b.index && errors.Is(err, ErrDamaged) {
		return nil
	}
	if err != nil {
		return err
	}
	return t.writable(b).Delete(key)
}

func (t *tx) checkAround(b bucket, key []byte) error {
	if t.pages == nil {
		return nil
	}
	tree, err := t.tree(b)
	if err != nil {
		return err
	}
	return t.recordPageError(b, tree.CheckAround(key))
}
