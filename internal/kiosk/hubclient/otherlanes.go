package hubclient

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

var saleID = regexp.MustCompile(`^S[0-9]{1,18}-[A-Z2-7]{8}$`)

// otherLanesID returns an id in the hub's spelling, and reports whether it may be the id of another
// lane's sale. ownErr is the result of looking the id up at this lane.
func (c *Client) otherLanesID(id sale.ID, ownErr error) (sale.ID, bool) {
	upper := strings.ToUpper(strings.TrimSpace(string(id)))
	return sale.ID(upper), errors.Is(ownErr, sale.ErrNoSuchSale) && c.Joined() && saleID.MatchString(upper)
}

// Refund is like the kiosk's Refund, but takes any lane's sale. A refund of another lane's sale is
// saved in the outbox before the hub is asked, and waits there while the hub is away.
func (c *Client) Refund(ctx context.Context, id sale.ID, req sale.RefundRequest) (sale.Sale, error) {
	return c.RefundIfUnchanged(ctx, id, "", req)
}

// RefundIfUnchanged is [Client.Refund], if the sale still has the revision that was shown. The outbox does
// not keep the revision: once a refund waits there, the customer has gone.
func (c *Client) RefundIfUnchanged(ctx context.Context, id sale.ID, shown sale.Revision, req sale.RefundRequest) (sale.Sale, error) {
	if c.Joined() {
		req.Lane = c.opts.Lane
	}
	sold, err := c.amendAtLane(id, sale.IfUnchanged(shown, sale.AddRefund(req)))
	id, atOtherLane := c.otherLanesID(id, err)
	if !atOtherLane {
		return sold, err
	}
	if err := sale.CheckRefund(req); err != nil {
		return sale.Sale{}, err
	}
	ctx = context.WithoutCancel(ctx) // ctx limits only how long the caller waits for the money
	p := outboxRefund{Sale: id, Refund: sale.Refund{Key: req.Key, Amount: req.Amount, Reason: req.Reason, By: req.By, CreatedAt: c.lane.Now()}}
	err = c.outboxGate.Do(ctx, func() (err error) {
		sold, err = c.refundAtHub(ctx, p, shown)
		return err
	})
	return sold, err
}

// refundAtHub saves a refund in the outbox, and sends it unless the hub is away. The caller holds
// outboxGate.
func (c *Client) refundAtHub(ctx context.Context, p outboxRefund, shown sale.Revision) (sale.Sale, error) {
	all, away := c.outboxRefunds(), c.Away()
	earlier := slices.IndexFunc(all, p.sameRefund)
	switch {
	case earlier >= 0 && (all[earlier].Refund.Amount != p.Refund.Amount || all[earlier].Refund.Reason != p.Refund.Reason):
		return sale.Sale{}, sale.ClashWithRefund(p.Sale, all[earlier].Refund)
	case earlier >= 0 && all[earlier].Refusal != nil:
		return sale.Sale{}, *all[earlier].Refusal
	case earlier >= 0:
		p, shown = all[earlier], ""
	case away && !shown.Allows(new(c.placeholderSale(p.Sale))):
		return sale.Sale{}, sale.Because(sale.ReasonSaleChanged)
	case c.Status().RefundsWaiting >= maxWaiting:
		return sale.Sale{}, awayError("This lane already holds %d refunds for the hub. Take this one at another lane, or once the hub is back.", maxWaiting)
	default:
		if err := c.saveInOutbox(p); err != nil {
			return sale.Sale{}, err
		}
	}
	if !away {
		reply, err := c.sendRefund(ctx, &p, earlier >= 0, shown)
		reply.Sale.Replayed = reply.Replayed
		if err == nil {
			return reply.Sale, nil
		}
		if isRejection(err) && earlier < 0 { // the caller gets the refusal at once, so the outbox need not keep it
			return sale.Sale{}, errors.Join(err, c.removeFromOutbox(p))
		}
	}
	c.wakeFeed.Send()
	sold := c.placeholderSale(p.Sale)
	sold.Replayed = earlier >= 0
	return sold, nil
}

// AmendOwn makes a change that a lane can make only to its own sales. On a joined lane it
// rewords "no such sale" to say where another lane's sale can be changed.
func (c *Client) AmendOwn(id sale.ID, change sale.Amendment) (sale.Sale, error) {
	sold, err := c.amendAtLane(id, change)
	if errors.Is(err, sale.ErrNoSuchSale) && c.Joined() {
		err = sale.Saying(sale.ReasonNoSuchSale, "No sale with that id was made at this lane. Another lane's can be refunded here; do anything else there, or at the hub.")
	}
	return sold, err
}

// placeholderSale represents another lane's sale while the hub is away. It holds all that this lane
// knows of the sale: the refunds that were entered here.
func (c *Client) placeholderSale(id sale.ID) sale.Sale {
	why := sale.Saying(sale.ReasonHubAway, "This sale was not made at this lane, and the hub, which would know it, is away. A refund can be written down here meanwhile.")
	s := sale.Sale{ID: id, Outcome: sale.Waiting, Reason: &why, CreatedAt: c.lane.Now(), History: []sale.Step{}}
	for _, p := range c.outboxRefunds() {
		if p.Sale != id || p.Refusal != nil {
			continue
		}
		kind := sale.StepRefundHandedToHub
		if p.waiting() {
			p.Refund.Lane, p.Refund.Unverified = c.opts.Lane, true
			s.Refunds, kind = append(s.Refunds, p.Refund), sale.StepRefundWaitsForHub
		}
		sale.Edit{Sale: &s, At: p.Refund.CreatedAt}.Note(sale.Step{Kind: kind, Amount: p.Refund.Amount, By: p.Refund.By})
	}
	return s
}

// Find looks a sale up at the hub, if text is a sale's id and this lane has no such sale.
func (c *Client) Find(ctx context.Context, text string) (sale.Sale, bool) {
	id, mayBe := c.otherLanesID(sale.ID(text), sale.ErrNoSuchSale)
	if !mayBe {
		return sale.Sale{}, false
	}
	if _, err := c.lane.Settler.Sale(id); !errors.Is(err, sale.ErrNoSuchSale) {
		return sale.Sale{}, false
	}
	found, err := c.Await(ctx, id, func(*sale.Sale) bool { return true })
	return found, err == nil
}

// pollInterval is how often the hub is asked for a sale that someone waits for.
const pollInterval = 150 * time.Millisecond

// Await is like the kiosk's Await, but takes any lane's sale.
func (c *Client) Await(ctx context.Context, id sale.ID, done func(*sale.Sale) bool) (sale.Sale, error) {
	sold, err := c.lane.Settler.Await(ctx, id, done)
	id, atOtherLane := c.otherLanesID(id, err)
	for atOtherLane {
		if c.Away() {
			return c.placeholderSale(id), nil
		}
		sold, err = askHub(context.WithoutCancel(ctx), c.connection(), protocol.SaleRoute, shortTimeout, id)
		if isRejection(err) {
			return sale.Sale{}, err
		}
		if err != nil {
			return c.placeholderSale(id), nil //nolint:nilerr // the placeholder tells the caller that the hub is away
		}
		if done(&sold) || !wait.Sleep(ctx, pollInterval) {
			break
		}
	}
	return sold, err
}
