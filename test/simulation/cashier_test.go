package simulation

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"fancash-kiosk/redeem"
)

// forgery spoils the signature that it is added to.
const forgery = "-forged-"

// told is what the cashier heard of one sale.
type told struct {
	id              redeem.SaleID
	outcome         redeem.Outcome // empty if the till never got an answer
	approved        redeem.Amount
	triedToCancel   bool
	cancelConfirmed bool
	refundsTried    redeem.Amount
}

type cashier struct {
	*lane
	rng   *rand.Rand
	sales []*told
}

func (l *lane) trade() {
	c := &cashier{lane: l, rng: l.dice("cashier", l.name)}
	for i := range salesPerLane {
		c.pause(pick(c.rng, 200*time.Millisecond, 5*time.Second, 20*time.Second))
		sale := c.sell(fmt.Sprintf("%s-%d", l.name, i))
		if sale.id == "" {
			continue
		}
		c.sales = append(c.sales, sale)
		switch c.rng.IntN(8) {
		case 0:
			c.pause(pick(c.rng, 100*time.Millisecond, 10*time.Second))
			c.cancel(sale)
		case 1, 2:
			c.refund(pick(c.rng, c.sales...), fmt.Sprintf("refund-%d", i))
		}
	}
}

func (c *cashier) pause(longest time.Duration) { time.Sleep(between(c.rng, time.Microsecond, longest)) }

func (c *cashier) someAmount() redeem.Amount { return redeem.Amount(1+c.rng.IntN(3000)) * redeem.Cent }

// sell is a till that sends the same request until it has an outcome.
func (c *cashier) sell(key string) *told {
	sale := &told{}
	c.told[key] = sale
	fan := pick(c.rng, c.fans[min(1, c.rng.IntN(5)):]...) // the first, unverified, comes seldom
	if c.rng.IntN(3) == 0 {
		c.fanatics.SetBalance(fan, someBalance(c.rng))
	}
	code := c.fanatics.Code(fan)
	if c.rng.IntN(25) == 0 {
		code = strings.Replace(code, `"}`, forgery+`"}`, 1)
	}
	req := redeem.Request{Key: key, Amount: c.someAmount(), AllowPartial: c.rng.IntN(5) > 0}
	show := func() {
		if p := c.running(); p != nil {
			_ = p.kiosk.Show(code, redeem.FromCamera) // a stopping kiosk refuses it
		}
	}
	order := pick(c.rng, "code with the sale", "scan first", "amount first")
	switch order {
	case "code with the sale":
		req.Code = redeem.Secret(code)
	case "scan first":
		show()
		c.pause(pick(c.rng, 50*time.Millisecond, 4*time.Second))
	}
	impatient := c.rng.IntN(12) == 0
	for attempt := 0; sale.outcome == "" && attempt < 12; attempt++ {
		c.ask(req, sale)
		c.pause(100 * time.Millisecond << min(attempt, 5))
		if attempt == 0 && order == "amount first" {
			show()
			c.pause(100 * time.Millisecond)
		}
		if impatient && sale.id != "" && sale.outcome == "" {
			c.cancel(sale)
			c.pause(time.Millisecond)
		}
	}
	// A scan that no sale took must not pay for the next one, whose cashier believes another phone does.
	if p := c.running(); p != nil {
		p.kiosk.Dismiss()
	}
	return sale
}

func (c *cashier) ask(req redeem.Request, sale *told) {
	p := c.running()
	if p == nil {
		return
	}
	answer, err := p.kiosk.Sell(req)
	if reason, ok := errors.AsType[redeem.Reason](err); ok && (reason.Code == redeem.ReasonStopping || reason.Code == redeem.ReasonJournalFailed) {
		return
	}
	if err != nil || (sale.id != "" && sale.id != answer.ID) {
		c.fail("key %s gave sale %q, and now %q, %v", req.Key, sale.id, answer.ID, err)
	}
	if sale.id = answer.ID; answer.Outcome != redeem.Waiting {
		sale.outcome, sale.approved = answer.Outcome, answer.Approved
	}
}

func (c *cashier) cancel(sale *told) {
	if p := c.running(); p != nil {
		sale.triedToCancel = true
		_, err := p.kiosk.Cancel(sale.id, "")
		sale.cancelConfirmed = sale.cancelConfirmed || err == nil
	}
}

// refund sends its request twice, as a till does that missed the answer.
func (c *cashier) refund(sale *told, key string) {
	req := redeem.RefundRequest{Key: key, Amount: pick(c.rng, c.someAmount(), max(redeem.Cent, (sale.approved/2).WholeCents()), max(redeem.Cent, sale.approved))}
	sale.refundsTried += req.Amount
	for range 2 {
		c.pause(time.Second)
		if p := c.running(); p != nil {
			_, _ = p.kiosk.Refund(sale.id, req) // many are rightly refused; the ledger is the judge
		}
	}
}
