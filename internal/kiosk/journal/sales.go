package journal

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"syscall"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/redeem"
)

// reserve is disk space that new sales may not use, so that the ones already
// promised can still be settled.
const reserve = 256 << 10

// Add implements [redeem.Journal].
func (s *Store) Add(sale *redeem.Sale) error {
	if free, err := disk.FreeSpace(s.dir); err == nil && free < reserve {
		return fmt.Errorf("the disk of %s is full: %w", s.dir, syscall.ENOSPC)
	}
	return s.update(func(t *tx) error { return t.add(sale) })
}

func (t *tx) add(sale *redeem.Sale) error {
	switch _, err := t.byKey(sale.Key); {
	case err == nil:
		return fmt.Errorf("a sale with the key %q exists", sale.Key)
	case !errors.Is(err, errAbsent):
		return err
	}
	t.count.Sale++
	sale.Seq, sale.ID = t.count.Sale, redeem.SaleID(newID("S", t.count.Sale))
	return t.write(nil, sale)
}

// newID puts the record's number in its id, which saves an index. The random
// part keeps ids apart across lanes and after a restore.
func newID(letter string, number uint64) string {
	return fmt.Sprintf("%s%d-%s", letter, number, rand.Text()[:8])
}

// numberIn returns the record's number in an id. For a text that is no id it returns 0, which no
// record has.
func numberIn(id, letter string) uint64 {
	digits, _, _ := strings.Cut(strings.TrimPrefix(strings.ToUpper(id), letter), "-")
	number, _ := strconv.ParseUint(digits, 10, 64)
	return number
}

// Put implements [redeem.Journal]. It also replaces a damaged record.
func (s *Store) Put(sale redeem.Sale) error {
	err := s.update(func(t *tx) error {
		old, err := t.loadSale(sale.Seq)
		if d, is := errors.AsType[damage](err); is && !d.page {
			return t.replaceDamaged(&sale)
		}
		if err != nil {
			return err
		}
		return t.write(&old, &sale)
	})
	if err == nil {
		s.findings.forget(badRecord(salesBucket, numberKey(sale.Seq)))
	}
	return noSuchSale(err)
}

func (t *tx) write(old *saleRecord, sale *redeem.Sale) error {
	var booked []booking
	if old != nil {
		booked = old.Booked
	}
	return t.writeRevision(old, &saleRecord{Sale: *sale, Sealed: t.store.sealer.seal(sale.ID, sale.Credentials), Booked: booked})
}

// writeRevision gives a sale its next revision, and writes it with its movements and index entries.
// Every write of a sale goes through it.
func (t *tx) writeRevision(old, next *saleRecord) error {
	t.count.Revision++
	next.Revision, t.revised = t.count.Revision, true
	if err := t.writeNewMovements(next, t.dateOf); err != nil {
		return err
	}
	if err := t.saveBalanceAfter(&next.Sale); err != nil {
		return err
	}
	return t.replace(old, next)
}

// replaceDamaged writes a sale whose old record cannot be read.
func (t *tx) replaceDamaged(sale *redeem.Sale) error {
	for _, index := range []bucket{unsettledBucket, attentionBucket} {
		if err := t.delete(index, numberKey(sale.Seq)); err != nil {
			return err
		}
	}
	return t.writeRevision(nil, &saleRecord{Sale: *sale, Sealed: t.store.sealer.seal(sale.ID, sale.Credentials), Booked: t.findBookings(sale)})
}

func (t *tx) loadSale(seq uint64) (saleRecord, error) {
	return load[saleRecord](t, salesBucket, numberKey(seq))
}

// byKey finds a sale by its idempotency key. It returns errAbsent only if it is sure that there is
// none, since the till then gets a new sale.
func (t *tx) byKey(key string) (saleRecord, error) {
	for e, err := range t.indexSpan(keysBucket, []byte(key), []byte(key), false) {
		if err != nil {
			return t.searchKey(key)
		}
		record, err := t.loadSale(numberOf(e.Value))
		if errors.Is(err, errAbsent) {
			err = fmt.Errorf("%w: the sale with this key, S%d, was lost", ErrDamaged, numberOf(e.Value))
		}
		return record, err
	}
	return saleRecord{}, errAbsent
}

