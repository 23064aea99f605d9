package settler

import (
	"time"

	"fancash-kiosk/internal/core/sale"
)

// entry is a sale in memory, with its retry state, which a restart may
// forget. The Settler methods in this file need its lock held.
type entry struct {
	sale         sale.Sale // replaced whole and never changed in place, so copies may share its slices
	unsaved      bool      // the journal lacks facts that sale has
	busy         bool      // a worker has it
	due          time.Time
	failures     int
	failingSince time.Time
	resumed      bool              // it was loaded from the journal, and not made by this process
	unwritten    []func(sale.Edit) // the changes that a [SharedJournal] journal lacks
	refundCheck  *refundCheck      // for the refund that was sent last
	rejected     []sale.Secret     // the tokens with which its calls have been refused, since the last success
}

// commit makes a change only if it can be written: an outcome that promises
// something, a call about to be sent, a cancellation, a refund.
func (s *Settler) commit(e *entry, change sale.Amendment) error {
	if s.shared != nil {
		return s.commitShared(e, change)
	}
	edited, err := sale.Edited(e.sale, s.opts.Link.Now(), change)
	if err != nil {
		return err
	}
	if err := s.opts.Writes.Track(s.opts.Journal.Put(edited)); err != nil {
		return err
	}
	s.publish(e, edited, false)
	return nil
}

// record makes a change even if it cannot be written; the queue then writes it later.
// Use it for what has already happened. It is also safe for a decline, since a
// restart declines every sale that the journal has as waiting.
func (s *Settler) record(e *entry, change func(sale.Edit)) {
	edited, _ := sale.Edited(e.sale, s.opts.Link.Now(), infallible(change))
	if s.shared != nil {
		s.recordShared(e, change, edited)
		return
	}
	err := s.opts.Writes.Track(s.opts.Journal.Put(edited))
	if !s.opts.Writes.isBroken() {
		s.publish(e, edited, err != nil)
	}
}

func infallible(change func(sale.Edit)) sale.Amendment {
	return func(e sale.Edit) error {
		change(e)
		return nil
	}
}

// flush tries again to write an unsaved sale.
func (s *Settler) flush(e *entry) {
	if e.unsaved {
		s.record(e, func(sale.Edit) {})
	}
}

func (s *Settler) decline(e *entry, reason sale.Reason) {
	if e.sale.Outcome == sale.Waiting && !e.sale.Foreign {
		s.record(e, func(edit sale.Edit) { edit.Decline(reason) })
	}
}

// publish makes a changed sale the current one, and tells everyone who listens.
func (s *Settler) publish(e *entry, now sale.Sale, unsaved bool) {
	before := e.sale
	e.sale, e.unsaved = now, unsaved
	if now.Outcome != before.Outcome && now.Outcome != sale.Waiting {
		s.counts[now.Outcome]++
		s.opts.Logger.Info("sale decided", "sale", now.ID, "outcome", now.Outcome, "approved", now.Approved)
	}
	if now.Settled() && !before.Settled() {
		s.opts.Logger.Info("sale settled", "sale", now.ID, "settlement", now.Settlement(), "needs_attention", now.NeedsAttention())
	}
	s.opts.OnChange(&now)
	s.wallets.track(&before, &now)
	s.updateOpenSales(e)
}

// updateOpenSales keeps an entry among the open ones for just as long as it needs work.
func (s *Settler) updateOpenSales(e *entry) {
	done := e.sale.Settled() || (s.shared != nil && !s.mayCall(&e.sale))
	if done && !e.unsaved && !e.busy {
		delete(s.open, e.sale.ID)
		s.snapshots.Delete(e.sale.ID)
	} else {
		s.open[e.sale.ID] = e
		s.snapshots.Store(e.sale.ID, e.withoutCredentials())
	}
	s.opts.Changed.Notify()
}

func (s *Settler) load(id sale.ID) (*entry, error) {
	if e, ok := s.open[id]; ok {
		return e, nil
	}
	if s.opts.Writes.isBroken() {
		return nil, sale.Because(sale.ReasonStopping)
	}
	stored, err := s.opts.Journal.Sale(id)
	if e, ok := s.open[stored.ID]; ok { // the journal takes an id in any letter case
		return e, nil
	}
	return &entry{sale: stored, resumed: true}, err
}

// withoutCredentials is the sale as other packages may see it.
func (e *entry) withoutCredentials() sale.Sale {
	shown := e.sale
	shown.Credentials = sale.Credentials{}
	return shown
}
