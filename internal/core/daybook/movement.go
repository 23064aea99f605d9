package daybook

import (
	"iter"
	"time"

	"fancash-kiosk/internal/core/sale"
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
	Number     uint64      `json:"number"` // the order in which movements were written, from 1
	At         time.Time   `json:"at"`
	Kind       Kind        `json:"kind"`
	Amount     sale.Amount `json:"amount"` // never negative; see Signed
	SaleID     sale.ID     `json:"sale_id"`
	OrderID    string      `json:"order_id,omitempty"`
	Site       string      `json:"site,omitempty"`
	Lane       string      `json:"lane,omitempty"`
	Cashier    string      `json:"cashier,omitempty"` // who made the sale; totals and filters go by this
	By         string      `json:"by,omitempty"`      // the cashier, or for a refund who asked for it
	Reference  string      `json:"reference,omitempty"`
	FanaticsID string      `json:"fanatics_id,omitempty"` // empty if it was lost with the reply
	ReturnLane string      `json:"return_lane,omitempty"` // the joined lane that took the return; the refund still counts against Lane
	Stand      string      `json:"-"`                     // its sale's, which only a hub knows
}

// Signed is the amount as the shop books it: negative for a refund.
func (m *Movement) Signed() sale.Amount {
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

// Matcher returns a function that reports whether q selects a movement. It ignores q.Close.
func (q MovementQuery) Matcher() func(*Movement) bool {
	cashier := Fold(q.Cashier)
	return func(m *Movement) bool {
		return Within(m.At, q.From, q.To) && (q.Cashier == "" || Fold(m.Cashier) == cashier)
	}
}

// MovementsOf yields the movements that a sale proves, with no Number set. Each
// comes with its place in the sale, which never changes: 0 for the capture, and
// from 1 for the refunds in the order in which they were asked for.
func MovementsOf(s *sale.Sale) iter.Seq2[int, Movement] {
	return func(yield func(int, Movement) bool) {
		for _, move := range sale.Movements(s) {
			place, m := 0, Movement{
				At: move.At, Kind: Capture, Amount: move.Amount, SaleID: s.ID, OrderID: s.OrderID,
				Site: s.Site, Lane: s.Lane, Cashier: s.Cashier, By: move.By, FanaticsID: move.ID,
			}
			if move.Op == sale.OpRefund {
				place, m.Kind, m.Reference = 1+move.Index, Refund, s.Refunds[move.Index].Call.Reference
				m.ReturnLane = s.Refunds[move.Index].Lane
			} else {
				m.Reference = s.Holds[move.Index].Auth.Reference
			}
			if !yield(place, m) {
				return
			}
		}
	}
}
