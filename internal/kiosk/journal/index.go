package journal

import (
	"math"
	"time"

	"fancash-kiosk/redeem"
)

// saleRecord is a sale as the journal stores it.
type saleRecord struct {
	redeem.Sale
	Sealed   []byte    `json:"sealed,omitempty"` // the credentials; see sealer
	Revision Revision  `json:"revision,omitempty"`
	Booked   []booking `json:"booked,omitempty"`
}

type indexEntry struct {
	bucket     bucket
	key, value string
}

// indexEntries lists all that the indexes hold about a sale, except its search terms.
func indexEntries(r *saleRecord) map[indexEntry]bool {
	if r == nil {
		return nil
	}
	seq := string(numberKey(r.Seq))
	entries := map[indexEntry]bool{
		{keysBucket, r.Key, seq}:                              true,
		{timeBucket, string(timeKey(r.CreatedAt, r.Seq)), ""}: true,
		{feedBucket, string(numberKey(r.Revision)), seq}:      true,
	}
	for _, refund := range r.Refunds {
		entries[indexEntry{refundsBucket, string(timeKey(refund.CreatedAt, r.Seq)), ""}] = true
	}
	if !r.Settled() {
		entries[indexEntry{unsettledBucket, seq, ""}] = true
	}
	if r.NeedsAttention() {
		entries[indexEntry{attentionBucket, seq, ""}] = true
	}
	return entries
}

// replace puts one record in the place of another; either may be nil. It writes
// only what differs, since each bucket touched costs pages to sync.
func (t *tx) replace(old, next *saleRecord) (err error) {
	if next != nil {
		err = save(t, salesBucket, numberKey(next.Seq), next)
	} else {
		err = t.delete(salesBucket, numberKey(old.Seq))
	}
	if err != nil {
		return err
	}
	before, after := indexEntries(old), indexEntries(next)
	for entry := range before {
		if !after[entry] {
			if err := t.delete(entry.bucket, []byte(entry.key)); err != nil {
				return err
			}
		}
	}
	for entry := range after {
		if !before[entry] {
			if err := t.put(entry.bucket, []byte(entry.key), []byte(entry.value)); err != nil {
				return err
			}
		}
	}
	return t.replaceTerms(old, next)
}

// period gives the lowest and the highest time key of a period, to the millisecond.
func period(from, to time.Time) (low, high []byte) {
	if to.IsZero() {
		return timeKey(from, 0), nil
	}
	return timeKey(from, 0), timeKey(to.Add(-1), math.MaxUint64)
}
