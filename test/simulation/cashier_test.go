package simulation

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"fancash-kiosk/redeem"
)

// receipt is what the cashier knows of one sale.
type receipt struct {
	agreed                         redeem.FanID // who agreed to pay; nobody, if the sale was rung up again
	entered                        time.Time
	id                             redeem.SaleID
	outcome                        redeem.Outcome // empty if the till never got an answer
	approved                       redeem.Amount
	triedToCancel, changedAtHub    bool
	cancelConfirmed                bool
	refundsTried, refundsConfirmed redeem.Amount
}

type cashier struct {
	*lane
	rng   *rand.Rand
	sales []*receipt
}

func (l *lane) trade() {
	c := &cashier{lane: l, rng: l.random("cashier", l.name)}
	for i := range salesPerLane {
		if c.isOff() {
			c.pause(20 * time.Second)
			continue
		}
		c.pause(pick(c.rng, 200*time.Millisecond, 5*time.Second, 20*time.Second))
		sale := c.serve(fmt.Sprintf("%s-%d", l.name, i))
		if sale.id == "" {
			continue
		}
		c.sales = append(c.sales, sale)
		c.locked(func() { c.receipts = append(c.receipts, sale) })
		switch c.rng.IntN(10) {
		case 0:
			c.pause(pick(c.rng, 100*time.Millisecond, 10*time.Second))
			c.cancel(sale)
		case 1, 2:
			c.refund(pick(c.rng, sale, pick(c.rng, c.sales...)), fmt.Sprintf("refund-%d", i))
		case 4, 5:
			if c.hubs != nil {
				c.refundAnyLanesSale(fmt.Sprintf("return-%s-%d", l.name, i))
			}
		case 3:
			if p := c.running(); p != nil {
				_, _ = p.kiosk.Retry(pick(c.rng, c.sales...).id, "") // most have nothing to retry
			}
		}
	}
}

func (c *cashier) pause(longest time.Duration) { time.Sleep(between(c.rng, time.Microsecond, longest)) }

func (c *cashier) someAmount() redeem.Amount { return redeem.Amount(1+c.rng.IntN(3000)) * redeem.Cent }

// ringUp enters a sale that a customer has agreed to.
func (c *cashier) ringUp(req redeem.Request, agreed redeem.FanID) *receipt {
	sale := &receipt{agreed: agreed, entered: time.Now()}
	c.locked(func() { c.receiptByKey[req.Key] = sale })
	c.ask(req, sale)
	return sale
}

// awaitOutcome sends the same request until it has an outcome. The customer
// shows their phone whenever the lane asks for it.
func (c *cashier) awaitOutcome(req redeem.Request, sale *receipt, customer person) {
	impatient := c.rng.IntN(16) == 0
	for attempt := 0; sale.outcome == "" && (sale.id != "" || attempt < 12) && !c.isOff(); attempt++ {
		c.pause(100 * time.Millisecond << min(attempt, 5))
		if c.asksForAPhone(sale) {
			customer.show()
			c.pause(100 * time.Millisecond)
		}
		if impatient && sale.id != "" {
			c.cancel(sale)
			c.pause(time.Millisecond)
		}
		c.ask(req, sale)
	}
}

func (c *cashier) asksForAPhone(sale *receipt) bool {
	p := c.running()
	if p == nil {
		return false
	}
	now, err := p.kiosk.Sale(sale.id)
	return err == nil && now.Outcome == redeem.Waiting && now.Customer == ""
}

func (c *cashier) ask(req redeem.Request, sale *receipt) {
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
	sale.id = answer.ID
	if answer.Outcome != redeem.Waiting {
		sale.outcome, sale.approved = answer.Outcome, answer.Approved
	}
}

func (c *cashier) cancel(sale *receipt) {
	if p := c.running(); p != nil {
		c.locked(func() { sale.triedToCancel = true })
		_, err := p.kiosk.Cancel(sale.id, "")
		sale.cancelConfirmed = sale.cancelConfirmed || err == nil
	}
}

// refund sends its request twice, as a till does that missed the answer.
func (c *cashier) refund(sale *receipt, key string) {
	req := redeem.RefundRequest{Key: key, Amount: pick(c.rng, c.someAmount(), max(redeem.Cent, (sale.approved/2).WholeCents()), max(redeem.Cent, sale.approved))}
	c.locked(func() { sale.refundsTried += req.Amount })
	confirmed := false
	for range 2 {
		c.pause(time.Second)
		if p := c.running(); p != nil {
			confirmed = p.refund(sale.id, req) == nil || confirmed // many are rightly refused
		}
	}
	if confirmed {
		c.locked(func() { sale.refundsConfirmed += req.Amount })
	}
}

func (p *process) refund(id redeem.SaleID, req redeem.RefundRequest) (err error) {
	if p.hubClient != nil {
		_, err = p.hubClient.Refund(context.Background(), id, req)
	} else {
		_, err = p.kiosk.Refund(id, req)
	}
	return err
}

// refundAnyLanesSale refunds one of the venue's latest sales, whichever lane made it.
func (c *cashier) refundAnyLanesSale(key string) {
	c.count("refund at another lane")
	c.refund(c.someReceipt(c.rng), key)
}

// someReceipt is nil before the first sale.
func (w *world) someReceipt(rng *rand.Rand) (sale *receipt) {
	w.locked(func() {
		if n := len(w.receipts); n > 0 {
			sale = pick(rng, w.receipts[max(0, n-6):]...)
		}
	})
	return sale
}
