package sandbox

import (
	"errors"
	"fmt"
	"slices"

	"fancash-kiosk/redeem"
)

// Ledger is every hold that the sandbox has made, oldest first.
type Ledger []Hold

// Ledger returns a copy of the ledger.
func (s *Sandbox) Ledger() Ledger {
	s.mu.Lock()
	defer s.mu.Unlock()
	ledger := make(Ledger, len(s.order))
	for i, hold := range s.order {
		ledger[i] = *hold
	}
	return ledger
}

// OpenHolds returns what a customer can spend, and a copy of the holds on the rest of their money.
func (s *Sandbox) OpenHolds(fan redeem.FanID) (spendable redeem.Amount, open Ledger) {
	s.mu.Lock()
	defer s.mu.Unlock()
	account := s.accounts[fan]
	spendable = account.available() // this drops the holds that have ended
	for _, hold := range account.held {
		open = append(open, *hold)
	}
	return spendable, open
}

// Totals add up a ledger.
type Totals struct {
	Captures int           `json:"captures"`
	Captured redeem.Amount `json:"captured"`
	Refunded redeem.Amount `json:"refunded"`
	Held     redeem.Amount `json:"held"`
}

// Totals adds up the ledger.
func (l Ledger) Totals() (t Totals) {
	for _, hold := range l {
		t.Captured += hold.Captured
		t.Refunded += hold.Refunded
		if hold.Captured > 0 {
			t.Captures++
		} else if hold.Open() {
			t.Held += hold.Amount
		}
	}
	return t
}

// Audit checks the kiosk's promises, given every sale of every lane once the
// faults have ended and before any is resolved.
func (l Ledger) Audit(sales []redeem.Sale) error {
	unclaimed := map[string]Hold{}
	for _, hold := range l {
		unclaimed[hold.Reference] = hold
	}
	var errs []error
	for _, sale := range sales {
		var own Ledger
		for _, hold := range sale.Holds {
			if theirs, ok := unclaimed[hold.Auth.Reference]; ok {
				own = append(own, theirs)
				delete(unclaimed, theirs.Reference)
			}
		}
		if err := own.auditSale(&sale); err != nil {
			errs = append(errs, fmt.Errorf("sale %s (%s, %s): %w", sale.ID, sale.Outcome, sale.Settlement(), err))
		}
	}
	for _, hold := range unclaimed {
		errs = append(errs, fmt.Errorf("no journal knows hold %s of %s", hold.Reference, hold.Amount))
	}
	return errors.Join(errs...)
}

func (l Ledger) auditSale(sale *redeem.Sale) error {
	paid, concerns := l.Totals(), sale.Concerns()
	flagged := func(kinds ...redeem.ConcernKind) bool {
		return slices.ContainsFunc(concerns, func(c redeem.Concern) bool { return slices.Contains(kinds, c.Kind) })
	}
	captureInDoubt := flagged(redeem.ConcernCaptureUnknown, redeem.ConcernRestored)
	owed := sale.Outcome == redeem.Approved || sale.Outcome == redeem.AcceptedOffline
	due := sale.Approved
	for _, deduction := range sale.Deductions {
		due = max(0, due-deduction.Amount) // a lane and its hub may each have deducted the last of it
	}
	if !owed {
		due = 0
	}
	switch {
	case !sale.Settled() && !sale.NeedsAttention():
		return errors.New("it is neither settled nor flagged")
	case paid.Captures > 1:
		return fmt.Errorf("it was captured %d times", paid.Captures)
	case paid.Captured > sale.Approved:
		return fmt.Errorf("the customer paid %s, and the cashier was told %s", paid.Captured, sale.Approved)
	case sale.Captured() > paid.Captured || sale.Refunded() > paid.Refunded:
		return fmt.Errorf("the journal claims %s captured and %s refunded, and the ledger has %+v", sale.Captured(), sale.Refunded(), paid)
	case paid.Captured != sale.Captured() && !captureInDoubt:
		return fmt.Errorf("the ledger has %s captured, and the journal %s", paid.Captured, sale.Captured())
	case sale.Settled() && paid.Captured < due && !captureInDoubt && !flagged(redeem.ConcernUncollected):
		return fmt.Errorf("only %s of %s was captured, and that is not flagged", paid.Captured, sale.Approved)
	case paid.Refunded > paid.Captured || paid.Refunded > sale.Captured()-sale.Refundable():
		return fmt.Errorf("%s was refunded, which is more than was asked for", paid.Refunded)
	case paid.Refunded != sale.Refunded() && !flagged(redeem.ConcernRefundUnknown, redeem.ConcernRestored):
		return fmt.Errorf("the ledger has %s refunded, and the journal %s", paid.Refunded, sale.Refunded())
	case paid.Captured-paid.Refunded > due && !captureInDoubt &&
		!flagged(redeem.ConcernRefundUnknown, redeem.ConcernRefundRefused, redeem.ConcernCaptureIDMissing, redeem.ConcernBlocked):
		return fmt.Errorf("the customer is still out %s, and that is not flagged", paid.Captured-paid.Refunded-due)
	}
	for _, hold := range l {
		named := func(c redeem.Concern) bool {
			return c.Kind == redeem.ConcernBlocked || (c.Reference == hold.Reference && c.Kind != redeem.ConcernUncollected)
		}
		if hold.Open() && !slices.ContainsFunc(concerns, named) {
			return fmt.Errorf("hold %s is still open, and is not flagged", hold.Reference)
		}
	}
	return nil
}
