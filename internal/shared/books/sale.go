// Package books presents the journal to tills and managers: a sale as JSON,
// a period's totals, movements, closes and exports. The API, the screens and the command
// line all show what it makes, so they cannot disagree.
package books

import (
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Sale is a sale as the API shows it.
type Sale struct {
	ID         sale.ID         `json:"id"`
	Outcome    sale.Outcome    `json:"outcome"`
	Settlement sale.Settlement `json:"settlement"`
	Reason     *sale.Reason    `json:"reason,omitempty"`
	Revision   sale.Revision   `json:"revision"`

	SaleAmounts
	BalanceAfter *sale.Amount `json:"balance_after,omitempty"`

	OrderID   string     `json:"order_id,omitempty"`
	Cashier   string     `json:"cashier,omitempty"`
	Till      string     `json:"till,omitempty"`
	Site      string     `json:"site"`
	Lane      string     `json:"lane"`
	Stand     string     `json:"stand,omitempty"`
	FanID     sale.FanID `json:"fan_id,omitempty"`
	CreatedAt time.Time  `json:"created_at"`
	DecidedAt time.Time  `json:"decided_at,omitzero"`

	NeedsAttention bool           `json:"needs_attention"`
	Retryable      bool           `json:"retryable"` // ignores the sale's age, which the retry itself checks
	ResendsRefunds bool           `json:"retry_resends_refunds,omitempty"`
	Attention      []Concern      `json:"attention,omitempty"`
	SupportText    string         `json:"support_text,omitempty"`
	Findings       []sale.Finding `json:"findings,omitempty"`
	TraceIDs       []string       `json:"trace_ids,omitempty"`
	Holds          []Hold         `json:"holds,omitempty"`
	Refunds        []Refund       `json:"refunds,omitempty"`
	History        []sale.Step    `json:"history"`
}

// Hold has the ids by which Fanatics knows a hold.
type Hold struct {
	Amount    sale.Amount `json:"amount"`
	Reference string      `json:"reference,omitempty"`
	AuthID    string      `json:"auth_id,omitempty"`
	CaptureID string      `json:"capture_id,omitempty"`
}

// RefundState is how far a refund has got.
type RefundState string

// The states of a refund.
const (
	RefundPending  RefundState = "pending"
	RefundPaid     RefundState = "paid"
	RefundRefused  RefundState = "refused"
	RefundUnknown  RefundState = "unknown"
	RefundDeducted RefundState = "deducted" // taken off a queued sale, so no money moves
)

// Refund is a refund as the API shows it.
type Refund struct {
	Key       string      `json:"key,omitempty"`  // the request's idempotency key; a cancellation's refund has none
	Till      string      `json:"till,omitempty"` // the named till whose key that is
	Amount    sale.Amount `json:"amount"`
	State     RefundState `json:"state"`
	Reason    string      `json:"reason,omitempty"`
	By        string      `json:"by,omitempty"`
	Reference string      `json:"reference,omitempty"`
	CreatedAt time.Time   `json:"created_at"`

	Lane string `json:"lane,omitempty"` // the joined lane that took the return
	// Unverified says that the refund is a request and no promise: the hub is away, so nobody has checked it against the sale.
	Unverified bool `json:"unverified,omitempty"`

	// The customer's balance just before the refund was sent, and after an unknown result.
	BalanceBefore *sale.Amount `json:"balance_before,omitempty"`
	BalanceAfter  *sale.Amount `json:"balance_after,omitempty"`
}

// Page is part of the log. Next is the cursor for the rest, or empty.
type Page struct {
	Sales   []Sale `json:"sales"`
	Next    string `json:"next"`
	LeftOut int    `json:"left_out,omitempty"` // damaged records
}

// Show presents a sale.
func Show(s *sale.Sale) Sale {
	shown := Sale{
		ID: s.ID, Outcome: s.Outcome, Settlement: s.Settlement(), Reason: s.Reason, Revision: sale.RevisionOf(s),
		SaleAmounts: amountsOf(s),
		OrderID:     s.OrderID, Cashier: s.Cashier, Till: s.Till, Site: s.Site, Lane: s.Lane, Stand: s.Stand,
		FanID: s.Fan, CreatedAt: s.CreatedAt, DecidedAt: s.DecidedAt,
		Attention: showConcerns(s), Findings: s.Findings(), TraceIDs: s.TraceIDs(), History: s.History,
		Retryable:      sale.WhyNoRetry(s, s.CreatedAt) == nil,
		ResendsRefunds: sale.ResendsRefunds(s),
		BalanceAfter:   s.BalanceAfter,
	}
	shown.NeedsAttention = len(shown.Attention) > 0
	shown.SupportText = supportText(s, shown.Attention)
	for _, h := range s.Holds {
		shown.Holds = append(shown.Holds, Hold{h.Amount, h.Auth.Reference, h.Auth.ID, h.Capture.ID})
	}
	shown.Refunds = showRefunds(s)
	return shown
}
