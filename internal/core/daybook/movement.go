package daybook

import (
	"time"

	"fancash-kiosk/redeem"
)

// Kind is the way in which money moved.
type Kind string

// The kinds of movement.
const (
	Capture Kind = "capture"
	Refund  Kind = "refund"
)

// Movement is money that provably moved. Once written it never changes, and it
// outlives its sale. The JSON tags are the journal's format.
type Movement struct {
	Number     uint64        `json:"number"` // the order in which movements were written, from 1
	At         time.Time     `json:"at"`
	Kind       Kind          `json:"kind"`
	Amount     redeem.Amount `json:"amount"` // never negative; see Signed
	SaleID     redeem.SaleID `json:"sale_id"`
	OrderID    string        `json:"order_id,omitempty"`
	Site       string        `json:"site,omitempty"`
	Lane       string        `json:"lane,omitempty"`
	Cashier    string        `json:"cashier,omitempty"` // who made the sale; totals and filters go by this
	By         string        `json:"by,omitempty"`      // the cashier, or for a refund who asked for it
	Reference  string        `json:"reference,omitempty"`
	FanaticsID string        `json:"fanatics_id,omitempty"` // empty if it was lost with the reply
}

// Signed is the amount as the shop books it: negative for a refund.
func (m *Movement) Signed() redeem.Amount {
	if m.Kind == Refund {
		return -m.Amount
	}
	return m.Amount
}

// MovementQuery selects movements. A zero field selects all.
type MovementQuery struct {
	From, To time.Time // To is left out
	Cashier  string    // in any letter case
	Close    CloseID   // only those of this close, in the order in which they were written
}

// Matcher returns the test of all but Close.
func (q MovementQuery) Matcher() func(*Movement) bool {
	cashier := Fold(q.Cashier)
	return func(m *Movement) bool {
		return Within(m.At, q.From, q.To) && (q.Cashier == "" || Fold(m.Cashier) == cashier)
	}
}
