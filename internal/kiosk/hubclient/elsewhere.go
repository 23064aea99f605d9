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

// elsewhere gives an id as the hub has it, if it may be that of another lane's sale.
func (u *Client) elsewhere(id sale.ID, ownErr error) (sale.ID, bool) {
	upper := strings.ToUpper(strings.TrimSpace(string(id)))
	return sale.ID(upper), errors.Is(ownErr, sale.ErrNoSuchSale) && u.Joined() && saleID.MatchString(upper)
}

// Refund is the kiosk's, for any lane's sale. Another lane's is written down
// before the hub is asked, and waits here while the hub is away.
func (u *Client) Refund(ctx context.Context, id sale.ID, req sale.RefundRequest) (sale.Sale, error) {
	sold, err := u.lane.Settler.Amend(id, sale.AddRefund(req))
	id, elsewhere := u.elsewhere(id, err)
	if !elsewhere {
		return sold, err
	}
	if err := sale.CheckRefund(req); err != nil {
		return sale.Sale{}, err
	}
	ctx = context.WithoutCancel(ctx) // it is how long the caller waits for the money
	p := parcel{Sale: id, Refund: sale.Refund{Key: req.Key, Amount: req.Amount, Reason: req.Reason, By: req.By, CreatedAt: u.lane.Now()}}
	err = u.posting.Do(ctx, func() (err error) { sold, err = u.refundElsewhere(ctx, p); return err })
	return sold, err
}

func (u *Client) refundElsewhere(ctx context.Context, p parcel) (sale.Sale, error) {
	all := u.parcels()
	earlier := slices.IndexFunc(all, p.is)
	switch {
	case earlier >= 0 && (all[earlier].Refund.Amount != p.Refund.Amount || all[earlier].Refund.Reason != p.Refund.Reason):
		return sale.Sale{}, sale.ClashWithRefund(p.Sale, all[earlier].Refund)
	case earlier >= 0 && all[earlier].Refusal != nil:
		return sale.Sale{}, *all[earlier].Refusal
	case earlier >= 0:
		p = all[earlier]
	case u.Status().RefundsWaiting >= maxWaiting:
		return sale.Sale{}, away("This lane already holds %d refunds for the hub. Take this one at another lane, or once the hub is back.", maxWaiting)
	default:
		if err := u.file(p); err != nil {
			return sale.Sale{}, err
		}
	}
	if !u.Away() {
		done, err := u.post(ctx, &p, earlier >= 0)
		if done.Sale.Replayed = done.Replayed; err == nil {
			return done.Sale, nil
		}
		if isVerdict(err) && earlier < 0 { // whoever asked is told now, so there is nothing to keep
			return sale.Sale{}, errors.Join(err, u.unfile(p))
		}
	}
	u.wakeFeed.Send()
	sold := u.standIn(p.Sale)
	sold.Replayed = earlier >= 0
	return sold, nil
}

// OnlyOwn words the result of a change that a lane makes only to its own sales.
func (u *Client) OnlyOwn(sold sale.Sale, err error) (sale.Sale, error) {
	if errors.Is(err, sale.ErrNoSuchSale) && u.Joined() {
		err = sale.Saying(sale.ReasonNoSuchSale, "No sale with that id was made at this lane. Another lane's can be refunded here; do anything else there, or at the hub.")
	}
	return sold, err
}

// standIn is all that the lane knows of another's sale: the refunds that it has taken for it.
func (u *Client) standIn(id sale.ID) sale.Sale {
	why := sale.Saying(sale.ReasonHubAway, "This sale was not made at this lane, and the hub, which would know it, is away. A refund can be written down here meanwhile.")
	s := sale.Sale{ID: id, Outcome: sale.Waiting, Reason: &why, CreatedAt: u.lane.Now(), History: []sale.Step{}}
	for _, p := range u.parcels() {
		if p.Sale != id || p.Refusal != nil {
			continue
		}
		fate := sale.StepRefundHandedToHub
		if p.waiting() {
			s.Refunds, fate = append(s.Refunds, p.Refund), sale.StepRefundWaitsForHub
		}
		sale.Edit{Sale: &s, At: p.Refund.CreatedAt}.Note(sale.Step{Kind: fate, Amount: p.Refund.Amount, By: p.Refund.By})
	}
	return s
}

// Find looks a text up at the hub, if it is the id of no sale of this lane's.
func (u *Client) Find(ctx context.Context, text string) (sale.Sale, bool) {
	id, mayBe := u.elsewhere(sale.ID(text), sale.ErrNoSuchSale)
	if !mayBe {
		return sale.Sale{}, false
	}
	if _, err := u.lane.Settler.Sale(id); !errors.Is(err, sale.ErrNoSuchSale) {
		return sale.Sale{}, false
	}
	found, err := u.Await(ctx, id, func(*sale.Sale) bool { return true })
	return found, err == nil
}

// askAgain is how often the hub is asked for a sale that someone waits for.
const askAgain = 150 * time.Millisecond

// Await is the kiosk's, for any lane's sale.
func (u *Client) Await(ctx context.Context, id sale.ID, done func(*sale.Sale) bool) (sale.Sale, error) {
	sold, err := u.lane.Settler.Await(ctx, id, done)
	id, elsewhere := u.elsewhere(id, err)
	for elsewhere {
		if u.Away() {
			return u.standIn(id), nil
		}
		if sold, err = call(context.WithoutCancel(ctx), u.client(), protocol.SaleRoute, shortCall, id); isVerdict(err) {
			return sale.Sale{}, err
		} else if err != nil {
			return u.standIn(id), nil //nolint:nilerr // a hub that is away is a state to show
		}
		if done(&sold) || !wait.Sleep(ctx, askAgain) {
			break
		}
	}
	return sold, err
}
