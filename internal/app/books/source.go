package books

import (
	"context"
	"iter"
	"time"

	"fancash-kiosk/redeem"
)

// Source keeps the sales: a lane's journal, or a database of many lanes.
type Source interface {
	// Sales yields the selected sales in constant memory, and stops after an error.
	Sales(ctx context.Context, sel Selection, order Order) iter.Seq2[Entry, error]
	// Await returns a sale once done says so, or as it is when ctx ends.
	Await(ctx context.Context, id redeem.SaleID, done func(*redeem.Sale) bool) (redeem.Sale, error)
	// RefundsPaid adds up the refunds asked for in the selection's period and paid.
	RefundsPaid(ctx context.Context, sel Selection) (redeem.Amount, error)
}

// Selection selects sales. A zero field selects all.
type Selection struct {
	From, To       time.Time // To is left out
	Lane           string
	Outcome        redeem.Outcome
	Settlement     redeem.Settlement
	Cashier        string
	OrderID        string
	NeedsAttention bool
}

// Order says where a listing starts, and which way it goes.
type Order struct {
	NewestFirst bool
	After       Cursor // empty for the start
}

// Cursor is a place in a listing, which only its [Source] can read.
type Cursor string

// ErrBadCursor says that a source did not make the cursor.
var ErrBadCursor = badFilter(`cursor must be the "next" of the previous page.`)

// Entry is a sale with its place in a listing.
type Entry struct {
	Sale   redeem.Sale
	Cursor Cursor
}
