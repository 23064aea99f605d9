package redeem

import "time"

// Customer is what is known of the customer at the lane.
type Customer struct {
	ScanID    string  // names this showing; see [Request]
	Hash      string  // what [Sale.Customer] is in their sales
	Checking  bool    // Fanatics has not answered yet
	Balance   *Amount // live; nil while checking or offline
	Hint      *Amount // from the code, or less if the lane knows better; set only while Fanatics is out of reach
	ExpiresIn time.Duration

	Paid     *Sale // what they have just paid; they are then only looking, and are not on the lane
	PaidLast bool  // the newest sale was theirs
}

// ShownReceipt is the last receipt whose code was shown at the lane.
type ShownReceipt struct {
	Sale    SaleID
	Showing uint64 // counts from 1
}

// Lane is what the cashier's screen shows.
type Lane struct {
	Sequence uint64    // grows with each scan, notice, sale and outcome; starts anew with the kiosk
	Customer *Customer // scanned, and waiting for an amount
	Looking  *Customer // scanned after paying; see [Kiosk.Again]
	Notice   *Reason   // why the last scan was not taken
	Sale     *Sale     // the newest sale
	Slow     bool      // it cannot be taken offline, and keeps waiting for Fanatics
	Receipt  ShownReceipt
}

// Lane returns the state of the lane.
func (k *Kiosk) Lane() Lane {
	k.mu.Lock()
	defer k.mu.Unlock()
	view := k.lane.View(time.Now())
	shown := Lane{Sequence: view.Sequence, Notice: view.Notice, Receipt: k.receipt}
	if view.Scan != nil {
		customer := k.current.describe()
		customer.PaidLast = view.Last.Approved > 0 && view.Last.Customer == view.Scan.Customer
		if view.Scan.Paid == "" {
			shown.Customer = &customer
		} else {
			shown.Looking = &customer
		}
	}
	if view.Last.ID != "" {
		shown.Sale, shown.Slow = &view.Last, view.Last.Outcome == Waiting && view.Last.ID == k.slow
	}
	return shown
}

func (v *visit) describe() Customer {
	k := v.k
	c := Customer{ScanID: v.ID, Hash: v.Customer, ExpiresIn: max(0, k.opts().ScanLifetime-time.Since(v.ShownAt))}
	switch {
	case v.seen != nil:
		c.Balance = new(v.seen.Balance.WholeCents())
	case v.err == nil && k.Link().State != LinkDown && time.Since(v.ShownAt) < k.opts().HoldWait:
		c.Checking = true
	case v.Hint != nil:
		c.Hint = new(k.policy.AssumedBalance(v.Code).WholeCents())
	}
	if paid, err := k.settler.Sale(v.Paid); err == nil {
		c.Paid = &paid
		if c.Hint != nil {
			*c.Hint = max(0, *c.Hint-paid.Pending())
		}
		if c.Balance != nil && paid.BalanceAfter != nil { // a lookup may still count what is held
			*c.Balance = min(*c.Balance, *paid.BalanceAfter+paid.Refunded())
		}
	}
	return c
}
