package books

import (
	"context"
	"iter"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
)

// Source keeps the sales: a lane's journal, or a database of many lanes. Its
// sequences behave as a [daybook.Keeper]'s.
type Source interface {
	Sales(ctx context.Context, sel Selection, order Order) iter.Seq2[Entry, error]
	// Unsettled returns the sales of any day and lane that have calls left to make.
	Unsettled(ctx context.Context) ([]sale.Sale, error)
	// Await returns a sale once done returns true, or as it is when ctx ends.
	Await(ctx context.Context, id sale.ID, done func(*sale.Sale) bool) (sale.Sale, error)
	// RefundsPaid adds up the refunds that were asked for in the period and
	// paid, of the sales of any day that the rest of the selection takes.
	RefundsPaid(ctx context.Context, sel Selection) (total sale.Amount, leftOut int, err error)
	// Movements applies only the selection's period, lanes, stands, cashier and close.
	Movements(ctx context.Context, sel Selection) iter.Seq2[daybook.Movement, error]
	Closer
}

// Closer is the part of a [daybook.Keeper] that makes and keeps closes.
type Closer interface {
	Unclosed(ctx context.Context) (daybook.Close, error)
	CloseBooks(ctx context.Context, req daybook.CloseRequest) (daybook.Close, error)
	Closed(ctx context.Context, id daybook.CloseID) (daybook.Close, error)
	Closes(ctx context.Context) iter.Seq2[daybook.Close, error]
}

// Adder is implemented by a [Source] that can sum its sales faster than it can list them.
type Adder interface {
	// AddSales adds the selection's sales to a report's counts, sums and hours.
	AddSales(ctx context.Context, sel Selection, zone *time.Location, to *Report) error
	// Moved adds up what [Source.Movements] would yield.
	Moved(ctx context.Context, sel Selection) (daybook.Totals, error)
}

// Order says where a listing starts, and which way it goes.
type Order struct {
	NewestFirst bool
	After       Cursor // empty for the start
}

// Cursor is a place in a listing, which only its [Source] can read.
type Cursor string

// ErrBadCursor says that a source did not make the cursor.
var ErrBadCursor = badSelection(`cursor must be the "next" of the previous page.`)

// Entry is a sale with its place in a listing.
type Entry struct {
	Sale   sale.Sale
	Cursor Cursor
}
