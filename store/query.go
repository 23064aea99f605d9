package store

import (
	"bytes"
	"encoding/json"
	"iter"
	"math"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/redeem"
)

// Query selects sales. A zero field selects all.
type Query struct {
	From, To       time.Time // when the sale was made; To is left out
	Outcome        redeem.Outcome
	Settlement     redeem.Settlement
	Cashier        string
	OrderID        string
	NeedsAttention bool

	NewestFirst bool
	After       uint64 // the Seq of the last sale of the previous page
}

func (q Query) matches(sale *redeem.Sale) bool {
	return !sale.CreatedAt.Before(q.From) && (q.To.IsZero() || sale.CreatedAt.Before(q.To)) &&
		(q.Outcome == "" || sale.Outcome == q.Outcome) &&
		(q.Settlement == "" || sale.Settlement() == q.Settlement) &&
		(q.Cashier == "" || sale.Cashier == q.Cashier) &&
		(q.OrderID == "" || sale.OrderID == q.OrderID)
}

// needles are bytes that the record of a matching sale must hold. Looking for
// them is many times quicker than decoding it.
func (q Query) needles() (needles [][]byte) {
	for _, text := range []string{q.Cashier, q.OrderID, string(q.Outcome)} {
		if quoted, err := json.Marshal(text); err == nil && text != "" {
			needles = append(needles, quoted)
		}
	}
	return needles
}

// scanBatch is how many sales one read transaction looks at. A long one would
// keep bbolt from reusing pages while an export waits for a slow reader.
const scanBatch = 256

// Sales yields the matching sales in the order in which they were made, without
// their credentials, in constant memory. It stops after an error.
func (s *Store) Sales(q Query) iter.Seq2[redeem.Sale, error] {
	return func(yield func(redeem.Sale, error) bool) {
		scan := &scan{Query: q, needles: q.needles()}
		err := s.view(scan.bound)
		for err == nil && scan.low <= scan.high {
			if err = s.view(scan.batch); err != nil {
				break
			}
			for _, sale := range scan.found {
				if !yield(sale, nil) {
					return
				}
			}
		}
		if err != nil {
			yield(redeem.Sale{}, err)
		}
	}
}

// scan works through the sequence numbers from low to high, or back.
type scan struct {
	Query
	needles   [][]byte
	low, high uint64
	found     []redeem.Sale
}

// bound narrows the scan to the dates asked for. The clock may have jumped, so
// every entry of the time index between them counts, not just the two ends.
func (c *scan) bound(tx *bolt.Tx) error {
	c.low, c.high = 1, tx.Bucket(salesBucket).Sequence()
	if !c.From.IsZero() || !c.To.IsZero() {
		c.low, c.high = math.MaxUint64, 0
		for seq := range between(tx.Bucket(timeBucket), c.From, c.To) {
			c.low, c.high = min(c.low, seq), max(c.high, seq)
		}
	}
	if c.After > 0 {
		c.skipThrough(c.After)
	}
	return nil
}

func (c *scan) skipThrough(seq uint64) {
	if c.NewestFirst {
		c.high = min(c.high, seq-1)
	} else {
		c.low = max(c.low, min(seq, math.MaxUint64-1)+1)
	}
}

func (c *scan) batch(tx *bolt.Tx) error {
	c.found = c.found[:0]
	sales := tx.Bucket(salesBucket)
	cursor := sales.Cursor()
	if c.NeedsAttention {
		cursor = tx.Bucket(attentionBucket).Cursor()
	}
	key, record, step := c.seek(cursor)
	for range scanBatch {
		if key == nil || seqOf(key) < c.low || seqOf(key) > c.high {
			c.low, c.high = 1, 0
			return nil
		}
		if c.NeedsAttention {
			record = sales.Get(key)
		}
		if err := c.consider(key, record); err != nil {
			return err
		}
		c.skipThrough(seqOf(key))
		key, record = step()
	}
	return nil
}

func (c *scan) seek(cursor *bolt.Cursor) (key, value []byte, step func() (key, value []byte)) {
	if !c.NewestFirst {
		key, value = cursor.Seek(seqKey(c.low))
		return key, value, cursor.Next
	}
	if key, value = cursor.Seek(seqKey(c.high)); key == nil {
		key, value = cursor.Last()
	} else if seqOf(key) > c.high {
		key, value = cursor.Prev()
	}
	return key, value, cursor.Prev
}

func (c *scan) consider(key, record []byte) error {
	for _, needle := range c.needles {
		if !bytes.Contains(record, needle) {
			_, err := recordBody(key, record)
			return err
		}
	}
	sale, err := decodeRecord[redeem.Sale](key, record)
	if err == nil && c.matches(&sale) {
		c.found = append(c.found, sale)
	}
	return err
}

// between yields the sequence numbers in a bucket of time keys.
func between(bucket *bolt.Bucket, from, to time.Time) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		cursor, end := bucket.Cursor(), timeKey(to, 0)
		for key, _ := cursor.Seek(timeKey(from, 0)); key != nil && (to.IsZero() || bytes.Compare(key, end) < 0); key, _ = cursor.Next() {
			if !yield(seqOf(key)) {
				return
			}
		}
	}
}

// RefundsPaid adds up the refunds asked for in a period and paid, whenever
// their sales were made.
func (s *Store) RefundsPaid(from, to time.Time) (total redeem.Amount, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		seen := map[uint64]bool{}
		for seq := range between(tx.Bucket(refundsBucket), from, to) {
			if seen[seq] {
				continue
			}
			seen[seq] = true
			sale, err := readSale(tx, seqKey(seq))
			if err != nil {
				return err
			}
			for _, refund := range sale.Refunds {
				if refund.Call.State == redeem.CallDone && !refund.CreatedAt.Before(from) && (to.IsZero() || refund.CreatedAt.Before(to)) {
					total += refund.Amount
				}
			}
		}
		return nil
	})
	return total, err
}
