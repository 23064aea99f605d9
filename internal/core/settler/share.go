package settler

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Partner divides the calls between settlers that know the same sales, as a
// lane's and its hub's do.
type Partner interface {
	// Leaves reports whether the sale's next call is this settler's to make. It
	// is asked under the settler's lock, last as the call is written down.
	Leaves(s *sale.Sale) bool
	// Permit is asked before a [sale.NewReference]. A [sale.Reason] ends the
	// collecting; after any other error it is asked again.
	Permit(ctx context.Context, s *sale.Sale) error
}

type nobody struct{}

func (nobody) Leaves(*sale.Sale) bool                   { return true }
func (nobody) Permit(context.Context, *sale.Sale) error { return nil }

// Share gives the settler a partner.
func (s *Settler) Share(partner Partner) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.partner = partner
}

func (s *Settler) mayCall(sold *sale.Sale) bool { return !sold.Foreign && s.partner.Leaves(sold) }

// Shared is a [Journal] that others write too. The settler's own copy of a
// sale is then only a guess, and each change is made to the stored one.
type Shared interface {
	// Change writes what change makes of the sale, unless it returns false,
	// with no other write between. It returns the sale as it is stored. One
	// that is another settler's to work on is [sale.Sale.Foreign].
	Change(id sale.ID, change func(sale.Sale) (sale.Sale, bool)) (sale.Sale, error)
}

// Take has the settler work on a sale of a [Shared] journal. It may be repeated.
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
		s.shown.Store(stored.ID, e.public())
		return
	}
	e.sale, e.due = stored, time.Time{}
	s.file(e)
	s.wake.Send()
}

// commitShared also writes what is owed, so that a call never overtakes the answer to the last.
func (s *Settler) commitShared(e *entry, change sale.Amendment) (refusal error) {
	now := s.opts.Link.Now()
	stored, err := s.shared.Change(e.sale.ID, func(current sale.Sale) (sale.Sale, bool) {
		for _, owed := range e.owed {
			current, _ = sale.Edited(current, now, surely(owed))
		}
		var edited sale.Sale
		if edited, refusal = sale.Edited(current, now, change); refusal != nil {
			return current, len(e.owed) > 0
		}
		return edited, true
	})
	if s.opts.Writes.Note(err) != nil {
		return err // in the journal's own words, since it is no lane's disk
	}
	e.owed = nil
	s.publish(e, stored, false)
	return refusal
}

func (s *Settler) recordShared(e *entry, change func(sale.Edit), guess sale.Sale) {
	if s.commitShared(e, surely(change)) != nil {
		e.owed = append(e.owed, change)
		s.publish(e, guess, true)
	}
}
