package journal

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"
	"strconv"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
)

// Sales implements [daybook.Keeper].
func (s *Store) Sales(ctx context.Context, q daybook.Query) iter.Seq2[redeem.Sale, error] {
	return func(yield func(redeem.Sale, error) bool) {
		c := &scan{Query: q, matches: q.Matcher(), remaining: numberRange{1, math.MaxUint64, q.NewestFirst}}
		if q.Outcome != "" {
			c.needle = []byte(strconv.Quote(string(q.Outcome)))
		}
		if q.Customer != "" {
			c.mayHaveCustomer = customerFilter(q.Customer)
		}
		stream(ctx, s, c.fill)(yield)
	}
}

// scan works through the sales that a query may select.
type scan struct {
	daybook.Query
	matches   func(*redeem.Sale) bool
	needle    []byte      // every matching record contains it; looking for it is much quicker than decoding
	remaining numberRange // the sequence numbers still to go through

	mayHaveCustomer func(record []byte) bool // nil unless the query names a customer

	bounded      bool // setBounds has run
	withoutIndex bool // an index has failed, so the scan reads every sale
}

func (c *scan) fill(t *tx, b *batch[redeem.Sale]) (more bool) {
	if !c.bounded {
		c.setBounds(t)
	}
	if c.remaining.low > c.remaining.high {
		return false
	}
	candidates := c.candidates(t)
	if candidates == nil {
		return c.fillWithoutIndex(t, b)
	}
	for seq, err := range candidates {
		if err != nil {
			c.withoutIndex = true
			return true
		}
		key := numberKey(seq)
		body, err := t.get(salesBucket, key)
		if !errors.Is(err, errAbsent) {
			c.addIfMatches(t, b, entry{Key: key, Value: body}, err)
		}
		c.remaining.advancePast(seq)
		b.seen++
		if b.full() {
			return true
		}
	}
	return false
}

func (c *scan) fillWithoutIndex(t *tx, b *batch[redeem.Sale]) (more bool) {
	for e, err := range c.remaining.span(t, salesBucket) {
		c.addIfMatches(t, b, e, err)
		if err != nil {
			continue
		}
		c.remaining.advancePast(numberOf(e.Key))
		b.seen++
		if b.full() {
			return true
		}
	}
	return false
}

// setBounds narrows the scan to the sales that exist when it starts, and to the dates asked for. The
// clock may have jumped, so it looks at every entry of the time index between those dates, not just at
// the two ends.
func (c *scan) setBounds(t *tx) {
	c.bounded = true
	if count, err := t.counters(); err == nil && count.Sale > 0 {
		c.remaining.high = count.Sale
	}
	if !c.From.IsZero() || !c.To.IsZero() {
		low, high := period(c.From, c.To)
		if dated, err := t.extent(timeBucket, low, high); err == nil {
			c.remaining.low, c.remaining.high = dated.low, dated.high
		}
	}
	if c.After > 0 {
		c.remaining.advancePast(c.After)
	}
}

// extent is the lowest and the highest number in a span of an index.
func (t *tx) extent(index bucket, low, high []byte) (numberRange, error) {
	all := numberRange{low: math.MaxUint64}
	for e, err := range t.indexSpan(index, low, high, false) {
		if err != nil {
			return all, err
		}
		all.low, all.high = min(all.low, numberOf(e.Key)), max(all.high, numberOf(e.Key))
	}
	return all, nil
}

// candidates yields the numbers of the sales that an index selects. It returns nil if no index helps.
func (c *scan) candidates(t *tx) iter.Seq2[uint64, error] {
	switch s := termFilterOf(c.Query); {
	case c.withoutIndex:
	case c.NeedsAttention:
		return t.indexedNumbers(attentionBucket, numberKey(c.remaining.low), numberKey(c.remaining.high), c.NewestFirst)
	case s != termFilter{}:
		return t.searchIndex(s, c.remaining.low, c.remaining.high, c.NewestFirst)
	}
	return nil
}

// indexedNumbers yields the numbers with which an index's keys end.
func (t *tx) indexedNumbers(index bucket, low, high []byte, backward bool) iter.Seq2[uint64, error] {
	return func(yield func(uint64, error) bool) {
		for e, err := range t.indexSpan(index, low, high, backward) {
			if !yield(numberOf(e.Key), err) {
				return
			}
		}
	}
}

