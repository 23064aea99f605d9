package offline

import (
	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
)

// Claim asks a hub for room for a sale that its lane's own caps allow.
type Claim struct {
	Sale         sale.ID             `json:"sale"`
	Customer     string              `json:"customer"`
	Amount       sale.Amount         `json:"amount"`
	AllowPartial bool                `json:"allow_partial,omitempty"`
	Believed     sale.BalanceReading `json:"believed"` // the customer's balance, before what they owe
}

// Claim makes the claim for a sale, with the amount that [Policy.Decide] gave.
func (p *Policy) Claim(s *sale.Sale, c code.Code, amount sale.Amount) Claim {
	believed := p.balanceToDecideOn(s, c)
	p.mu.Lock()
	defer p.mu.Unlock()
	believed.Held = p.exposure(c.Customer).customerHeld
	return Claim{s.ID, c.Customer, amount, s.AllowPartial, believed}
}

// Venue is what all lanes together stand to lose, as it bears on one claim.
type Venue struct {
	MaxVenue, MaxCustomer sale.Amount

	Total        sale.Amount // reserved, queued or lost
	Customer     sale.Amount // this customer's share of that
	CustomerOwes sale.Amount // their uncaptured sales, online too
	Known        *sale.BalanceReading
}

// Grant returns how much of a claim to accept, or a [sale.Reason].
func (v Venue) Grant(c Claim) (sale.Amount, error) {
	balance := LowerBalance(c.Believed.Balance, c.Believed.At, v.Known)
	amount, err := sale.Payable(&sale.Sale{Outcome: sale.Waiting, Requested: c.Amount, AllowPartial: c.AllowPartial}, balance-v.CustomerOwes)
	switch {
	case amount < c.Amount && c.Believed.Held > 0:
		// Another lane's lookup may have left the claiming lane's hold out of the known balance.
		return 0, sale.OwnHold(c.Believed.Held)
	case err != nil:
		return 0, err
	case v.Customer+amount > v.MaxCustomer:
		return 0, overCap(sale.ReasonOfflineCustomerCap, v.MaxCustomer-v.Customer)
	case v.Total+amount > v.MaxVenue:
		return 0, overCap(sale.ReasonOfflineVenueCap, v.MaxVenue-v.Total)
	}
	return amount, nil
}

// CheckAllowance declines an amount that a lane may not take while its hub is silent.
// Earlier sales of that kind count until they are collected. Otherwise a hub that
// comes and goes would renew the allowance each time.
func (p *Policy) CheckAllowance(amount, allowance sale.Amount) error {
	if room := allowance - p.AtRiskAlone(); amount > room {
		return overCap(sale.ReasonOfflineAloneCap, room)
	}
	return nil
}

// AtRiskAlone is what the lane has taken without its hub, and is still at risk.
func (p *Policy) AtRiskAlone() sale.Amount {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.exposure("").alone
}

// Caps are those in force.
func (p *Policy) Caps() Caps {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.caps
}

// SetCaps replaces the caps, as with a hub's.
func (p *Policy) SetCaps(caps Caps) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.caps = caps
}

// Verdict is the hub's answer to a claim. If it has neither a grant nor a refusal, the hub did not answer.
type Verdict struct {
	Granted   sale.Amount  `json:"granted,omitempty"`
	Refusal   *sale.Reason `json:"refusal,omitempty"`
	Allowance sale.Amount  `json:"-"` // the most that the lane may then have at risk
}
