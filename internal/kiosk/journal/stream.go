package journal

import (
	"context"
	"errors"
	"iter"
)

// scanBatch is how many records one read transaction looks at. A long one would
// keep bbolt from reusing pages while an export waits for a slow reader.
const scanBatch = 256

// batch collects what one read transaction finds.
type batch[T any] struct {
	found []result[T]
	seen  int // records looked at, whether or not they were added
}

type result[T any] struct {
	item T
	err  error
}

func (b *batch[T]) add(item T)     { b.found = append(b.found, result[T]{item: item}) }
func (b *batch[T]) fail(err error) { b.found = append(b.found, result[T]{err: err}) }
func (b *batch[T]) full() bool     { return b.seen >= scanBatch }

// stream calls fill until it reports no more, each time in a new transaction, and yields each batch
// between transactions. As [daybook.Keeper] promises, it goes on after ErrDamaged and stops after any
// other error.
func stream[T any](ctx context.Context, s *Store, fill func(t *tx, b *batch[T]) (more bool)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var b batch[T]
		for more := true; more; {
			b = batch[T]{found: b.found[:0]}
			err := ctx.Err()
			if err == nil {
				err = s.view(func(t *tx) error {
					more = fill(t, &b)
					return nil
				})
			}
			if err != nil {
				b.fail(err)
				more = false
			}
			for _, f := range b.found {
				if !yield(f.item, f.err) || (f.err != nil && !errors.Is(f.err, ErrDamaged)) {
					return
				}
			}
		}
	}
}

// records streams the records of a bucket whose keys are numbers.
func records[T any](ctx context.Context, s *Store, from bucket, low, high uint64, backward bool) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		left := numberRange{low, high, backward}
		stream(ctx, s, func(t *tx, b *batch[T]) bool {
			for e, err := range left.span(t, from) {
				var item T
				if err == nil {
					item, err = decode[T](t, from, e.Key, e.Value)
				}
				if err != nil {
					b.fail(err)
					continue
				}
				b.add(item)
				left.advancePast(numberOf(e.Key))
				b.seen++
				if b.full() {
					return true
				}
			}
			return false
		})(yield)
	}
}

// numberRange is the part of a bucket that a scan has yet to go through.
type numberRange struct {
	low, high uint64
	backward  bool
}

// advancePast removes a number from the range, with all that come before it in the scan's direction.
func (n *numberRange) advancePast(number uint64) {
	switch {
	case n.backward && number > n.low:
		n.high = min(n.high, number-1)
	case !n.backward && number < n.high:
		n.low = max(n.low, number+1)
	default:
		n.low, n.high = 1, 0
	}
}

func (n *numberRange) span(t *tx, b bucket) iter.Seq2[entry, error] {
	if n.low > n.high {
		return func(func(entry, error) bool) {}
	}
	return t.span(b, numberKey(n.low), numberKey(n.high), n.backward)
}
