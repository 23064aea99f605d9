package simulation

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// receipt is what the cashier knows of one sale.
type receipt struct {
	agreed                         redeem.FanID // who agreed to pay; nobody, if the sale was rung up again
	lane                           *lane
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
	rng        *rand.Rand
	sales      []*receipt
	codes      map[redeem.FanID]string // the last that each customer showed here
	triesAgain redeem.FanID            // the next customer, if their sale was cancelled to be rung up anew
	resting    *restingPhone
}

func (l *lane) trade() {
	c := &cashier{lane: l, rng: l.random("cashier", l.name), codes: map[redeem.FanID]string{}}
	defer c.takePhoneAway()
	sales := salesPerLane
	if l.hubs != nil {
		sales = salesPerJoinedLane
	}
	for i := range sales {
		if c.isOff() {
			c.pause(20 * time.Second)
			continue
		}
		c.waitForTech()
		c.pause(pick(c.rng, 200*time.Millisecond, 5*time.Second, 20*time.Second))
		sale := c.serve(fmt.Sprintf("%s-%d", l.name, i))
		if sale.id == "" {
			continue
		}
		c.sales = append(c.sales, sale)
		c.locked(func() { c.receipts = append(c.receipts, sale) })
		action := c.rng.IntN(10)
		if c.droppedDuringHold(sale) && c.rng.IntN(2) == 0 {
			action = 0
		}
		switch action {
		case 0:
			c.pause(pick(c.rng, 100*time.Millisecond, 10*time.Second))
			c.cancel(sale)
			c.triesAgain = pick(c.rng, sale.agreed, sale.agreed, "")
		case 1, 2:
			c.refund(pick(c.rng, sale, pick(c.rng, c.sales...)), fmt.Sprintf("refund-%d", i))
		case 4, 5:
			if c.hubs != nil {
				c.refundAnyLanesSale(fmt.Sprintf("return-%s-%d", l.name, i))
			}
		case 7:
			if c.hubs != nil {
				pick(c.rng, c.mistypeReturn, c.reuseKey)()
			}
		case 8, 9:
			if c.hubs != nil && c.lanFault() != sandbox.NoFault {
				c.cancelWhileCutOff()
			}
		case 3:
			c.retry(pick(c.rng, c.sales...))
		case 6:
			if doubtful := c.someDoubtfulRefund(c.rng, c.lane); doubtful != nil {
				c.retry(doubtful)
			}
		}
	}
}

func (c *cashier) waitForTech() {
	for {
		var closed bool
		c.locked(func() { closed = c.closed })
		if !closed {
			return
		}
		c.pause(2 * time.Second)
	}
}

// droppedDuringHold reports a sale that was accepted offline after its hold was sent.
// Cancelling such a sale leaves a hold on the customer's money until the link is back.
func (c *cashier) droppedDuringHold(sale *receipt) (dropped bool) {
	c.locked(func() { dropped = sale.outcome == redeem.AcceptedOffline && len(c.accepted[sale.id].Holds) > 0 })
	return dropped
}

func (c *cashier) pause(longest time.Duration) { time.Sleep(between(c.rng, time.Microsecond, longest)) }

const highestPrice = 30 * redeem.Dollar

// someAmount is often a round price, so that one amount can be mistaken for another.
func (c *cashier) someAmount() redeem.Amount {
	anyPrice := redeem.Cent + redeem.Amount(c.rng.Int64N(int64(highestPrice))).WholeCents()
	return pick(c.rng, anyPrice, anyPrice, anyPrice, 5*redeem.Dollar, 20*redeem.Dollar)
}

// ringUp enters a sale that a customer has agreed to.
func (c *cashier) ringUp(req redeem.Request, agreed redeem.FanID) *receipt {
	sale := &receipt{agreed: agreed, lane: c.lane, entered: time.Now()}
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
			c.heedNotice()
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
		err := p.cancel(sale.id)
		sale.cancelConfirmed = sale.cancelConfirmed || err == nil
	}
}

func (p *process) cancel(id redeem.SaleID) (err error) {
	if p.hubClient != nil {
		_, err = p.hubClient.AmendOwn(id, sale.Cancel("", sale.DefaultCancelWindow))
	} else {
		_, err = p.kiosk.Cancel(id, "")
	}
	return err
}

func (c *cashier) refund(sale *receipt, key string) {
	amount := pick(c.rng, c.someAmount(), max(redeem.Cent, (sale.approved/2).WholeCents()), max(redeem.Cent, sale.approved))
	c.refundAmount(sale, redeem.RefundRequest{Key: key, Amount: amount})
}

// refundAmount sends its request twice, as a till does that missed the answer.
func (c *cashier) refundAmount(sale *receipt, req redeem.RefundRequest) {
	c.locked(func() { sale.refundsTried += req.Amount })
	confirmed := false
	for range 2 {
		c.pause(time.Second)
		if p := c.running(); p != nil {
			confirmed = p.refund(sale.id, req) == nil || confirmed // many are rightly refused
		}
	}
	if confirmed {
		c.locked(func() {
			sale.refundsConfirmed += req.Amount
			c.returns = append(c.returns, takenReturn{at: c.lane, sale: sale.id, refund: redeem.Refund{Key: req.Key, Amount: req.Amount}})
		})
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

// takeReturns refunds the same amount of several recent sales, while this machine cannot send refunds.
func (l *lane) takeReturns(faultPeriod context.Context, rng *rand.Rand) {
	c := &cashier{lane: l, rng: rng}
	if l.isHub {
		c.lane = pick(rng, l.lanes...)
	}
	var paid []*receipt
	l.locked(func() {
		paid = slices.DeleteFunc(slices.Clone(l.receipts), func(r *receipt) bool { return r.lane != c.lane || r.approved == 0 })
	})
	if len(paid) > 1 {
		l.count("backlog of refunds")
	}
	amount := pick(rng, redeem.Dollar, 5*redeem.Dollar)
	for _, sale := range paid[max(0, len(paid)-5):] {
		if faultPeriod.Err() == nil {
			c.refundAmount(sale, redeem.RefundRequest{Key: fmt.Sprint("backlog-", time.Now().UnixNano()), Amount: amount})
		}
	}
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
