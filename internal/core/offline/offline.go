// Package offline decides which sales the shop takes at its own risk while
// Fanatics is out of reach. A cap bounds what the shop can lose, so it counts
// recent losses as well as queued sales.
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

// The defaults for the two [Caps] that may be left at zero.
const (
	DefaultMinValidity = time.Minute
	DefaultLossWindow  = 24 * time.Hour
)

// Policy applies the caps. Its methods are safe for concurrent use, but two
// sales must not be decided at once, or they share the room under a cap.
type Policy struct {
	clock  *link.Clock
	memory Memory

	mu       sync.Mutex // guards the fields below
	caps     Caps
	noTokens bool // see SetNoTokens
	risks    map[sale.ID]risk
	refused  map[string]sale.Reason // by the digest of the assertion
}

// Risk is what one sale has yet to bring in.
type Risk struct {
	Pending sale.Amount // online too
	Queued  sale.Amount
	Lost    sale.Amount // accepted offline, and uncollected or unproven
	LostAt  time.Time
}

// RiskOf is a sale's risk.
func RiskOf(s *sale.Sale) Risk {
	r := Risk{Pending: s.Pending(), Queued: sale.Queued(s), LostAt: s.LostAt}
	if lost := s.Uncollected() + s.Unproven(); lost > 0 && s.Outcome == sale.AcceptedOffline && s.NeedsAttention() {
		r.Lost = lost
		if r.LostAt.IsZero() { // journal format 1 has no such date
			r.LostAt = s.History[len(s.History)-1].At
		}
	}
	return r
}

type risk struct {
	Risk
	customer string
	alone    bool
	holding  *sale.Sale // the sale, if holds of it that will not be captured may still stand
	noticed  time.Time  // monotonic
}

func (r risk) isOver() bool { return r.Pending+r.Lost == 0 && r.holding == nil }

// New makes a policy that has seen no sale.
func New(caps Caps, clock *link.Clock, memory Memory) *Policy {
	return &Policy{caps: caps, clock: clock, memory: memory, risks: map[sale.ID]risk{}, refused: map[string]sale.Reason{}}
}

