package demo

import (
	"time"

	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// Kind names a ready-made customer.
type Kind string

// The kinds of customer.
const (
	Funded     Kind = "funded"     // $100.00
	Short      Kind = "short"      // $4.25
	Unverified Kind = "unverified" // the e-mail address is not verified
	Expired    Kind = "expired"    // the code is too old
	Again      Kind = "again"      // the last phone, shown once more
)

const (
	defaultBalance = 100 * redeem.Dollar
	shortBalance   = 425 * redeem.Cent
	codeLifetime   = 6 * time.Hour
	// maxCustomers bounds the memory of a demo that a script has been left to drive.
	maxCustomers = 100_000
)

// customer describes an account, and the code on its phone.
type customer struct {
	balance    redeem.Amount
	hint       redeem.Amount // the balance that the code shows
	unverified bool
	expired    bool
}

// addCustomer opens an account in the sandbox, and returns its code.
func (s *Shop) addCustomer(c customer) (code string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.customers >= maxCustomers {
		return "", rest.BadRequest("The demo has made its %d customers. Use a code again, or restart the demo.", maxCustomers)
	}
	s.customers++
	fan := s.Fanatics.AddCustomer(c.balance)
	if c.unverified {
		s.Fanatics.Unverify(fan)
	}
	lifetime := codeLifetime
	if c.expired {
		lifetime = -time.Hour
	}
	return s.Fanatics.CodeWith(fan, c.hint, lifetime), nil
}

// codeOf returns the code of a new customer of that kind, or the last one shown.
func (s *Shop) codeOf(kind Kind) (string, error) {
	c := customer{balance: defaultBalance, hint: defaultBalance}
	switch kind {
	case Funded:
	case Short:
		c.balance, c.hint = shortBalance, shortBalance
	case Unverified:
		c.unverified = true
	case Expired:
		c.expired = true
	case Again:
		if last := s.lastShown(); last != "" {
			return last, nil
		}
	default:
		return "", rest.BadRequest("Send a code, or a kind: funded, short, unverified, expired or again.")
	}
	return s.addCustomer(c)
}

func (s *Shop) lastShown() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.last
}
