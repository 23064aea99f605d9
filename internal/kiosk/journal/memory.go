package journal

import (
	"context"
	"errors"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
)

// Memory is what the journal can tell the kiosk beyond a [redeem.Journal].
func (s *Store) Memory() offline.Memory { return memory{s} }

type memory struct{ store *Store }

// Balance takes a damaged record as none.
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

// noteBalance keeps what a settled sale has left its customer, unless something
// newer is known. A damaged page costs that knowledge, and not the sale.
func (t *tx) noteBalance(s *sale.Sale) error {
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
			whole, err := m.store.whole(r)
			sales = append(sales, whole)
			return err
		})
		return err
	})
	return sales, err
}

// fewNewest is more sales than a lane makes while a scan lasts.
const fewNewest = 16

// Newest passes over damaged records.
func (m memory) Newest() (sales []sale.Sale) {
	_ = m.store.view(func(t *tx) error {
		for e, err := range t.span(salesBucket, nil, nil, true) {
			if len(sales) == fewNewest {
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
