package hubclient

import (
	"context"
	"errors"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/protocol"
)

// outboxRefund is a refund that was entered at this lane for another lane's sale. It stays in the
// outbox, a note in the journal, until some time after the hub has answered.
type outboxRefund struct {
	Sale    sale.ID      `json:"sale"`
	Refund  sale.Refund  `json:"refund"`
	TakenIn sale.Era     `json:"taken_in,omitempty"` // the last era in which the hub took the refund
	Site    string       `json:"site,omitempty"`     // of the hub that took it
	Refusal *sale.Reason `json:"refusal,omitempty"`
	EndedAt time.Time    `json:"ended_at,omitzero"`
}

func (p outboxRefund) waiting() bool { return p.TakenIn == 0 && p.Refusal == nil }

func (p outboxRefund) sameRefund(other outboxRefund) bool {
	return p.Sale == other.Sale && p.Refund.Key == other.Refund.Key
}

const (
	outboxNote journal.Note = "hub refunds"

	maxWaiting = 200
	maxOutbox  = 500
	// keepEnded is how long a refund stays in the outbox after the hub has taken or refused it. A refusal
	// stays so that the status can show it. A refund that was taken stays so that it can be sent again if
	// the hub is restored.
	keepEnded = 7 * 24 * time.Hour
	// awaitSale is how long a refund waits for its sale to reach the hub.
	awaitSale = 24 * time.Hour
	// askAgainAfter is the pause before such a refund is sent again. Without it, each would delay every upload.
	askAgainAfter = 30 * time.Second
)

// outboxRefunds returns the outbox, which the caller must not change.
func (c *Client) outboxRefunds() (all []outboxRefund) {
	c.locked(func() { all = c.outbox })
	return all
}

// The caller of each method below holds outboxGate, unless the method takes the gate itself.

// saveInOutbox adds p to the outbox, or replaces its earlier version, and writes the outbox.
func (c *Client) saveInOutbox(p outboxRefund) error {
	return c.writeOutbox(append(slices.DeleteFunc(slices.Clone(c.outboxRefunds()), p.sameRefund), p))
}

// removeFromOutbox writes the outbox without p.
func (c *Client) removeFromOutbox(p outboxRefund) error {
	return c.writeOutbox(slices.DeleteFunc(slices.Clone(c.outboxRefunds()), p.sameRefund))
}

// writeOutbox saves the outbox. It drops the ended refunds that are older than keepEnded or do not fit
// in maxOutbox.
func (c *Client) writeOutbox(all []outboxRefund) error {
	over, now := len(all)-maxOutbox, c.lane.Now()
	all = slices.DeleteFunc(all, func(p outboxRefund) bool {
		old := !p.waiting() && (over > 0 || now.Sub(p.EndedAt) > keepEnded)
		if old {
			over--
		}
		return old
	})
	if err := journal.WriteNote(c.opts.Journal, outboxNote, all); err != nil {
		return sale.Because(sale.ReasonJournalFailed)
	}
	c.locked(func() { c.outbox = all })
	c.lane.Changed.Notify()
	return nil
}

// sendRefund sends a refund to the hub, and saves the hub's reply in the outbox. If the hub answers
// with an error, the caller decides what to save.
func (c *Client) sendRefund(ctx context.Context, p *outboxRefund, late bool, shown sale.Revision) (reply protocol.RefundReply, err error) {
	era, err := c.fetchEra(ctx)
	if err == nil && p.Refund.Era == 0 {
		p.Refund.Era = era
		err = c.saveInOutbox(*p)
	}
	if err != nil {
		return reply, awayError("%v", err)
	}
	reply, err = askHub(ctx, c.connection(), protocol.RefundRoute, shortTimeout, protocol.RefundRequest{Sale: p.Sale, Refund: p.Refund, Late: late, Shown: shown})
	if err != nil {
		return reply, err
	}
	p.TakenIn, p.Site, p.EndedAt = era, c.opts.Setup.Site, c.lane.Now()
	i := sale.IndexOfRequest(reply.Sale.Refunds, p.Refund)
	if i >= 0 && reply.Sale.Refunds[i].Withheld != "" {
		p.Refusal = new(sale.Saying(sale.ReasonRefundTooLarge, "%s", reply.Sale.Refunds[i].Withheld))
	}
	_ = c.saveInOutbox(*p) // if this fails, the refund is sent again, which does no harm
	return reply, nil
}

// isRejection reports whether the hub rejected the request itself, rather than being unavailable to
// this lane.
func isRejection(err error) bool {
	switch sale.CodeOf(err) {
	case "", sale.ReasonHubAway, sale.ReasonHubDatabaseFailed, sale.ReasonLaneUnknown, sale.ReasonLaneRevoked, sale.ReasonLaneNewer:
		return false
	default:
		return true
	}
}

// unmatchedRefund names a refund whose sale the hub lacked in one era.
type unmatchedRefund struct {
	sale sale.ID
	key  string
	era  sale.Era
}

// sendOutbox sends the refunds that are waiting, and sends again those that the hub took before it was
// restored. The caller holds feedGate.
func (c *Client) sendOutbox(ctx context.Context) error {
	if time.Since(c.unmatchedSince) >= askAgainAfter {
		c.unmatched, c.unmatchedSince = map[unmatchedRefund]bool{}, time.Now()
	}
	return c.outboxGate.Do(ctx, func() error {
		for _, p := range c.outboxRefunds() {
			takenElsewhere := p.Site != "" && p.Site != c.opts.Setup.Site
			request := unmatchedRefund{sale: p.Sale, key: p.Refund.Key, era: c.era}
			if p.Refusal != nil || p.TakenIn == c.era || takenElsewhere || c.unmatched[request] {
				continue
			}
			_, err := c.sendRefund(ctx, &p, true, "")
			if errors.Is(err, sale.ErrNoSuchSale) && (p.TakenIn != 0 || c.lane.Now().Sub(p.Refund.CreatedAt) < awaitSale) {
				c.unmatched[request] = true
				continue
			}
			if isRejection(err) {
				p.Refusal, p.EndedAt = new(sale.ReasonFor(err)), c.lane.Now()
				err = c.saveInOutbox(p)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// giveUpOutbox marks every waiting refund as refused, and returns their number.
func (c *Client) giveUpOutbox(ctx context.Context) (givenUp int, err error) {
	err = c.outboxGate.Do(ctx, func() error {
		all := slices.Clone(c.outboxRefunds())
		for i, p := range all {
			if p.waiting() {
				all[i].Refusal = new(sale.Saying(sale.ReasonLaneLeft, "The lane left before the hub answered, so look the sale up before you refund it again."))
				all[i].EndedAt = c.lane.Now()
				givenUp++
			}
		}
		return c.writeOutbox(all)
	})
	return givenUp, err
}
