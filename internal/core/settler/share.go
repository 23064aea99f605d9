package settler

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Partner divides the calls between settlers that know the same sales, as a
// lane's and its hub's do.
type Partner interface {
	// MayCall reports whether the sale's next call is this settler's to make. It
	// is asked under the settler's lock, last as the call is written down.
	MayCall(s *sale.Sale) bool
	// PermitNewHold is asked before a [sale.TakesNewReference]. A [sale.Reason] ends the
	// collecting; after any other error it is asked again.
	PermitNewHold(ctx context.Context, s *sale.Sale) error
}

type noPartner struct{}

func (noPartner) MayCall(*sale.Sale) bool                         { return true }
func (noPartner) PermitNewHold(context.Context, *sale.Sale) error { return nil }

// SetPartner gives the settler a partner.
func (s *Settler) SetPartner(partner Partner) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.partner = partner
}

func (s *Settler) mayCall(sold *sale.Sale) bool { return !sold.Foreign && s.partner.MayCall(sold) }

// SharedJournal is a [Journal] that others write too. The settler's own copy of a
// sale is then only a guess, and each change is made to the stored one.
type SharedJournal interface {
	// Change writes what change makes of the sale, unless it returns false,
	// with no other write between. It returns the sale as it is stored. One
	// that is another settler's to work on is [sale.Sale.Foreign].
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

// commitShared also writes what is owed, so that a call never overtakes the answer to the last.
func (s *Settler) commitShared(e *entry, change sale.Amendment) (refusal error) {
	now := s.opts.Link.Now()
	stored, err := s.shared.Change(e.sale.ID, func(current sale.Sale) (sale.Sale, bool) {
		for _, owed := range e.unwritten {
			current, _ = sale.Edited(current, now, infallible(owed))
		}
		var edited sale.Sale
		if edited, refusal = sale.Edited(current, now, change); refusal != nil {
			return current, len(e.unwritten) > 0
		}
		return edited, true
	})
	if s.opts.Writes.Track(err) != nil {
		return err // in the journal's own words, since it is no lane's disk
	}
	e.unwritten = nil
	s.publish(e, stored, false)
	return refusal
}

func (s *Settler) recordShared(e *entry, change func(sale.Edit), guess sale.Sale) {
	if s.commitShared(e, infallible(change)) != nil {
		e.unwritten = append(e.unwritten, change)
		s.publish(e, guess, true)
	}
}
