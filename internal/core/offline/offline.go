// Package offline decides which sales the shop takes at its own risk while
// Fanatics is out of reach. A cap bounds what the shop can lose, not what
// happens to be queued.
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
	MaxCustomer sale.Amount // queued or lost, for one customer
	MaxTotal    sale.Amount // queued or lost, for all
	MaxDuration time.Duration
	MinValidity time.Duration // how long a code must still be valid: 1 min
	LossWindow  time.Duration // how long an unresolved loss counts against the caps: 24 h
}

// Policy applies the caps. Its methods are safe for concurrent use, but two
// sales must not be decided at once, or they share the room under a cap.
type Policy struct {
	caps   Caps
	clock  *link.Clock
	memory Memory

	mu      sync.Mutex // guards the fields below
	risks   map[sale.ID]risk
	refused map[string]sale.Reason // by the digest of the assertion
}

// risk is what one sale has yet to bring in.
type risk struct {
	customer string
	pending  sale.Amount // online too
	queued   sale.Amount
	lost     sale.Amount // accepted offline, and uncollected or unproven
	lostAt   time.Time
	noticed  time.Time // monotonic
}

// New makes a policy that has seen no sale.
func New(caps Caps, clock *link.Clock, memory Memory) *Policy {
	return &Policy{caps: caps, clock: clock, memory: memory, risks: map[sale.ID]risk{}, refused: map[string]sale.Reason{}}
}

// Saw must be told of every sale that is unsettled or needs attention, and of
// each change to one.
func (p *Policy) Saw(s *sale.Sale) {
	r := risk{customer: s.Customer, pending: s.Pending(), queued: sale.Queued(s), lostAt: s.LostAt, noticed: time.Now()}
	if lost := s.Uncollected() + s.Unproven(); lost > 0 && s.Outcome == sale.AcceptedOffline && s.NeedsAttention() {
		if r.lost = lost; r.lostAt.IsZero() { // journal format 1 has no such date
			r.lostAt = s.History[len(s.History)-1].At
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.risks[s.ID] = r; r.pending+r.lost == 0 || s.Foreign {
		delete(p.risks, s.ID)
	}
}

// Decide returns how much of a waiting sale to accept, or a [sale.Reason].
func (p *Policy) Decide(s *sale.Sale, c code.Code, way link.Status) (sale.Amount, error) {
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
	var balance sale.Amount
	switch {
	case s.Seen != nil:
		balance = s.Seen.Balance
	case c.Unverified != nil:
		return 0, sale.Because(sale.ReasonOfflineUnverified)
	case c.Hint == nil:
		return 0, sale.Because(sale.ReasonOfflineNoHint)
	default:
		balance = p.Believes(c)
	}
	// A token from the scan collects the sale as well as the code does.
	if needed := p.clock.Now().Add(p.caps.MinValidity); !c.Expires.IsZero() && c.Expires.Before(needed) && s.Credentials.RenewAt.Before(needed) {
		return 0, sale.Because(sale.ReasonCodeExpired)
	}
	caps, x := p.caps, p.exposure(c.Customer)
	amount, err := sale.Payable(s, balance-x.customerOwes)
	switch {
	case err != nil:
		return 0, err
	case amount > caps.MaxSale:
		return 0, overCap(sale.ReasonOfflineSaleCap, "offline a sale is limited to $%s", caps.MaxSale)
	case x.customer+amount > caps.MaxCustomer:
		return 0, overCap(sale.ReasonOfflineCustomerCap, "this customer can spend only $%s more offline", caps.MaxCustomer-x.customer)
	case x.queued+x.lost+amount > caps.MaxTotal:
		return 0, overCap(sale.ReasonOfflineTotalCap, "this lane can take only $%s more offline", caps.MaxTotal-x.queued-x.lost)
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
	case way.Unsteady > p.caps.MaxDuration:
		return sale.ReasonOfflineTooLong
	}
	return ""
}

type exposure struct {
	sales        int         // accepted offline and not yet collected
	queued, lost sale.Amount // their sum; the losses that still count
	customer     sale.Amount // one customer's share of both
	customerOwes sale.Amount // their uncaptured sales, online too, which their balance may not reflect
}

func (p *Policy) exposure(customer string) (x exposure) {
	now, dateKnown := p.clock.Theirs()
	for id, r := range p.risks {
		// A clock that Fanatics has not confirmed must not make a loss look old.
		if r.lost > 0 && (time.Since(r.noticed) > p.caps.LossWindow || (dateKnown && now.Sub(r.lostAt) > p.caps.LossWindow)) {
			delete(p.risks, id)
			continue
		}
		if x.queued, x.lost = x.queued+r.queued, x.lost+r.lost; r.queued > 0 {
			x.sales++
		}
		if r.customer == customer {
			x.customer += r.queued + r.lost
			x.customerOwes += r.pending
		}
	}
	return x
}

// Status is the queue, and the room that is left under the caps.
type Status struct {
	Queued       int
	QueuedAmount sale.Amount
	Lost         sale.Amount  // what still counts against the caps
	Closed       *sale.Reason // why no sale would be accepted
	Room         sale.Amount
	TimeLeft     time.Duration
}

// Status returns the queue and the room.
func (p *Policy) Status(way link.Status) Status {
	p.mu.Lock()
	defer p.mu.Unlock()
	x := p.exposure("")
	status := Status{Queued: x.sales, QueuedAmount: x.queued, Lost: x.lost}
	if closed := p.closed(way); closed != "" {
		status.Closed = new(sale.Because(closed))
	} else {
		status.Room, status.TimeLeft = max(0, p.caps.MaxTotal-x.queued-x.lost), p.caps.MaxDuration-way.Unsteady
	}
	return status
}
