package books

import (
	"context"
	"iter"
	"strings"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
)

// Signed is an amount that may be negative.
type Signed sale.Amount

func (a Signed) String() string { return sale.Amount(a).String() }

// MarshalText makes it a JSON string with two decimals.
func (a Signed) MarshalText() ([]byte, error) { return sale.Amount(a).MarshalText() }

// UnmarshalText reads what MarshalText wrote.
func (a *Signed) UnmarshalText(text []byte) error {
	digits, negative := strings.CutPrefix(string(text), "-")
	amount, err := sale.ParseBalance(digits)
	*a = Signed(amount)
	if negative {
		*a = -*a
	}
	return err
}

// Movement is money that provably moved, as the API shows it.
type Movement struct {
	Number      uint64       `json:"number"`
	Time        time.Time    `json:"time"` // on the shop's clock, with its offset
	BusinessDay string       `json:"business_day"`
	Kind        daybook.Kind `json:"kind"`
	Amount      Signed       `json:"amount"`
	SaleID      sale.ID      `json:"sale_id"`
	OrderID     string       `json:"order_id"`
	By          string       `json:"by"`
	Cashier     string       `json:"cashier"`
	Site        string       `json:"site"`
	Lane        string       `json:"lane"`
	FanaticsID  string       `json:"fanatics_id"`
	Reference   string       `json:"reference"`
	ReturnLane  string       `json:"return_lane,omitempty"`
	Stand       string       `json:"stand,omitempty"`
}

// Totals add up movements.
type Totals struct {
	Captures int         `json:"captures"`
	Captured sale.Amount `json:"captured"`
	Refunds  int         `json:"refunds"`
	Refunded sale.Amount `json:"refunded"`
	Net      Signed      `json:"net"`
}

func showTotals(t daybook.Totals) Totals {
	return Totals{t.Captures, t.Captured, t.Refunds, t.Refunded, Signed(t.Net())}
}

// Add counts a movement.
func (t *Totals) Add(m Movement) {
	t.Net += m.Amount
	if m.Kind == daybook.Refund {
		t.Refunds++
		t.Refunded -= sale.Amount(m.Amount)
	} else {
		t.Captures++
		t.Captured += sale.Amount(m.Amount)
	}
}

// MovementsEnd is what follows a list of movements in the API's reply.
type MovementsEnd struct {
	Totals  Totals `json:"totals"` // of those listed
	Next    string `json:"next"`
	LeftOut int    `json:"left_out,omitempty"`
}

// Movements yields a selection's movements, oldest first, and counts damaged
// records in leftOut. A search or a state selects the movements of such sales.
func Movements(ctx context.Context, source Source, sel Selection, calendar Calendar, leftOut *int) iter.Seq2[Movement, error] {
	all := source.Movements(ctx, sel)
	if sel.filtersBySale() {
		all = ofSelectedSales(ctx, source, all, sel.matcherForAnyDay())
	}
	return func(yield func(Movement, error) bool) {
		for m, err := range daybook.Intact(all, leftOut) {
			if !yield(Movement{
				Number: m.Number, Time: m.At.In(calendar.Zone), BusinessDay: calendar.Day(m.At), Kind: m.Kind, Amount: Signed(m.Signed()),
				SaleID: m.SaleID, OrderID: m.OrderID, By: m.By, Cashier: m.Cashier, Site: m.Site, Lane: m.Lane,
				FanaticsID: m.FanaticsID, Reference: m.Reference, ReturnLane: m.ReturnLane, Stand: m.Stand,
			}, err) {
				return
			}
		}
	}
}

// ofSelectedSales yields only the movements whose sale is selected.
func ofSelectedSales(ctx context.Context, source Source, all iter.Seq2[daybook.Movement, error], selected func(*sale.Sale) bool) iter.Seq2[daybook.Movement, error] {
	return func(yield func(daybook.Movement, error) bool) {
		for m, err := range all {
			if err == nil {
				var s sale.Sale
				s, err = source.Await(ctx, m.SaleID, func(*sale.Sale) bool { return true })
				if sale.CodeOf(err) == sale.ReasonNoSuchSale { // the sale was pruned, and its movement kept
					s, err = sale.Sale{ID: m.SaleID, OrderID: m.OrderID, Cashier: m.Cashier, Lane: m.Lane}, nil
				}
				if err == nil && !selected(&s) {
					continue
				}
			}
			if !yield(m, err) {
				return
			}
		}
	}
}
