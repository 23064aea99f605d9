package daybook

import (
	"context"

	"fancash-kiosk/internal/core/sale"
)

// Feed lists the sales of a lane's journal or a hub's database in the order of their latest writes.
type Feed interface {
	// ChangesSince reads up to limit records that were last written after a position. If the store
	// has been restored, and lacks the write that the position names, it starts at the beginning.
	// It returns [ErrForeignPosition] for a position that another store gave.
	ChangesSince(ctx context.Context, from FeedPosition, limit int) (FeedPage, error)
	// Written returns a channel that is closed when a sale may have been written. Take it before reading.
	Written() <-chan struct{}
}

// FeedPosition says how far a reader has got. The zero value is the beginning of every feed.
// Its texts hold only letters, digits and hyphens.
type FeedPosition struct {
	Owner  string // which lane or hub gave the position
	Origin string // which of a lane's journals; empty at a hub

	// Head and Mark name the store's newest write at the time of reading. A restored store uses
	// the same numbers again, but with other marks. Checking After would not be enough: a sale whose
	// latest write is still ahead of the reader can be behind the reader in an older copy of the store.
	Head uint64
	Mark string

	After uint64 // the number of the last write that the reader has passed
}

// CaughtUp reports whether the reader had passed every write at the time of reading.
func (p FeedPosition) CaughtUp() bool { return p.After >= p.Head }

// FeedPage is part of a feed.
type FeedPage struct {
	Sales   []sale.Sale // without credentials
	LeftOut int         // damaged records
	Next    FeedPosition
}

// ErrForeignPosition refuses a position from another lane or hub.
var ErrForeignPosition = sale.Because(sale.ReasonForeignCursor)
