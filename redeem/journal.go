package redeem

import "time"

// Journal keeps sales. A write that returns nil is synced to disk. A write
// that fails has changed nothing, unless the error is [ErrJournalUncertain].
type Journal interface {
	// Add writes a new sale and sets its Seq and ID.
	Add(sale *Sale) error
	// Put replaces a sale that was added before.
	Put(sale Sale) error
	// Sale, SaleByKey and Latest return [ErrNoSuchSale] if there is none.
	Sale(id SaleID) (Sale, error)
	SaleByKey(idempotencyKey string) (Sale, error)
	Latest() (Sale, error)
	// Unsettled returns every sale that is not [Sale.Settled], with its credentials.
	Unsettled() ([]Sale, error)
	// Prune drops some settled sales from before the given time that need no
	// attention, and reports how many. Call it until that is zero.
	Prune(before time.Time) (int, error)
	LinkMemory() (LinkMemory, error)
	SetLinkMemory(memory LinkMemory) error
}
