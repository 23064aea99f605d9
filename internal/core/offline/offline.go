// Package offline decides which sales the shop takes at its own risk while
// Fanatics is out of reach.
package offline

import (
	"slices"
	"sync"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// Caps limit the shop's risk while Fanatics is out of reach. Anyone can make a
// code with any balance in it, so these caps are the real defence.
type Caps struct {
	Enabled     bool
	MaxSale     sale.Amount
	MaxCustomer sale.Amount // queued for one customer
	MaxTotal    sale.Amount // queued for all
	MaxDuration time.Duration
	MinValidity time.Duration // how long a code must still be valid: 1 min
}

// Policy applies the caps. Its methods are safe for concurrent use, but two
// sales must not be decided at once, or they share the room under a cap.
type Policy struct {
	caps Caps

	mu      sync.Mutex // guards the fields below
	risks   map[sale.ID]risk
	refused map[string]sale.Reason // by the digest of the assertion
}

// risk is what one sale has yet to bring in.
type risk struct {
	customer        string
	pending, queued sale.Amount
}

// New makes a policy that has seen no sale.
func New(caps Caps) *Policy {
	return &Policy{caps: caps, risks: map[sale.ID]risk{}, refused: map[string]sale.Reason{}}
}

// Saw must be told of every unsettled sale, and of each change to one.
func (p *Policy) Saw(s *sale.Sale) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.risks[s.ID] = (risk{s.Customer, s.Pending(), sale.Queued(s)}); s.Pending() == 0 {
		delete(p.risks, s.ID)
	}
}

// maxRefusedCodes bounds the memory of refused codes; a lane sees few.
const maxRefusedCodes = 1024

// LookedUp is told how a lookup ended, so that a code that Fanatics has
// refused is not accepted offline.
func (p *Policy) LookedUp(c code.Code, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	id := sale.Digest(string(c.Assertion))
	if err == nil {
		delete(p.refused, id)
	} else if reason := sale.ReasonFor(err); !sale.IsOutage(err) && !sale.IsOurFault(reason.Code) {
		if len(p.refused) >= maxRefusedCodes {
			clear(p.refused)
		}
		p.refused[id] = reason
	}
}

// Decide returns how much of a waiting sale to accept, or a [sale.Reason].
// live is the customer's balance, if Fanatics gave it for this showing.
func (p *Policy) Decide(s *sale.Sale, c code.Code, live *sale.Amount, way link.Status, now time.Time) (sale.Amount, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if reason, refused := p.refused[sale.Digest(string(c.Assertion))]; refused {
		return 0, reason
	}
	if slices.ContainsFunc(s.Holds, func(h sale.Hold) bool { return h.Auth.State == sale.CallRefused }) {
		return 0, sale.Because(sale.ReasonHoldRefused)
	}
	if closed := p.closed(way); closed != "" {
		return 0, sale.Because(closed)
	}
	caps, balance := p.caps, live
	if balance == nil {
		if c.Unverified != nil {
			return 0, sale.Because(sale.ReasonOfflineUnverified)
		}
		if balance = c.Hint; balance == nil {
			return 0, sale.Because(sale.ReasonOfflineNoHint)
		}
	}
	if !c.Expires.IsZero() && c.Expires.Sub(now) < caps.MinValidity {
		return 0, sale.Because(sale.ReasonCodeExpired)
	}
	queue := p.exposure(c.Customer)
	amount, err := sale.Payable(s, *balance-queue.customerOwes)
	switch {
	case err != nil:
		return 0, err
	case amount > caps.MaxSale:
		return 0, overCap(sale.ReasonOfflineSaleCap, "offline a sale is limited to $%s", caps.MaxSale)
	case queue.customer+amount > caps.MaxCustomer:
		return 0, overCap(sale.ReasonOfflineCustomerCap, "this customer can spend only $%s more offline", caps.MaxCustomer-queue.customer)
	case queue.total+amount > caps.MaxTotal:
		return 0, overCap(sale.ReasonOfflineTotalCap, "this lane can take only $%s more offline", caps.MaxTotal-queue.total)
	}
	return amount, nil
}

func overCap(reason sale.ReasonCode, limit string, room sale.Amount) sale.Reason {
	return sale.Saying(reason, "Fanatics is out of reach, and "+limit+"."+sale.AnotherTender, max(0, room))
}

// closed says why no sale at all can be accepted offline, or "".
func (p *Policy) closed(way link.Status) sale.ReasonCode {
	switch {
	case !p.caps.Enabled:
		return sale.ReasonOfflineDisabled
	case way.CredentialsRefused:
		return sale.ReasonCredentialsRefused
	case !way.Reached:
		return sale.ReasonNeverReached
	case way.DownFor > p.caps.MaxDuration:
		return sale.ReasonOfflineTooLong
	}
	return ""
}

type exposure struct {
	sales        int         // accepted offline and not yet collected
	total        sale.Amount // their sum
	customer     sale.Amount // one customer's share of it
	customerOwes sale.Amount // the same with their uncaptured online sales, which their hint may not reflect
}

func (p *Policy) exposure(customer string) (x exposure) {
	for _, r := range p.risks {
		if x.total += r.queued; r.queued > 0 {
			x.sales++
		}
		if r.customer == customer {
			x.customer += r.queued
			x.customerOwes += r.pending
		}
	}
	return x
}

// Status is the queue, and the room that is left under the caps.
type Status struct {
	Queued       int
	QueuedAmount sale.Amount
	Closed       *sale.Reason // why no sale would be accepted
	Room         sale.Amount
	TimeLeft     time.Duration
}

// Status returns the queue and the room.
func (p *Policy) Status(way link.Status) Status {
	p.mu.Lock()
	defer p.mu.Unlock()
	queue := p.exposure("")
	status := Status{Queued: queue.sales, QueuedAmount: queue.total}
	if closed := p.closed(way); closed != "" {
		status.Closed = new(sale.Because(closed))
	} else {
		status.Room, status.TimeLeft = max(0, p.caps.MaxTotal-queue.total), p.caps.MaxDuration-way.DownFor
	}
	return status
}
