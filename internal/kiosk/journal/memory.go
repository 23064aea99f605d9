package journal

import (
	"context"
	"errors"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
)

// Memory gives the kiosk what a [redeem.Journal] does not: known balances, flagged sales, the
// newest sales and cancelled keys.
func (s *Store) Memory() offline.Memory { return memory{s} }

type memory struct{ store *Store }

// Balance returns nil if the record is missing or damaged.
func (m memory) Balance(customer string) (known *sale.BalanceReading) {
	_ = m.store.view(func(t *tx) error {
		known = t.balance(customer)
		return nil
	})
	return known
}

func (t *tx) balance(customer string) *sale.BalanceReading {
	if known, err := load[sale.BalanceReading](t, balancesBucket, []byte(customer)); err == nil {
		return &known
	}
	return nil
}

func (m memory) SetBalance(customer string, seen sale.BalanceReading) error {
	return m.store.update(func(t *tx) error { return save(t, balancesBucket, []byte(customer), seen) })
}

// saveBalanceAfter saves the balance that a settled sale has left its customer, unless a newer balance
// is known. If a damaged page is in the way, the balance is not saved, and the sale still is.
func (t *tx) saveBalanceAfter(s *sale.Sale) error {
	left := offline.KnownBalance(s)
	if left == nil || !s.Settled() {
		return nil
	}
	if known := t.balance(s.Customer); known != nil && known.At.After(left.At) {
		return nil
	}
	if err := save(t, balancesBucket, []byte(s.Customer), left); !errors.Is(err, ErrDamaged) {
		return err
	}
	return nil
}

// Flagged passes over damaged records.
func (m memory) Flagged() (sales []sale.Sale, err error) {
	err = m.store.view(func(t *tx) error {
		_, err := t.eachListed(context.Background(), attentionBucket, nil, nil, func(r *saleRecord) error {
			if !r.NeedsAttention() {
				return nil
			}
			whole, err := m.store.withCredentials(r)
			sales = append(sales, whole)
			return err
		})
		return err
	})
	return sales, err
}

// newestCount is more sales than a lane makes during the lifetime of one scan.
const newestCount = 16

// Newest passes over damaged records.
func (m memory) Newest() (sales []sale.Sale) {
	_ = m.store.view(func(t *tx) error {
		for e, err := range t.span(salesBucket, nil, nil, true) {
			if len(sales) == newestCount {
				break
			}
			if err != nil {
				continue
			}
			if record, err := decode[saleRecord](t, salesBucket, e.Key, e.Value); err == nil {
				sales = append(sales, record.Sale)
			}
		}
		return nil
	})
	return sales
}
