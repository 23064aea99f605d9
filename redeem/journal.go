package redeem

import (
	"time"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
)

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

// memoryOf gives the offline policy its memory, which only package store's journal has.
// With any other journal, the policy knows no balances, and no losses from before the start.
func memoryOf(journal Journal, latest Sale) offline.Memory {
	if ours, ok := journal.(interface{ Memory() offline.Memory }); ok {
		return ours.Memory()
	}
	latest.Credentials = Credentials{}
	return onlyLatest{latest}
}

// cancelledKeys keeps the idempotency keys that were cancelled before they had made a sale.
// Only the memory of package store's journal has it.
type cancelledKeys interface {
	CancelKey(key, by string, at time.Time) error
	CancelledKey(key string) (by string, cancelled bool, err error)
}

type onlyLatest struct{ latest Sale }

func (onlyLatest) Balance(string) *sale.BalanceReading          { return nil }
func (onlyLatest) SetBalance(string, sale.BalanceReading) error { return nil }
func (onlyLatest) Flagged() ([]Sale, error)                     { return nil, nil }
func (o onlyLatest) Newest() []Sale                             { return []Sale{o.latest} }
