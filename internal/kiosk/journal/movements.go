package journal

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"iter"
	"maps"
	"math"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

// booking is a sale's note that one of its movements has been written. With
// it the movement can be made again, should its own record be lost.
type booking struct {
	Place  int       `json:"place"` // see daybook.MovementsOf
	Number uint64    `json:"number"`
	At     time.Time `json:"at"`
}

// book writes the movements that a sale proves for the first time.
func (t *tx) book(r *saleRecord, date func(proven time.Time) time.Time) error {
	for place, m := range daybook.MovementsOf(&r.Sale) {
		if slices.ContainsFunc(r.Booked, func(b booking) bool { return b.Place == place }) {
			continue
		}
		t.count.Movement++
		m.Number, m.At = t.count.Movement, date(m.At)
		t.count.MovedAt = m.At
		r.Booked = append(r.Booked, booking{place, m.Number, m.At})
		if err := t.putMovement(&m); err != nil {
			return err
		}
	}
	return nil
}

func (t *tx) putMovement(m *daybook.Movement) error {
	return errors.Join(save(t, movementsBucket, numberKey(m.Number), m), t.put(movedBucket, timeKey(m.At, m.Number), nil))
}

// clockStep is the most that a clock is taken to have been set back while
// right, and not to have been wrong before.
const clockStep = time.Hour

// dateOf keeps a clock that goes back from adding to a past day: no movement is
// dated before the last. The exception is a last date that this machine's clock
// shows to lie in the future, which would otherwise drag all later ones along.
func (t *tx) dateOf(proven time.Time) time.Time {
	floor := t.count.MovedAt
	if now := time.Now().UTC().Truncate(time.Millisecond); floor.Sub(proven) > clockStep && floor.Sub(now) > clockStep {
		return proven
	}
	if proven.Before(floor) {
		return floor
	}
	return proven
}

// findBookings goes through all movements, for a sale whose record is damaged.
func (t *tx) findBookings(sale *redeem.Sale) (booked []booking) {
	proven := maps.Collect(daybook.MovementsOf(sale))
	if len(proven) == 0 {
		return nil
	}
	for e, err := range t.span(movementsBucket, nil, nil, false) {
		if err != nil || !bytes.Contains(e.Value, []byte(sale.ID)) {
			continue
		}
		m, err := decode[daybook.Movement](t, movementsBucket, e.Key, e.Value)
		for _, place := range slices.Sorted(maps.Keys(proven)) {
			if p := proven[place]; err == nil && m.SaleID == sale.ID && m.Kind == p.Kind && m.Amount == p.Amount && m.Reference == p.Reference {
				booked = append(booked, booking{place, m.Number, m.At})
				delete(proven, place)
				break
			}
		}
	}
	return booked
}

// Movements implements [daybook.Keeper].
func (s *Store) Movements(ctx context.Context, q daybook.MovementQuery) iter.Seq2[daybook.Movement, error] {
	return func(yield func(daybook.Movement, error) bool) {
		all := s.byDate(ctx, q)
		if q.Close != "" {
			closed, err := s.Closed(ctx, q.Close)
			if err != nil {
				yield(daybook.Movement{}, err)
				return
			}
			all = s.byNumber(ctx, closed.After, closed.Through)
		}
		matches := q.Matcher()
		for m, err := range all {
			if (err != nil || matches(&m)) && !yield(m, err) {
				return
			}
		}
	}
}

func (s *Store) byNumber(ctx context.Context, after, through uint64) iter.Seq2[daybook.Movement, error] {
	if s.format < movementsBucket.since {
		return s.derived(ctx)
	}
	return records[daybook.Movement](ctx, s, movementsBucket, after+1, through, false)
}

// byDate yields the movements of q's period, and maybe others.
func (s *Store) byDate(ctx context.Context, q daybook.MovementQuery) iter.Seq2[daybook.Movement, error] {
	return func(yield func(daybook.Movement, error) bool) {
		if s.format < movementsBucket.since {
			sorted(s.derived(ctx), q.Matcher())(yield)
			return
		}
		low, high := period(q.From, q.To)
		var passed []byte // the last key of the index that was used
		indexed := true
		for m, err := range stream(ctx, s, func(t *tx, b *batch[daybook.Movement]) bool {
			for e, err := range t.index(movedBucket, low, high, false) {
				if indexed = err == nil; !indexed {
					return false
				}
				if m, err := load[daybook.Movement](t, movementsBucket, numberKey(numberOf(e.Key))); err == nil {
					b.add(m)
				} else if !errors.Is(err, errAbsent) {
					b.fail(err)
				}
				if passed, low = e.Key, append(slices.Clip(e.Key), 0); b.fullAfterOne() {
					return true
				}
			}
			return false
		}) {
			if !yield(m, err) || (err != nil && !errors.Is(err, ErrDamaged)) {
				return
			}
		}
		if indexed {
			return
		}
		// Without the index the rest come as they were written, which is nearly by date.
		for m, err := range s.byNumber(ctx, 0, math.MaxUint64) {
			if (err != nil || bytes.Compare(timeKey(m.At, m.Number), passed) > 0) && !yield(m, err) {
				return
			}
		}
	}
}

// derived gives a journal of format 1 the movements that migrating it will write.
func (s *Store) derived(ctx context.Context) iter.Seq2[daybook.Movement, error] {
	return func(yield func(daybook.Movement, error) bool) {
		var number uint64
		for sale, err := range s.Sales(ctx, daybook.Query{}) {
			if err != nil && !yield(daybook.Movement{}, err) {
				return
			}
			for _, m := range daybook.MovementsOf(&sale) {
				number++
				if m.Number = number; !yield(m, nil) {
					return
				}
			}
		}
	}
}

// sorted holds all that it keeps in memory. Only a command that reads a journal of format 1 needs it.
func sorted(all iter.Seq2[daybook.Movement, error], keep func(*daybook.Movement) bool) iter.Seq2[daybook.Movement, error] {
	return func(yield func(daybook.Movement, error) bool) {
		var kept []daybook.Movement
		for m, err := range all {
			if err != nil && (!yield(m, err) || !errors.Is(err, ErrDamaged)) {
				return
			}
			if err == nil && keep(&m) {
				kept = append(kept, m)
			}
		}
		slices.SortFunc(kept, func(a, b daybook.Movement) int { return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Number, b.Number)) })
		for _, m := range kept {
			if !yield(m, nil) {
				return
			}
		}
	}
}
