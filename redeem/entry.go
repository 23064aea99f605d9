package redeem

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"
)

// entry is a sale in memory, with what the kiosk need not remember across a
// restart. The Kiosk methods in this file that take one need k.mu held.
type entry struct {
	sale     Sale // replaced whole and never changed in place, so copies may share its slices
	unsaved  bool // the journal lacks facts that sale has
	busy     bool // a worker has it
	due      time.Time
	failures int

	// While the outcome is waiting:
	visit    *visit
	deadline *time.Timer
}

// change edits a private copy of a sale.
type change func(s *Sale, at time.Time)

// commit makes a change only if it can be written: an outcome that promises
// something, a call about to be sent, a cancellation, a refund.
func (k *Kiosk) commit(e *entry, apply change) error {
	sale := k.edited(e, apply)
	if err := k.written(k.journal.Put(sale)); err != nil {
		return err
	}
	k.publish(e, sale, false)
	return nil
}

// record makes a change even if it cannot be written, and leaves the write to
// the settler. That suits what has already happened, and a decline, since a
// restart declines whatever the journal has as waiting.
func (k *Kiosk) record(e *entry, apply change) {
	sale := k.edited(e, apply)
	err := k.written(k.journal.Put(sale))
	if !k.isBroken() {
		k.publish(e, sale, err != nil)
	}
}

func (k *Kiosk) flush(e *entry) {
	if e.unsaved {
		k.record(e, func(*Sale, time.Time) {})
	}
}

func (k *Kiosk) decline(e *entry, reason Reason) {
	if e.sale.Outcome == Waiting {
		k.record(e, func(s *Sale, at time.Time) { s.decline(at, reason) })
	}
}

func (k *Kiosk) edited(e *entry, apply change) Sale {
	sale, at := e.sale.clone(), k.clock.now()
	apply(&sale, at)
	sale.tidy(at)
	return sale
}

// isBroken says that nothing more may be changed or reported, since what is
// on disk is not known.
func (k *Kiosk) isBroken() bool { return errors.Is(k.journalErr, ErrJournalUncertain) }

// written notes how a write went, and words a failure for the cashier.
func (k *Kiosk) written(err error) error {
	if k.isBroken() {
		return ReasonStopping.reason()
	}
	if (err == nil) != (k.journalErr == nil) {
		k.announce()
		if err != nil {
			k.log.Error("cannot write the journal", "error", err)
		}
	}
	k.journalErr = err
	switch {
	case errors.Is(err, ErrJournalUncertain):
		k.broken <- err
		return ReasonStopping.reason()
	case err != nil:
		return ReasonJournalFailed.reason()
	}
	return nil
}

func (k *Kiosk) publish(e *entry, sale Sale, unsaved bool) {
	before := e.sale
	e.sale, e.unsaved = sale, unsaved
	if sale.Outcome != before.Outcome && sale.Outcome != Waiting {
		k.counts.Sales[sale.Outcome]++
		k.log.Info("sale decided", "sale", sale.ID, "outcome", sale.Outcome, "approved", sale.Approved)
		e.visit = nil
		e.stopDeadline()
	}
	if sale.Settled() && !before.Settled() {
		k.log.Info("sale settled", "sale", sale.ID, "settlement", sale.Settlement(), "needs_attention", sale.NeedsAttention())
	}
	k.lane.saw(e, before.Outcome)
	k.file(e)
	k.announce()
}

// file keeps an entry among the open ones for just as long as it needs work.
func (k *Kiosk) file(e *entry) {
	if e.sale.Settled() && !e.unsaved && !e.busy {
		delete(k.open, e.sale.ID)
		return
	}
	k.open[e.sale.ID] = e
}

func (e *entry) stopDeadline() {
	if e.deadline != nil {
		e.deadline.Stop()
	}
}

// setDeadline runs expire under k.mu after d, if the sale is still waiting then.
func (k *Kiosk) setDeadline(e *entry, d time.Duration, expire func()) {
	e.stopDeadline()
	var timer *time.Timer
	timer = time.AfterFunc(d, func() {
		k.mu.Lock()
		defer k.mu.Unlock()
		if e.deadline == timer && e.sale.Outcome == Waiting && k.calls.Err() == nil {
			expire()
		}
	})
	e.deadline = timer
}

func (k *Kiosk) inOrder() []*entry {
	return slices.SortedFunc(maps.Values(k.open), func(a, b *entry) int { return cmp.Compare(a.sale.Seq, b.sale.Seq) })
}

func (k *Kiosk) load(id SaleID) (*entry, error) {
	if e, ok := k.open[id]; ok {
		return e, nil
	}
	if k.isBroken() {
		return nil, ReasonStopping.reason()
	}
	sale, err := k.journal.Sale(id)
	return &entry{sale: sale}, err
}

// Sale returns a sale as it is now. Treat its slices as read-only.
func (k *Kiosk) Sale(id SaleID) (Sale, error) {
	return k.Await(context.Background(), id, func(*Sale) bool { return true })
}

// Await returns the sale once done says so, or as it is when ctx ends.
func (k *Kiosk) Await(ctx context.Context, id SaleID, done func(*Sale) bool) (Sale, error) {
	for timeIsUp := false; ; {
		k.mu.Lock()
		e, err := k.load(id)
		if err != nil {
			k.mu.Unlock()
			return Sale{}, err
		}
		sale, changed := e.public(), k.changed
		k.mu.Unlock()
		if done(&sale) || timeIsUp {
			return sale, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			timeIsUp = true
		}
	}
}

// public is the sale as it may leave the package.
func (e *entry) public() Sale {
	sale := e.sale
	sale.Credentials = Credentials{}
	return sale
}
