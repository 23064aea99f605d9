package simulation

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"fancash-kiosk/redeem"
)

// told is what the cashier heard of one sale.
type told struct {
	agreed                         redeem.FanID // who agreed to pay; nobody, if the sale was rung up again
	entered                        time.Time
	id                             redeem.SaleID
	outcome                        redeem.Outcome // empty if the till never got an answer
	approved                       redeem.Amount
	triedToCancel                  bool
	cancelConfirmed                bool
	refundsTried, refundsConfirmed redeem.Amount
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
		sale := c.serve(fmt.Sprintf("%s-%d", l.name, i))
		if sale.id == "" {
			continue
		}
		c.sales = append(c.sales, sale)
		switch c.rng.IntN(10) {
		case 0:
			c.pause(pick(c.rng, 100*time.Millisecond, 10*time.Second))
			c.cancel(sale)
		case 1, 2:
			c.refund(pick(c.rng, sale, pick(c.rng, c.sales...)), fmt.Sprintf("refund-%d", i))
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
func (c *cashier) ringUp(req redeem.Request, agreed redeem.FanID) *told {
	sale := &told{agreed: agreed, entered: time.Now()}
	c.locked(func() { c.told[req.Key] = sale })
	c.ask(req, sale)
	return sale
}

// seeThrough sends the same request until it has an outcome. The customer
// shows their phone whenever the lane asks for it.
func (c *cashier) seeThrough(req redeem.Request, sale *told, customer person) {
	impatient := c.rng.IntN(16) == 0
	for attempt := 0; sale.outcome == "" && (sale.id != "" || attempt < 12); attempt++ {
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

func (c *cashier) asksForAPhone(sale *told) bool {
	p := c.running()
	if p == nil {
		return false
	}
	now, err := p.kiosk.Sale(sale.id)
	return err == nil && now.Outcome == redeem.Waiting && now.Customer == ""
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
	confirmed := false
	for range 2 {
		c.pause(time.Second)
		if p := c.running(); p != nil {
			_, err := p.kiosk.Refund(sale.id, req) // many are rightly refused
			confirmed = confirmed || err == nil
		}
	}
	if confirmed {
		sale.refundsConfirmed += req.Amount
	}
}
