package offline

import (
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
)

// Memory is what the lane knows beyond its unsettled sales, across restarts.
type Memory interface {
	// Balance gives the newest that is known of a customer's balance, or nil:
	// what SetBalance was told, or what is [KnownBalance] from a settled sale.
	Balance(customer string) *sale.BalanceReading
	SetBalance(customer string, seen sale.BalanceReading) error
	// Flagged gives the sales that need attention, with their credentials.
	Flagged() ([]sale.Sale, error)
	// Newest gives the last few sales, newest first.
	Newest() []sale.Sale
}

// KnownBalance is the balance that a sale saw, adjusted by what the sale has captured
// and refunded since; or nil. What the sale has yet to collect is not taken off.
func KnownBalance(s *sale.Sale) *sale.BalanceReading {
	if s.Seen == nil {
		return nil
	}
	return &sale.BalanceReading{Balance: max(0, s.Seen.Balance+s.Seen.Held-s.Captured()-s.Unproven()+s.Refunded()), At: s.Seen.At}
}

// dateGrain is the resolution of the dates in a code and in Fanatics' answers.
const dateGrain = time.Second

// LowerBalance is the lower of a code's hint and what is known, unless the code is provably newer.
func LowerBalance(hint sale.Amount, issued time.Time, known *sale.BalanceReading) sale.Amount {
	if known == nil || issued.After(known.At.Add(dateGrain)) {
		return hint
	}
	return min(hint, known.Balance)
}

// AssumedBalance is the balance that the policy goes by while offline. The code must have a hint.
func (p *Policy) AssumedBalance(c code.Code) sale.Amount {
	return LowerBalance(*c.Hint, c.Issued, p.memory.Balance(c.Customer))
}

// RememberBalance keeps the balance that a lookup gave, if that changes what would be
// believed offline. Most lookups only confirm the hint, and cost no write.
func (p *Policy) RememberBalance(c code.Code, seen sale.BalanceReading) {
	seen = sale.BalanceReading{Balance: seen.Balance + seen.Held, At: seen.At}
	balance, known := seen.Balance.WholeCents(), p.memory.Balance(c.Customer)
	if (known != nil && known.Balance != balance) || (c.Hint != nil && LowerBalance(*c.Hint, c.Issued, known).WholeCents() > balance) {
		_ = p.memory.SetBalance(c.Customer, seen) // a journal that cannot be written takes no offline sale either
	}
}

// maxRefusedCodes bounds the memory of refused codes; a lane sees few.
const maxRefusedCodes = 1024

// NoteLookup is told how a lookup ended, so that a code on which Fanatics has
// given its verdict is not accepted offline.
func (p *Policy) NoteLookup(c code.Code, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	id := sale.Digest(string(c.Assertion))
	if err == nil {
		delete(p.refused, id)
	} else if reason := sale.ReasonFor(err); !sale.IsOurFault(reason.Code) {
		if len(p.refused) >= maxRefusedCodes {
			clear(p.refused)
		}
		p.refused[id] = reason
	}
}