func (c *scan) mayMatch(record []byte) bool {
	return bytes.Contains(record, c.needle) && (c.mayHaveCustomer == nil || c.mayHaveCustomer(record))
}

// customerFilter passes the record of every sale of a customer, without decoding it. No index has the customers.
func customerFilter(customer string) func(record []byte) bool {
	keys := daybook.WantedKeys(customer)
	return func(record []byte) bool {
		fan := textField(record, "fan")
		return slices.Contains(keys, textField(record, "customer")) || (fan != "" && slices.Contains(keys, sale.CustomerOf(sale.FanID(fan))))
	}
}

// textField reads the first field of a name from a record. Its text must need no escapes in JSON, as a hash or an id does not.
func textField(record []byte, name string) string {
	_, rest, _ := bytes.Cut(record, []byte(`"`+name+`":"`))
	text, _, _ := bytes.Cut(rest, []byte(`"`))
	return string(text)
}

func (c *scan) addIfMatches(t *tx, b *batch[redeem.Sale], e entry, err error) {
	if err == nil && !c.mayMatch(e.Value) {
		return
	}
	var sale redeem.Sale
	if err == nil {
		sale, err = decode[redeem.Sale](t, salesBucket, e.Key, e.Value)
	}
	if err != nil {
		b.fail(err)
	} else if c.matches(&sale) {
		t.store.markForeign(&sale)
		b.add(sale)
	}
}

// eachListed calls use once for each sale that a span of an index names. If the index is damaged, it
// calls use for every sale. It returns the number of sales that it could not read.
func (t *tx) eachListed(ctx context.Context, index bucket, low, high []byte, use func(*saleRecord) error) (leftOut int, err error) {
	var seqs []uint64
	for seq, indexErr := range t.indexedNumbers(index, low, high, false) {
		seqs, err = append(seqs, seq), indexErr
	}
	all := t.salesNumbered(seqs)
	if err != nil {
		all = t.span(salesBucket, nil, nil, false)
	}
	for e, err := range all {
		var record saleRecord
		if err == nil {
			record, err = decode[saleRecord](t, salesBucket, e.Key, e.Value)
		}
		if errors.Is(err, ErrDamaged) {
			leftOut++
			continue
		}
		err = cmp.Or(err, ctx.Err())
		if err == nil {
			err = use(&record)
		}
		if err != nil {
			return leftOut, err
		}
	}
	return leftOut, nil
}

func (t *tx) salesNumbered(seqs []uint64) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		slices.Sort(seqs)
		for _, seq := range slices.Compact(seqs) {
			body, err := t.get(salesBucket, numberKey(seq))
			if !errors.Is(err, errAbsent) && !yield(entry{Key: numberKey(seq), Value: body}, err) {
				return
			}
		}
	}
}

// RefundsPaid implements [daybook.Keeper].
func (s *Store) RefundsPaid(ctx context.Context, q daybook.Query) (total redeem.Amount, leftOut int, err error) {
	from, to := q.From, q.To
	q.From, q.To = time.Time{}, time.Time{}
	matches := q.Matcher()
	low, high := period(from, to)
	err = s.view(func(t *tx) error {
		leftOut, err = t.eachListed(ctx, refundsBucket, low, high, func(r *saleRecord) error {
			for _, refund := range r.Refunds {
				if refund.Call.State == redeem.CallDone && daybook.Within(refund.CreatedAt, from, to) && matches(&r.Sale) {
					total += refund.Amount
				}
			}
			return nil
		})
		return err
	})
	return total, leftOut, err
}

// AttentionCount is the number of sales that need attention. It is called very often, so with a
// damaged index it counts the entries that it can, instead of reading every sale.
func (s *Store) AttentionCount() (n int, err error) {
	err = s.view(func(t *tx) error {
		for e, err := range t.span(attentionBucket, nil, nil, false) {
			if err != nil && !errors.Is(err, ErrDamaged) {
				return err
			}
			if e.Key != nil {
				n++
			}
		}
		return nil
	})
	return n, err
}
