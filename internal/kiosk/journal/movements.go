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

// booking records, in a sale, that one of its movements has been written. If the movement's own record
// is lost, it can be made again from the booking.
type booking struct {
	Place  int       `json:"place"` // see daybook.MovementsOf
	Number uint64    `json:"number"`
	At     time.Time `json:"at"`
}

// writeNewMovements writes the movements that a sale proves for the first time, and adds their
// bookings to r.
func (t *tx) writeNewMovements(r *saleRecord, date func(proven time.Time) time.Time) error {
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

// maxClockStep is the largest step back that counts as a correction of a clock that was about right.
// After a larger step, the earlier time counts as wrong.
const maxClockStep = time.Hour

// dateOf gives the date for a new movement. It is never before the last movement's date, so a clock
// that goes back cannot add to a past day. The exception is a last date that is in the future by this
// machine's clock too. Such a date is ignored, or all later movements would get it.
func (t *tx) dateOf(proven time.Time) time.Time {
	floor := t.count.MovedAt
	if now := time.Now().UTC().Truncate(time.Millisecond); floor.Sub(proven) > maxClockStep && floor.Sub(now) > maxClockStep {
		return proven
	}
	if proven.Before(floor) {
		return floor
	}
	return proven
}

// findBookings recovers the bookings of a sale whose record is damaged, by going through all
// movements.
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
		return s.derivedMovements(ctx)
	}
	return records[daybook.Movement](ctx, s, movementsBucket, after+1, through, false)
}

// byDate yields the movements of q's period, and maybe others.
func (s *Store) byDate(ctx context.Context, q daybook.MovementQuery) iter.Seq2[daybook.Movement, error] {
	return func(yield func(daybook.Movement, error) bool) {
		if s.format < movementsBucket.since {
			sortedByDate(s.derivedMovements(ctx), q.Matcher())(yield)
			return
		}
		low, high := period(q.From, q.To)
		var lastKey []byte // the last key of the index that was used
		indexed := true
		fill := func(t *tx, b *batch[daybook.Movement]) (more bool) {
			for e, err := range t.indexSpan(movedBucket, low, high, false) {
				indexed = err == nil
				if !indexed {
					return false
				}
				if m, err := load[daybook.Movement](t, movementsBucket, numberKey(numberOf(e.Key))); err == nil {
					b.add(m)
				} else if !errors.Is(err, errAbsent) {
					b.fail(err)
				}
				lastKey, low = e.Key, append(slices.Clip(e.Key), 0)
				b.seen++
				if b.full() {
					return true
				}
			}
			return false
		}
		for m, err := range stream(ctx, s, fill) {
			if !yield(m, err) || (err != nil && !errors.Is(err, ErrDamaged)) {
				return
			}
		}
		if indexed {
			return
		}
		// The index is damaged. The remaining movements come in the order of their numbers, which is nearly
		// the order of their dates.
		for m, err := range s.byNumber(ctx, 0, math.MaxUint64) {
			if (err != nil || bytes.Compare(timeKey(m.At, m.Number), lastKey) > 0) && !yield(m, err) {
				return
			}
		}
	}
}

// derivedMovements yields, for a journal of format 1, the movements that its migration will write.
func (s *Store) derivedMovements(ctx context.Context) iter.Seq2[daybook.Movement, error] {
	return func(yield func(daybook.Movement, error) bool) {
		var number uint64
		for sale, err := range s.Sales(ctx, daybook.Query{}) {
			if err != nil && !yield(daybook.Movement{}, err) {
				return
			}
			for _, m := range daybook.MovementsOf(&sale) {
				number++
				m.Number = number
				if !yield(m, nil) {
					return
				}
			}
		}
	}
}

// sortedByDate yields the movements that keep accepts, by date. It has them all in memory at once.
// Only a command that reads a journal of format 1 needs it.
func sortedByDate(all iter.Seq2[daybook.Movement, error], keep func(*daybook.Movement) bool) iter.Seq2[daybook.Movement, error] {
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
