// Package daybook defines what the books need from a store of sales: queries,
// movements of money, and closes. It does not depend on any database.
package daybook

import (
	"context"
	"errors"
	"iter"

	"fancash-kiosk/internal/core/sale"
)

// Keeper stores sales, movements and closes. Its sequences stream in constant
// memory, and end with the context's error once the context is done. For a
// record that cannot be read they yield [ErrDamaged] and continue; see [Intact].
// Any other error ends the sequence.
type Keeper interface {
	// Sales yields sales without their credentials.
	Sales(ctx context.Context, q Query) iter.Seq2[sale.Sale, error]
	// RefundsPaid adds up the refunds that were asked for in q's period and
	// paid, of the sales of any day that the rest of q selects.
	RefundsPaid(ctx context.Context, q Query) (total sale.Amount, leftOut int, err error)
	// Movements yields movements by date.
	Movements(ctx context.Context, q MovementQuery) iter.Seq2[Movement, error]

	// Unclosed is what a close would freeze now. It has no ID and no date.
	Unclosed(ctx context.Context) (Close, error)
	// CloseBooks freezes all that has moved since the last close.
	CloseBooks(ctx context.Context, req CloseRequest) (Close, error)
	// Closed returns [ErrNoSuchClose] if there is none. Letter case does not matter.
	Closed(ctx context.Context, id CloseID) (Close, error)
	// Closes yields the closes, newest first.
	Closes(ctx context.Context) iter.Seq2[Close, error]
}

// ErrDamaged marks a record, or a page of records, that cannot be read.
var ErrDamaged = errors.New("the journal is damaged")

// Intact skips damaged records, and counts them in leftOut.
func Intact[T any](all iter.Seq2[T, error], leftOut *int) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for item, err := range all {
			if errors.Is(err, ErrDamaged) {
				*leftOut++
			} else if !yield(item, err) {
				return
			}
		}
	}
}
