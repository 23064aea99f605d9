package journal

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"
)

// Verify checks every page, record and index entry, and the key, and counts the sales.
func (s *Store) Verify(ctx context.Context) (sales int, err error) {
	sales, err = s.checkContent(ctx)
	if err == nil {
		err = s.view(func(t *tx) error {
			if t.isBackup() {
				return nil
			}
			return t.checkKey()
		})
	}
	if err != nil {
		return 0, explain(s.dir, err)
	}
	return sales, nil
}

// checkAll checks the structure and the content of a file on which only loadLastCommit has run.
func (s *Store) checkAll(ctx context.Context) (sales int, err error) {
	if err := s.loadStructure(); err != nil {
		return 0, err
	}
	return s.checkContent(ctx)
}

func (s *Store) checkContent(ctx context.Context) (sales int, err error) {
	if err := s.checkRecords(ctx, nil); err != nil {
		return 0, err
	}
	err = s.eachRecord(ctx, salesBucket, nil, func(t *tx, e entry) error {
		sales++
		return t.checkIndexed(e)
	})
	return sales, err
}

// checkIndexed leaves an older format's indexes alone, since migrating derives them anew.
func (t *tx) checkIndexed(e entry) error {
	record, err := decode[saleRecord](t, salesBucket, e.Key, e.Value)
	if err != nil || t.store.format < format {
		return err
	}
	for entry := range indexEntries(&record) {
		value, err := t.get(entry.bucket, []byte(entry.key))
		if errors.Is(err, errAbsent) || (err == nil && !bytes.Equal(value, []byte(entry.value))) {
			return t.recordDamage(damage{bucket: entry.bucket, what: fmt.Sprintf("the %s index lacks sale %s", entry.bucket.name, record.ID)})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkRecords reads every page and checks every checksum, which finds any flipped bit. It returns the
// first damage, and records all damage in the findings. It calls between, unless that is nil, after
// each batch.
func (s *Store) checkRecords(ctx context.Context, between func()) (first error) {
	for _, b := range buckets {
		if b.since > s.format {
			continue
		}
		err := s.eachRecord(ctx, b, between, func(*tx, entry) error { return nil })
		if err == nil && b.index {
			err = s.view(func(t *tx) error { return t.checkComplete(b) })
		}
		if err != nil && !errors.Is(err, ErrDamaged) {
			return err
		}
		if first == nil {
			first = err
		}
	}
	return first
}

// checkBatch is how many records a check reads in one transaction.
const checkBatch = 2000

// eachRecord calls use for each record of a bucket. It goes on past damage, and returns the first
// damage at the end.
func (s *Store) eachRecord(ctx context.Context, b bucket, between func(), use func(*tx, entry) error) (first error) {
	var from []byte
	for more := true; more; {
		more = false
		err := s.view(func(t *tx) error {
			seen := 0
			for e, err := range t.span(b, from, nil, false) {
				sound := err == nil
				if sound {
					err = use(t, e)
				}
				if err != nil && !errors.Is(err, ErrDamaged) {
					return err
				}
				if first == nil {
					first = err
				}
				seen++
				if sound && seen >= checkBatch {
					from, more = append(slices.Clip(e.Key), 0), true
					break
				}
			}
			return ctx.Err()
		})
		if err != nil {
			return err
		}
		if more && between != nil {
			between()
		}
	}
	return first
}

const (
	patrolInterval = 6 * time.Hour
	patrolRest     = 4 // Patrol rests this many times as long as it works
)

// Patrol checks every page and checksum, at once and then every few hours, until ctx ends. It calls
// found after each round that finds damage, and [Store.Damage] has the details.
func (s *Store) Patrol(ctx context.Context, found func(error)) {
	sleep := func(d time.Duration) {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
	}
	for ctx.Err() == nil {
		since := time.Now()
		err := s.checkRecords(ctx, func() {
			sleep(patrolRest * time.Since(since))
			since = time.Now()
		})
		if errors.Is(err, ErrDamaged) {
			found(err)
		}
		sleep(patrolInterval)
	}
}

// checkKey fails if a queued sale needs a key other than the one in the file.
func (t *tx) checkKey() error {
	sealer, keyErr := loadSealer(filepath.Join(t.store.dir, keyFile))
	return t.eachUnsettled(func(record *saleRecord) error {
		if len(record.Sealed) == 0 {
			return nil
		}
		if keyErr != nil {
			return keyErr
		}
		_, err := sealer.open(record.ID, record.Sealed)
		return err
	})
}