// Track must be told of every sale that is unsettled or needs attention, and of
// each change to one.
func (p *Policy) Track(s *sale.Sale) {
	r := risk{Risk: RiskOf(s), customer: s.Customer, alone: s.Alone, noticed: time.Now()}
	if sale.WalletAtAnyDate(s).Held() > 0 {
		r.holding = sale.ForWallet(s)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.risks[s.ID] = r
	if r.isOver() || s.Foreign {
		delete(p.risks, s.ID)
	}
}

// Decide returns how much of a waiting sale to accept, or a [sale.Reason].
func (p *Policy) Decide(s *sale.Sale, c code.Code, linkStatus link.Status) (sale.Amount, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if reason, refused := p.refused[sale.Digest(string(c.Assertion))]; refused {
		return 0, reason
	}
	if slices.ContainsFunc(s.Holds, func(h sale.Hold) bool { return h.Auth.State == sale.CallRefused }) {
		return 0, p.whyRefused(s)
	}
	if closed := p.whyClosed(linkStatus); closed != "" {
		return 0, sale.Because(closed)
	}
	switch {
	case s.Seen != nil:
	case c.Unverified != nil:
		return 0, sale.Because(sale.ReasonOfflineUnverified)
	case c.Hint == nil:
		return 0, sale.Because(sale.ReasonOfflineNoHint)
	}
	// The longer an outage has lasted, the longer it is likely to go on.
	switch {
	case !p.lasts(s, c, p.caps.MinValidity):
		return 0, sale.Because(sale.ReasonCodeExpired)
	case !p.lasts(s, c, linkStatus.DownFor):
		return 0, sale.Because(sale.ReasonOfflineCodeTooShort)
	}
	caps, x := p.caps, p.exposure(c.Customer)
	amount, err := sale.Payable(s, p.balanceToDecideOn(s, c).Balance-x.customerOwes)
	switch {
	case amount < s.Requested && s.Seen == nil && x.customerHeld > 0:
		// The code's balance may or may not leave our hold out, so we cannot tell how short the customer is.
		return 0, sale.OwnHold(x.customerHeld)
	case err != nil:
		return 0, err
	case amount > caps.MaxSale:
		return 0, overCap(sale.ReasonOfflineSaleCap, caps.MaxSale)
	case x.customer+amount > caps.MaxCustomer:
		return 0, overCap(sale.ReasonOfflineCustomerCap, caps.MaxCustomer-x.customer)
	case x.queued+x.lost+amount > caps.MaxTotal:
		return 0, overCap(sale.ReasonOfflineTotalCap, caps.MaxTotal-x.queued-x.lost)
	}
	return amount, nil
}

// whyRefused is the reason for a sale whose hold Fanatics refused before it went out of reach.
func (p *Policy) whyRefused(s *sale.Sale) sale.Reason {
	held := p.exposure(s.Customer).customerHeld - sale.WalletOf(s, p.clock.Now()).Held()
	if s.Seen != nil {
		held = max(held, s.Seen.Held) // a hold may have been released since the refusal
	}
	if held > 0 {
		return sale.OwnHold(held)
	}
	return sale.Because(sale.ReasonHoldRefused)
}

// lasts reports whether the sale can still be collected after that long: with its
// code, or with a token that its scan has brought.
func (p *Policy) lasts(s *sale.Sale, c code.Code, d time.Duration) bool {
	// A code's dates are by Fanatics' clock, which ours may lag behind. A slow answer makes our reading of theirs lag.
	needed := p.clock.Now().Add(d)
	fanaticsNow, _ := p.clock.FanaticsNow()
	codeLasts := !c.Expires.Before(needed) && !c.Expires.Before(fanaticsNow.Add(d))
	return c.Expires.IsZero() || codeLasts || !s.Credentials.RenewAt.Before(needed)
}

// balanceToDecideOn is the live balance if the sale has seen one, with what we hold
// of the customer's money added. Otherwise it is the assumed balance.
func (p *Policy) balanceToDecideOn(s *sale.Sale, c code.Code) sale.BalanceReading {
	if s.Seen != nil {
		return sale.BalanceReading{Balance: s.Seen.Balance + s.Seen.Held, At: s.Seen.At}
	}
	return sale.BalanceReading{Balance: p.AssumedBalance(c), At: c.Issued}
}

// overCap declines a sale that is above the room left under a cap.
func overCap(code sale.ReasonCode, room sale.Amount) sale.Reason {
	return sale.WithFigures(code, sale.Figures{Limit: max(0, room)})
}

// SetNoTokens says whether the lane has lost its only source of tokens. It then takes no sale
// offline, since it could never collect one.
func (p *Policy) SetNoTokens(lost bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.noTokens = lost
}

// whyClosed says why no sale at all can be accepted offline, or "".
func (p *Policy) whyClosed(linkStatus link.Status) sale.ReasonCode {
	switch {
	case p.noTokens:
		return sale.ReasonOfflineNoTokens
	case !p.caps.Enabled:
		return sale.ReasonOfflineDisabled
	case linkStatus.CredentialsRefused:
		return sale.ReasonCredentialsRefused
	case !linkStatus.Reached:
		return sale.ReasonNeverReached
	case linkStatus.Unsteady > p.caps.MaxDuration:
		return sale.ReasonOfflineTooLong
	}
	return ""
}

type exposure struct {
	sales        int         // accepted offline and not yet collected
	queued, lost sale.Amount // the sum of those sales; the losses that still count against the caps
	alone        sale.Amount // the part of both that was accepted while the hub did not answer
	customer     sale.Amount // one customer's share of both
	customerHeld sale.Amount // their money under our holds that will not be captured
	customerOwes sale.Amount // their uncaptured sales, online too, which their balance may not reflect
}

// exposure adds up what is at risk, and drops the losses and holds that no longer count.
func (p *Policy) exposure(customer string) (x exposure) {
	now, dateKnown := p.clock.FanaticsNow()
	for id, r := range p.risks {
		// A clock that Fanatics has not confirmed must not make a loss look old.
		if r.Lost > 0 && (time.Since(r.noticed) > p.caps.LossWindow || (dateKnown && now.Sub(r.LostAt) > p.caps.LossWindow)) {
			r.Lost = 0
		}
		if time.Since(r.noticed) > sale.HoldLifetime {
			r.holding = nil
		}
		p.risks[id] = r
		if r.isOver() {
			delete(p.risks, id)
		}
		x.queued, x.lost = x.queued+r.Queued, x.lost+r.Lost
		if r.Queued > 0 {
			x.sales++
		}
		if r.alone {
			x.alone += r.Queued + r.Lost
		}
		if r.customer == customer {
			x.customer += r.Queued + r.Lost
			x.customerOwes += r.Pending
		}
		if r.customer == customer && r.holding != nil {
			x.customerHeld += sale.WalletOf(r.holding, p.clock.Now()).Held()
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
func (p *Policy) Status(linkStatus link.Status) Status {
	p.mu.Lock()
	defer p.mu.Unlock()
	x := p.exposure("")
	status := Status{Queued: x.sales, QueuedAmount: x.queued, Lost: x.lost}
	closed, timeLeft := p.whyClosed(linkStatus), p.caps.MaxDuration-linkStatus.Unsteady
	if linkStatus.CodeLifetime > 0 { // even a new code is declined once the outage is longer than its life
		timeLeft = min(timeLeft, linkStatus.CodeLifetime-linkStatus.DownFor)
	}
	if closed == "" && timeLeft < 0 {
		closed = sale.ReasonOfflineCodeTooShort
	}
	if closed != "" {
		status.Closed = new(sale.Because(closed))
	} else {
		status.Room, status.TimeLeft = max(0, p.caps.MaxTotal-x.queued-x.lost), timeLeft
	}
	return status
}
