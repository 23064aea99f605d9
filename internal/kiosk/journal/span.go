package journal

import (
	"bytes"
	"errors"
	"iter"
	"slices"

	"fancash-kiosk/internal/kiosk/boltfile"
)

// entry is a key with its record's body.
type entry = boltfile.Entry

// span yields the last commit's records whose keys lie from low to high, both included; nil is an open
// end. For a damaged record it yields the error, and goes on. A flipped bit may have moved a key out
// of the span, so the records on either side of the span are checked too.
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
		neighbourErr := t.checkRecordBefore(b, tree, first, backward)
		if neighbourErr != nil && !yield(entry{}, neighbourErr) {
			return
		}
		for e, err := range tree.Scan(first, backward) {
			e, err := t.checkEntry(b, e, err)
			switch {
			case err == nil && last != nil && bytes.Compare(e.Key, last) == beyond:
				return
			case err != nil && errors.Is(err, neighbourErr): // already yielded
			case !yield(e, err), last != nil && bytes.Equal(e.Key, last):
				return
			}
		}
	}
}

// checkRecordBefore checks the record just before the start of a span, unless the span's first key
// exists.
func (t *tx) checkRecordBefore(b bucket, tree boltfile.Tree, first []byte, backward bool) error {
	if first == nil {
		return nil
	}
	if record, _ := tree.Get(first); record != nil { // the scan itself meets any error
		return nil
	}
	for e, err := range tree.Scan(first, !backward) {
		_, err = t.checkEntry(b, e, err)
		return err
	}
	return nil
}

func (t *tx) checkEntry(b bucket, e boltfile.Entry, err error) (entry, error) {
	if err != nil {
		return entry{}, t.recordPageError(b, err)
	}
	e.Value, err = t.body(b, e.Key, e.Value)
	return e, err
}

// indexSpan is span for an index. An index is useful only if it is whole, so indexSpan stops at the
// first error.
func (t *tx) indexSpan(b bucket, low, high []byte, backward bool) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		if err := t.checkComplete(b); err != nil {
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

// errNoIndex says that the journal has an older format, and is being read without migration.
var errNoIndex = damage{what: "its format lacks an index"}

// checkComplete returns an error if the index does not exist in this format, or lacks entries.
func (t *tx) checkComplete(index bucket) error {
	if index.since > t.store.format {
		return errNoIndex
	}
	count, err := t.counters()
	if err == nil && slices.Contains(count.Incomplete, index.name) {
		return t.recordDamage(damage{bucket: index, what: "the " + index.name + " index is incomplete"})
	}
	return err
}
