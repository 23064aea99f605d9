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

// parcel is a refund that was taken here for another lane's sale.
type parcel struct {
	Sale    sale.ID      `json:"sale"`
	Refund  sale.Refund  `json:"refund"`
	TakenIn sale.Era     `json:"taken_in,omitempty"` // the last in which the hub took it
	Refusal *sale.Reason `json:"refusal,omitempty"`
	EndedAt time.Time    `json:"ended_at,omitzero"`
}

func (p parcel) waiting() bool { return p.TakenIn == 0 && p.Refusal == nil }

func (p parcel) is(other parcel) bool {
	return p.Sale == other.Sale && p.Refund.Key == other.Refund.Key
}

const (
	outboxNote journal.Note = "hub refunds"

	maxWaiting = 200
	maxOutbox  = 500
	// keepParcels is how long one is remembered after its end: a refusal to be
	// shown, and a refund to be told again to a hub that is restored.
	keepParcels = 7 * 24 * time.Hour
	// awaitSale is how long a refund waits for its sale to reach the hub.
	awaitSale = 24 * time.Hour
)

func (u *Client) parcels() (all []parcel) {
	u.with(func() { all = u.outbox })
	return all
}

// The methods below need u.posting held.

// file writes the outbox with p in it.
func (u *Client) file(p parcel) error {
	return u.writeOutbox(append(slices.DeleteFunc(slices.Clone(u.parcels()), p.is), p))
}

func (u *Client) unfile(p parcel) error {
	return u.writeOutbox(slices.DeleteFunc(slices.Clone(u.parcels()), p.is))
}

func (u *Client) writeOutbox(all []parcel) error {
	over, now := len(all)-maxOutbox, u.lane.Now()
	all = slices.DeleteFunc(all, func(p parcel) bool {
		old := !p.waiting() && (over > 0 || now.Sub(p.EndedAt) > keepParcels)
		if old {
			over--
		}
		return old
	})
	if journal.WriteNote(u.opts.Journal, outboxNote, all) != nil {
		return sale.Because(sale.ReasonJournalFailed)
	}
	u.with(func() { u.outbox = all })
	u.lane.Changed.Notify()
	return nil
}

// post offers a parcel to the hub, and files what becomes of it unless that is a refusal.
func (u *Client) post(ctx context.Context, p *parcel, late bool) (done protocol.RefundReply, err error) {
	era, err := u.presentEra(ctx)
	if err == nil && p.Refund.Era == 0 {
		p.Refund.Era = era
		err = u.file(*p)
	}
	if err != nil {
		return done, away("%v", err)
	}
	if done, err = call(ctx, u.client(), protocol.RefundRoute, shortCall, protocol.RefundRequest{Sale: p.Sale, Refund: p.Refund, Late: late}); err != nil {
		return done, err
	}
	p.TakenIn, p.EndedAt = era, u.lane.Now()
	if i := slices.IndexFunc(done.Sale.Refunds, func(r sale.Refund) bool { return r.Key == p.Refund.Key }); i >= 0 && done.Sale.Refunds[i].Withheld != "" {
		p.Refusal = new(sale.Saying(sale.ReasonRefundTooLarge, "%s", done.Sale.Refunds[i].Withheld))
	}
	_ = u.file(*p) // else it is offered again, which does no harm
	return done, nil
}

// isVerdict tells the hub's no to a refund from its not being there for the lane.
func isVerdict(err error) bool {
	switch sale.CodeOf(err) {
	case "", sale.ReasonHubAway, sale.ReasonHubDatabaseFailed, sale.ReasonLaneUnknown, sale.ReasonLaneRevoked, sale.ReasonLaneNewer:
		return false
	default:
		return true
	}
}

// deliver offers what waits, and again what was taken before the hub was
// restored. It reports whether that hub still lacks the sale of such a refund.
func (u *Client) deliver(ctx context.Context) (untold bool, err error) {
	err = u.posting.Do(ctx, func() error {
		for _, p := range u.parcels() {
			if p.Refusal != nil || p.TakenIn == u.era {
				continue
			}
			_, err := u.post(ctx, &p, true)
			if errors.Is(err, sale.ErrNoSuchSale) && (p.TakenIn != 0 || u.lane.Now().Sub(p.Refund.CreatedAt) < awaitSale) {
				untold = untold || p.Refund.Era != u.era
				continue
			}
			if isVerdict(err) {
				p.Refusal, p.EndedAt = new(sale.ReasonFor(err)), u.lane.Now()
				err = u.file(p)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	return untold, err
}

func (u *Client) giveUpOutbox(ctx context.Context) (given int, err error) {
	err = u.posting.Do(ctx, func() error {
		all := slices.Clone(u.parcels())
		for i, p := range all {
			if p.waiting() {
				all[i].Refusal = new(sale.Saying(sale.ReasonLaneLeft, "The lane left before the hub answered, so look the sale up before you refund it again."))
				all[i].EndedAt = u.lane.Now()
				given++
			}
		}
		return u.writeOutbox(all)
	})
	return given, err
}
