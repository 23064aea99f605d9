package daybook

import (
	"cmp"
	"strings"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Query selects sales. A zero field selects all.
type Query struct {
	From, To       time.Time // when the sale was made; To is left out
	Outcome        sale.Outcome
	Settlement     sale.Settlement
	Cashier        string // compared by Fold
	OrderID        string
	NeedsAttention bool

	NewestFirst bool
	After       uint64 // the Seq of the last sale of the previous page

	Find     string // see Search
	Customer string // an id at Fanatics, or a sale's Customer
}

// Matcher returns a function that reports whether q selects a sale. It ignores q.After.
func (q Query) Matcher() func(*sale.Sale) bool {
	cashier, search := Fold(q.Cashier), ParseSearch(q.Find)
	customerKeys := WantedKeys(q.Customer)
	return func(s *sale.Sale) bool {
		return Within(s.CreatedAt, q.From, q.To) &&
			(q.Outcome == "" || s.Outcome == q.Outcome) &&
			(q.Settlement == "" || s.Settlement() == q.Settlement) &&
			(q.Cashier == "" || Fold(s.Cashier) == cashier) &&
			(q.OrderID == "" || s.OrderID == q.OrderID) &&
			(q.Customer == "" || hasCustomer(s, customerKeys)) &&
			(!q.NeedsAttention || s.NeedsAttention()) &&
			(search.Text == "" || search.matches(s))
	}
}

// Within reports whether a time lies in a period. To is left out, and a zero end is open.
func Within(at, from, to time.Time) bool { return !at.Before(from) && (to.IsZero() || at.Before(to)) }

// Search finds a sale by its id, its id's random part, the start of its order
// id, its cashier, or the amount that was asked for or approved.
type Search struct {
	Text   string      // folded
	Amount sale.Amount // zero unless the text is an amount
}

// ParseSearch reads what a person typed.
func ParseSearch(text string) Search {
	amount, _ := sale.ParseAmount(text) // zero if the text is not an amount
	// A text of invisible characters must not become an empty search, which finds everything.
	return Search{cmp.Or(Fold(text), FoldCase(text)), amount}
}

func (f Search) matches(s *sale.Sale) bool {
	id := Fold(string(s.ID))
	return id == f.Text || RandomPart(id) == f.Text ||
		strings.HasPrefix(Fold(s.OrderID), f.Text) || Fold(s.Cashier) == f.Text ||
		(f.Amount > 0 && (s.Requested == f.Amount || s.Approved == f.Amount))
}

// RandomPart is what follows the dash in a sale's id.
func RandomPart(id string) string { return id[strings.LastIndexByte(id, '-')+1:] }
