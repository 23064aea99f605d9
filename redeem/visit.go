package redeem

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/core/settler"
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
	seen       *sale.BalanceReading // the live balance, if Fanatics has told us
	seenFrom   time.Time            // when that lookup began
	err        error
	sale       SaleID
	asked      Request
	atMost     Amount       // zero unless the sale is made with Request.UpToCapOf
	venue      *venueAnswer // nil until the hub is asked
}

func (k *Kiosk) newVisit(text string, source ScanSource) (*visit, error) {
	read, err := code.Read(text, k.gateway.Inspect)
	if err != nil {
		return nil, err
	}
	if read.Unverified == nil {
		k.link.NoteCode(read.Claims)
	}
	return &visit{Scan: lane.Scan{Code: read, ID: rand.Text()[:16], Source: source, ShownAt: time.Now()}, k: k}, nil
}

// identify asks Fanatics who the customer is and what they have, while the
// amount is still being typed. It tries even while the link is down.
func (v *visit) identify() {
	k := v.k
	v.identified = make(chan struct{})
	k.link.Go(func(ctx context.Context) {
		defer close(v.identified)
		access := k.link.Access("", Credentials{Assertion: v.Assertion})
		err := v.lookUp(ctx, &access)
		k.atLane(func(now time.Time) {
			v.access = access
			k.settler.GiveTokens(v.sale, access)
			if sale.IsOutage(err) {
				k.link.NoteOutage(err)
			} else if err != nil {
				k.lane.Refuse(now, &v.Scan, sale.ReasonFor(err))
			}
		})
	})
}

func (v *visit) lookUp(ctx context.Context, access *link.Access) error {
	k := v.k
	lookup, err := k.settler.LookUp(ctx, access, FanID(v.Subject))
	k.policy.NoteLookup(v.Code, err)
	if err == nil {
		k.policy.RememberBalance(v.Code, lookup.BalanceReading)
	}
	if sale.IsRefusal(err, RefusedUnattributed) && !v.Expires.IsZero() && v.Expires.Before(k.link.FanaticsNow()) {
		err = sale.Because(ReasonCodeRefused) // not proof, but the customer is here and can get a new code
	}
	k.atLane(func(time.Time) {
		v.err = err
		if err == nil {
			v.seen, v.seenFrom = &lookup.BalanceReading, lookup.Began
		}
		k.lane.Identified(&v.Scan, access.Fan)
	})
	return err
}

func (v *visit) attach(e sale.Edit) { e.Attach(v.Customer, v.Assertion) }

// startPaying starts the clock on a sale that has both its amount and its customer.
// When time is up the offline policy may answer the cashier, but the call in
// flight runs on: cutting it short would only leave its result unknown.
func (v *visit) startPaying(id SaleID, asked Request) {
	k := v.k
	v.sale, v.asked, v.venue = id, asked, nil
	k.lastPayer = v
	if earlier, err := k.settler.Sale(asked.NotAgain); err == nil && earlier.Customer == v.Customer {
		k.decline(id, sale.ReasonLikelyDuplicate)
		return
	}
	serve := func(offline error) {
		if errors.Is(offline, settler.ErrUndecided) {
			time.AfterFunc(k.opts().HoldWait, func() { k.atLane(v.waitedEnough) })
			k.settler.StartLive(id, v)
		}
	}
	if linkStatus := k.link.Status(); linkStatus.State == LinkDown {
		k.link.CheckSoon()
		v.decideOffline(linkStatus.Cause, serve)
	} else {
		serve(settler.ErrUndecided)
	}
}

func (v *visit) waitedEnough(time.Time) {
	cause := "no answer within " + v.k.opts().HoldWait.String()
	v.decideOffline(cause, func(err error) {
		if err == nil {
			v.k.link.NoteSlow(cause)
		} else if errors.Is(err, settler.ErrUndecided) {
			v.k.slow = v.sale
		}
	})
}

// Balance uses the lookup that the scan started, the first time. After that it makes a new one.
func (v *visit) Balance(ctx context.Context, access *link.Access) (lookup settler.Lookup, err error) {
	fromScan := v.identified != nil && access.Fan == ""
	if fromScan {
		<-v.identified
		*access, err = v.access, v.err
	}
	// An outage during the scan may have passed since.
	if !fromScan || (sale.IsOutage(err) && !v.k.link.IsDown()) {
		err = v.lookUp(ctx, access)
	}
	if err != nil {
		return lookup, err
	}
	v.k.mu.Lock()
	defer v.k.mu.Unlock()
	if v.atMost > 0 { // a hold would be for the whole amount, which is more than the cashier chose
		return lookup, sale.Saying(sale.ReasonScanGone, "Fanatics is back, so the offline limit is over. Enter the whole amount, and ask for the phone again.")
	}
	return settler.Lookup{BalanceReading: *v.seen, Began: v.seenFrom}, v.checkLikelyMistake(v.seen.Balance + v.seen.Held)
}

// checkLikelyMistake declines a sale that the cashier probably did not mean: the customer
// has just paid, or can pay only a small part of the amount.
func (v *visit) checkLikelyMistake(balance Amount) error {
	switch {
	case v.Paid != "":
		return sale.Because(sale.ReasonScanGone)
	case balance >= Cent && balance < min(v.asked.Amount, v.asked.LeastPartial):
		return sale.WithFigures(sale.ReasonFarAboveBalance, sale.Figures{Balance: balance, Due: v.asked.Amount})
	}
	return nil
}

// OutOfReach has the offline policy answer the cashier.
func (v *visit) OutOfReach(cause error) {
	v.k.atLane(func(time.Time) {
		v.k.link.NoteOutage(cause)
		v.decideOffline(cause.Error(), func(error) {}) // the sale has the result
	})
}

// decideOffline applies the offline policy, and calls done with nil if the sale was accepted.
// It declines only if the link is known to be down; while the link is merely slow, the sale
// keeps waiting. If a hub has to be asked, done runs later, also under the kiosk's lock.
func (v *visit) decideOffline(cause string, done func(error)) {
	linkStatus := v.k.link.Status()
	if err := v.applyPolicy(cause, linkStatus); errors.Is(err, errAskingHub) {
		v.venue.waiting = append(v.venue.waiting, func() { done(v.applyPolicy(cause, linkStatus)) })
	} else {
		done(err)
	}
}

func (v *visit) applyPolicy(cause string, linkStatus link.Status) error {
	k := v.k
	return k.settler.Decide(v.sale, func(e sale.Edit) error {
		if e.Fan == "" && v.access.Fan != "" { // the scan's tokens may outlast its code
			e.Fan, e.Credentials = v.access.Fan, v.access.Credentials
		}
		if e.Seen == nil {
			e.Seen = v.seen
		}
		limited := *e.Sale
		limited.Requested = cmp.Or(min(v.atMost, e.Requested), e.Requested)
		amount, err := k.policy.Decide(&limited, v.Code, linkStatus)
		if err == nil {
			err = v.checkLikelyMistake(amount)
		}
		if err == nil && k.hub != nil && k.hub.Joined() {
			amount, err = v.withinVenue(e, amount)
		}
		switch {
		case errors.Is(err, errAskingHub):
		case err == nil:
			e.AcceptOffline(amount, cause)
		case linkStatus.State != LinkDown || linkStatus.Slow:
			return settler.ErrUndecided
		}
		return err
	})
}
