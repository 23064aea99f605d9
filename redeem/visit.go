package redeem

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// visit takes one scan through its lookup to the outcome of the sale that it
// pays for. It is the settler's [settler.Live].
type visit struct {
	lane.Scan
	k *Kiosk

	// identified is closed once exchange and lookup have ended, and is nil for
	// a code that came with its sale. Kiosk.mu guards the fields below.
	identified chan struct{}
	access     link.Access
	balance    *Amount // live, if Fanatics has told us
	err        error
	sale       SaleID
}

func (k *Kiosk) newVisit(text string, source ScanSource) (*visit, error) {
	read, err := code.Read(text, k.gateway.Inspect)
	if err != nil {
		return nil, err
	}
	return &visit{Scan: lane.Scan{Code: read, Source: source, ShownAt: time.Now()}, k: k}, nil
}

// identify asks Fanatics who the customer is and what they have, while the
// amount is still being typed. It tries even while the link is down.
func (v *visit) identify() {
	k := v.k
	v.identified = make(chan struct{})
	k.link.Go(func(ctx context.Context) {
		access := k.link.Access("", Credentials{Assertion: v.Assertion})
		balance, err := access.Balance(ctx)
		k.atLane(func(now time.Time) {
			v.access = access
			v.lookedUp(balance, err)
			if sale.IsOutage(err) {
				k.link.Failed(err)
			} else if err != nil {
				k.lane.Refuse(now, &v.Scan, sale.ReasonFor(err))
			}
			close(v.identified)
		})
	})
}

func (v *visit) lookedUp(balance Amount, err error) {
	if v.err = err; err == nil {
		v.balance = &balance
	}
	v.k.policy.LookedUp(v.Code, err)
}

func (v *visit) describe() Customer {
	opts := v.k.opts
	c := Customer{ExpiresIn: max(0, opts.ScanLifetime-time.Since(v.ShownAt))}
	switch {
	case v.balance != nil:
		c.Balance = new(v.balance.WholeCents())
	case v.err == nil && !v.k.link.IsDown() && time.Since(v.ShownAt) < opts.HoldWait:
		c.Checking = true
	case v.Hint != nil:
		c.Hint = new(v.Hint.WholeCents())
	}
	return c
}

func (v *visit) attach(e sale.Edit) { e.Attach(v.Customer, v.Assertion) }

// pay starts the clock on a sale that has both its amount and its customer.
// When time is up the offline policy answers the cashier, but the call in
// flight runs on: cutting it short would only leave its result unknown.
func (v *visit) pay(id SaleID) {
	k := v.k
	v.sale = id
	if k.link.IsDown() {
		v.decideOffline()
		k.link.CheckSoon()
		return
	}
	time.AfterFunc(k.opts.HoldWait, func() {
		if s, err := k.settler.Sale(id); err == nil && s.Outcome == Waiting {
			v.OutOfReach(&Outage{Cause: "no answer within " + k.opts.HoldWait.String()})
		}
	})
	k.settler.Serve(id, v)
}

// Balance takes the lookup that the scan started, once, and else makes one.
func (v *visit) Balance(ctx context.Context, access *link.Access) (Amount, error) {
	if v.identified != nil && access.Fan == "" {
		<-v.identified
		if *access = v.access; v.err == nil {
			return *v.balance, nil
		}
		// An outage during the scan may have passed since.
		if !sale.IsOutage(v.err) || v.k.link.IsDown() {
			return 0, v.err
		}
	}
	balance, err := access.Balance(ctx)
	v.k.atLane(func(time.Time) { v.lookedUp(balance, err) })
	return balance, err
}

// OutOfReach has the offline policy answer the cashier.
func (v *visit) OutOfReach(cause error) {
	v.k.atLane(func(time.Time) {
		v.k.link.Failed(cause)
		v.decideOffline()
	})
}

func (v *visit) decideOffline() {
	way := v.k.link.Status()
	v.k.settler.Decide(v.sale, func(e sale.Edit) error {
		amount, err := v.k.policy.Decide(e.Sale, v.Code, v.balance, way, e.At)
		if err == nil {
			e.AcceptOffline(amount, way.Cause)
		}
		return err
	})
}
