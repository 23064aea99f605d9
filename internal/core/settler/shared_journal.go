package settler

import (
	"time"

	"fancash-kiosk/internal/core/sale"
)

// SharedJournal is a [Journal] that others write too. The settler's own copy of a
// sale is then only a guess, and each change is made to the stored one.
type SharedJournal interface {
	// Change writes what change makes of the sale, unless it returns false,
	// with no other write between. It returns the sale as it is stored. If
	// another settler is working on the sale, [sale.Sale.Foreign] is set.
	Change(id sale.ID, change func(sale.Sale) (sale.Sale, bool)) (sale.Sale, error)
}

// Take has the settler work on a sale of a [SharedJournal] journal. It may be repeated.
func (s *Settler) Take(stored sale.Sale) {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.open[stored.ID]
	switch {
	case e == nil:
		e = &entry{resumed: true}
	case e.busy || e.unsaved:
		return
	case sale.Next(&e.sale) == sale.Next(&stored):
		e.sale = stored
		s.snapshots.Store(stored.ID, e.withoutCredentials())
		return
	}
	e.sale, e.due = stored, time.Time{}
	s.updateOpenSales(e)
	s.wake.Send()
}

// commitShared first writes any changes that could not be written before. So a new
// call is never stored without the answer to the call before it.
func (s *Settler) commitShared(e *entry, change sale.Amendment) (refusal error) {
	now := s.opts.Link.Now()
	stored, err := s.shared.Change(e.sale.ID, func(current sale.Sale) (sale.Sale, bool) {
		for _, earlier := range e.unwritten {
			current, _ = sale.Edited(current, now, infallible(earlier))
		}
		var edited sale.Sale
		edited, refusal = sale.Edited(current, now, change)
		if refusal != nil {
			return current, len(e.unwritten) > 0
		}
		return edited, true
	})
	failure := s.opts.Writes.Track(err)
	if failure != nil {
		return err // not Track's reason, which speaks of a lane's disk
	}
	e.unwritten = nil
	s.publish(e, stored, false)
	return refusal
}

func (s *Settler) recordShared(e *entry, change func(sale.Edit), guess sale.Sale) {
	if err := s.commitShared(e, infallible(change)); err != nil {
		e.unwritten = append(e.unwritten, change)
		s.publish(e, guess, true)
	}
}
