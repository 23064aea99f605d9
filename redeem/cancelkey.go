package redeem

import (
	"errors"

	"fancash-kiosk/internal/core/sale"
)

// CancelByKey is [Kiosk.Cancel] for a caller that knows only the sale's idempotency key.
//
// If the key has made no sale, its request may still be on the way. The key itself is then
// cancelled on disk, and [Kiosk.Sell] answers it with a cancelled sale. In that case the
// result has the outcome [Cancelled] and no ID. That needs the journal of package store.
func (k *Kiosk) CancelByKey(key, by string) (Sale, error) {
	if err := sale.CheckKey(key); err != nil {
		return Sale{}, err
	}
	if err := sale.CheckText("by", by, MaxNameLength); err != nil {
		return Sale{}, err
	}
	k.mu.Lock() // Sell holds this lock too, so the sale comes wholly before or wholly after
	defer k.mu.Unlock()
	earlier, err := k.journal.SaleByKey(key)
	if err == nil {
		return k.Cancel(earlier.ID, by)
	}
	if !errors.Is(err, ErrNoSuchSale) {
		return Sale{}, err
	}
	if k.cancelledKeys == nil {
		return Sale{}, ErrNoSuchSale
	}
	_, repeated, err := k.cancelledKeys.CancelledKey(key)
	if err != nil {
		return Sale{}, err
	}
	now := k.clock.Now()
	if !repeated {
		if err := k.writes.Track(k.cancelledKeys.CancelKey(key, by, now)); err != nil {
			return Sale{}, err
		}
	}
	till, _ := sale.SplitKey(key)
	return Sale{
		Key: key, Site: k.opts().Site, Lane: k.opts().Lane, Till: till, CreatedAt: now,
		Outcome: Cancelled, DecidedAt: now, History: []Step{}, Replayed: repeated,
	}, nil
}

// anyFingerprint is the fingerprint of a sale whose key was cancelled before it arrived.
// Every request with that key gets that sale, whatever it asks for.
const anyFingerprint = "any"

// addIfKeyCancelled writes a cancelled sale for a request whose key was cancelled before it
// arrived. It leaves the lane alone, since another customer may be there by now.
func (k *Kiosk) addIfKeyCancelled(req Request) (added Sale, cancelled bool, err error) {
	if k.cancelledKeys == nil {
		return Sale{}, false, nil
	}
	by, cancelled, err := k.cancelledKeys.CancelledKey(req.Key)
	if err != nil || !cancelled {
		return Sale{}, false, err
	}
	draft := k.enter(req, anyFingerprint)
	if err := sale.Cancel(by, k.opts().CancelWindow)(draft); err != nil {
		return Sale{}, true, err
	}
	added, err = k.settler.Add(*draft.Sale)
	return added, true, err
}
