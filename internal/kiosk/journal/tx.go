package journal

import (
	"bytes"
	"errors"
	"iter"
	"slices"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/kiosk/boltfile"
)

// tx is the only way to the records. It checks each one that it reads, and lets
// bbolt touch no page that it has not checked first.
type tx struct {
	store *Store
	pages *boltfile.View // the last commit; nil while a new file is built
	bolt  *bolt.Tx       // nil for a reader
	trees map[string]boltfile.Tree

	// For a writer:
	count   counters // saved with the commit
	revised bool     // a sale was written
}

// run is a writer's whole transaction.
func (t *tx) run(write func(t *tx) error) (err error) {
	if t.count, err = load[counters](t, countersBucket, countersKey); err != nil {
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

func (t *tx) damaged(d damage) error {
	t.store.findings.add(d)
	return d
}

func (t *tx) pageError(b bucket, err error) error {
	if d, is := badPage(b, err); is {
		return t.damaged(d)
	}
	return err
}

func (t *tx) tree(b bucket) (tree boltfile.Tree, err error) {
	tree, known := t.trees[b.name]
	if known {
		return tree, nil
	}
	if tree, err = t.pages.Bucket(b.name); err != nil {
		return tree, t.pageError(b, err)
	}
	if t.trees == nil {
		t.trees = map[string]boltfile.Tree{}
	}
	t.trees[b.name] = tree
	return tree, nil
}

// skimming is a reader for one long scan of a bucket; see [boltfile.Tree.Skim].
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
	return record, t.pageError(b, err)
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
				return nil, err // it may be this record, with its key damaged
			}
		}
	}
	return nil, errAbsent
}

func (t *tx) body(b bucket, key, record []byte) ([]byte, error) {
	if b.index && t.store.format == 1 { // they had no checksums
		return record, nil
	}
	body, sound := b.body(key, record)
	if !sound {
		return nil, t.damaged(badRecord(b, key))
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

// put gives up an index rather than a sale.
func (t *tx) put(b bucket, key, body []byte) error {
	_, err := t.committed(b, key)
	if b.index && errors.Is(err, ErrDamaged) {
		t.giveUp(b)
		return nil
	}
	if err != nil {
		return err
	}
	return t.writable(b).Put(key, b.record(key, body))
}

func (t *tx) giveUp(index bucket) {
	if !slices.Contains(t.count.Incomplete, index.name) {
		t.count.Incomplete = append(t.count.Incomplete, index.name)
	}
}

// delete leaves an index entry that lies near a damaged page, where it does no harm.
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
	return t.pageError(b, tree.CheckAround(key))
}

// entry is a key with its record's body.
type entry = boltfile.Entry

// span yields the last commit's records whose keys lie from low to high, both
// included; nil is an open end. In the place of a damaged one it yields its
// error and goes on. A flipped bit may have carried a key out of the span, so
// the records on either side of it are checked too.
func (t *tx) span(b bucket, low, high []byte, backward bool) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		tree, err := t.tree(b)
		if err != nil {
			yield(entry{}, err)
			return
		}
		first, last, beyond := low, high, 1
		if backward {
			first, last, beyond = high, low, -1
		}
		behind := t.behind(b, tree, first, backward)
		if behind != nil && !yield(entry{}, behind) {
			return
		}
		for e, err := range tree.Scan(first, backward) {
			e, err := t.checked(b, e, err)
			switch {
			case err == nil && last != nil && bytes.Compare(e.Key, last) == beyond:
				return
			case err != nil && errors.Is(err, behind):
			case !yield(e, err), last != nil && bytes.Equal(e.Key, last):
				return
			}
		}
	}
}

func (t *tx) behind(b bucket, tree boltfile.Tree, first []byte, backward bool) error {
	if first == nil {
		return nil
	}
	if record, _ := tree.Get(first); record != nil { // the scan itself meets any error
		return nil
	}
	for e, err := range tree.Scan(first, !backward) {
		_, err = t.checked(b, e, err)
		return err
	}
	return nil
}

func (t *tx) checked(b bucket, e boltfile.Entry, err error) (entry, error) {
	if err != nil {
		return entry{}, t.pageError(b, err)
	}
	e.Value, err = t.body(b, e.Key, e.Value)
	return e, err
}

// index is span for an index, which is of no use unless it is whole: the first error is the last.
func (t *tx) index(b bucket, low, high []byte, backward bool) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		if err := t.complete(b); err != nil {
			yield(entry{}, err)
			return
		}
		for e, err := range t.span(b, low, high, backward) {
			if !yield(e, err) || err != nil {
				return
			}
		}
	}
}

// errNoIndex is for a journal of an older format that is read as it is.
var errNoIndex = damage{what: "its format lacks an index"}

func (t *tx) complete(index bucket) error {
	if index.since > t.store.format {
		return errNoIndex
	}
	count, err := t.counters()
	if err == nil && slices.Contains(count.Incomplete, index.name) {
		return t.damaged(damage{bucket: index, what: "the " + index.name + " index is incomplete"})
	}
	return err
}
