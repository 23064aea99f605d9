package journal

import (
	"context"
	"errors"
	"iter"
	"math"
	"strings"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

// Unclosed implements [daybook.Keeper]. It takes the range of movements and the open sales from one
// commit, so that no sale counts as both pending and captured, or as neither.
func (s *Store) Unclosed(ctx context.Context) (c daybook.Close, err error) {
	err = s.view(func(t *tx) error {
		count, err := t.counters()
		if err != nil {
			return err
		}
		c.After, c.Through = count.Closed, count.Movement
		if count.Close > 0 {
			last, _ := load[daybook.Close](t, closesBucket, numberKey(count.Close)) // if that close is damaged, only Since is missing
			c.Since = last.At
		}
		return errors.Join(
			t.addOpen(ctx, &c, unsettledBucket, func(sale *redeem.Sale) bool { return !sale.Settled() }),
			t.addOpen(ctx, &c, attentionBucket, (*redeem.Sale).Settled))
	})
	if err != nil {
		return daybook.Close{}, err
	}
	for m, err := range daybook.Intact(s.byNumber(ctx, c.After, c.Through), &c.LeftOut) {
		if err != nil {
			return daybook.Close{}, err
		}
		c.Add(&m)
	}
	return c, nil
}

func (t *tx) addOpen(ctx context.Context, c *daybook.Close, index bucket, counts func(*redeem.Sale) bool) error {
	leftOut, err := t.eachListed(ctx, index, nil, nil, func(r *saleRecord) error {
		if counts(&r.Sale) {
			c.AddOpen(&r.Sale)
		}
		return nil
	})
	c.LeftOut += leftOut
	return err
}

// keyedCloses is how many of the latest closes are searched for a repeated key.
const keyedCloses = 100

// CloseBooks implements [daybook.Keeper]. It adds up the totals in read transactions, so sales wait
// only for its one short commit.
func (s *Store) CloseBooks(ctx context.Context, req daybook.CloseRequest) (daybook.Close, error) {
	s.closing.Lock()
	defer s.closing.Unlock()
	if earlier, err := s.closeByKey(ctx, req.Key); !errors.Is(err, errAbsent) {
		return earlier, err
	}
	c, err := s.Unclosed(ctx)
	if err != nil {
		return c, err
	}
	if err := req.Check(&c); err != nil {
		return daybook.Close{}, err
	}
	c.Key, c.By, c.At = req.Key, req.By, req.At.UTC()
	err = s.update(func(t *tx) error {
		t.count.Close++
		t.count.Closed, c.ID = c.Through, daybook.CloseID(newID("C", t.count.Close))
		return save(t, closesBucket, numberKey(t.count.Close), c)
	})
	if err != nil {
		return daybook.Close{}, err
	}
	return c, nil
}

func (s *Store) closeByKey(ctx context.Context, key string) (daybook.Close, error) {
	if key == "" {
		return daybook.Close{}, errAbsent
	}
	looked := 0
	for c, err := range daybook.Intact(s.Closes(ctx), &looked) {
		if err != nil || c.Key == key {
			return c, err
		}
		looked++
		if looked >= keyedCloses {
			break
		}
	}
	return daybook.Close{}, errAbsent
}

// Closed implements [daybook.Keeper].
func (s *Store) Closed(_ context.Context, id daybook.CloseID) (c daybook.Close, err error) {
	if s.format < closesBucket.since {
		return c, daybook.ErrNoSuchClose
	}
	err = s.view(func(t *tx) error {
		c, err = load[daybook.Close](t, closesBucket, numberKey(numberIn(string(id), "C")))
		return err
	})
	if errors.Is(err, errAbsent) || (err == nil && !strings.EqualFold(string(c.ID), string(id))) {
		return daybook.Close{}, daybook.ErrNoSuchClose
	}
	return c, err
}

// Closes implements [daybook.Keeper].
func (s *Store) Closes(ctx context.Context) iter.Seq2[daybook.Close, error] {
	if s.format < closesBucket.since {
		return func(func(daybook.Close, error) bool) {}
	}
	return records[daybook.Close](ctx, s, closesBucket, 1, math.MaxUint64, true)
}