// searchKey finds a sale by its key without the index. If it finds none and some sale cannot be read,
// it returns that error, because the unreadable sale may have the key.
func (t *tx) searchKey(key string) (saleRecord, error) {
	needle, _ := json.Marshal(key) // a string always marshals
	doubt := errAbsent
	for e, err := range t.span(salesBucket, nil, nil, true) {
		if err != nil {
			doubt = err
		} else if bytes.Contains(e.Value, needle) {
			if record, err := decode[saleRecord](t, salesBucket, e.Key, e.Value); err != nil || record.Key == key {
				return record, err
			}
		}
	}
	return saleRecord{}, doubt
}

func noSuchSale(err error) error {
	if errors.Is(err, errAbsent) {
		return redeem.ErrNoSuchSale
	}
	return err
}

// withCredentials returns a record's sale with its credentials, unless the journal is read-only. If
// another key sealed them, that is an error only for an unsettled sale.
func (s *Store) withCredentials(r *saleRecord) (sale redeem.Sale, err error) {
	sale = r.Sale
	s.markForeign(&sale)
	if s.sealer != nil {
		sale.Credentials, err = s.sealer.open(r.ID, r.Sealed)
		if sale.Settled() {
			err = nil
		}
	}
	return sale, err
}

func (s *Store) findSale(find func(t *tx) (saleRecord, error)) (sale redeem.Sale, err error) {
	err = s.view(func(t *tx) error {
		record, err := find(t)
		if err == nil {
			sale, err = s.withCredentials(&record)
		}
		return err
	})
	return sale, noSuchSale(err)
}

// Sale implements [redeem.Journal], with the credentials. Letter case does not matter in an id.
func (s *Store) Sale(id redeem.SaleID) (redeem.Sale, error) {
	return s.findSale(func(t *tx) (saleRecord, error) {
		record, err := t.loadSale(numberIn(string(id), "S"))
		if err == nil && string(record.ID) != strings.ToUpper(string(id)) {
			err = errAbsent
		}
		return record, err
	})
}

// SaleByKey implements [redeem.Journal].
func (s *Store) SaleByKey(key string) (redeem.Sale, error) {
	return s.findSale(func(t *tx) (saleRecord, error) { return t.byKey(key) })
}

// Latest implements [redeem.Journal]. It passes over damaged records.
func (s *Store) Latest() (redeem.Sale, error) { return s.findSale((*tx).latest) }

func (t *tx) latest() (record saleRecord, err error) {
	for e, err := range t.span(salesBucket, nil, nil, true) {
		if err == nil {
			record, err = decode[saleRecord](t, salesBucket, e.Key, e.Value)
		}
		if !errors.Is(err, ErrDamaged) {
			return record, err
		}
	}
	return saleRecord{}, errAbsent
}

// Unsettled implements [redeem.Journal]. It passes over damaged records.
func (s *Store) Unsettled() (sales []redeem.Sale, err error) {
	err = s.view(func(t *tx) error {
		return t.eachUnsettled(func(r *saleRecord) error {
			sale, err := s.withCredentials(r)
			sales = append(sales, sale)
			return err
		})
	})
	return sales, err
}

func (t *tx) eachUnsettled(use func(*saleRecord) error) error {
	_, err := t.eachListed(context.Background(), unsettledBucket, nil, nil, func(r *saleRecord) error {
		if r.Settled() {
			return nil
		}
		return use(r)
	})
	return err
}

// LinkMemory implements [redeem.Journal]. It returns the zero value if the record is missing or
// damaged.
func (s *Store) LinkMemory() (memory redeem.LinkMemory, err error) {
	err = s.view(func(t *tx) error {
		memory, err = load[redeem.LinkMemory](t, metaBucket, linkKey)
		return err
	})
	if errors.Is(err, ErrDamaged) || errors.Is(err, errAbsent) {
		return redeem.LinkMemory{}, nil
	}
	return memory, err
}

// SetLinkMemory implements [redeem.Journal].
func (s *Store) SetLinkMemory(memory redeem.LinkMemory) error {
	err := s.update(func(t *tx) error { return save(t, metaBucket, linkKey, memory) })
	if err == nil {
		s.findings.forget(badRecord(metaBucket, linkKey))
	}
	return err
}
