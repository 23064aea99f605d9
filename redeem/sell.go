package redeem

import (
	"errors"
	"time"

	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/sale"
)

// Sell starts a sale and returns it, often still waiting; see [Kiosk.Await].
// A bad code makes a declined sale. An error means that no sale was made.
func (k *Kiosk) Sell(req Request) (Sale, error) {
	if err := sale.Check(req); err != nil {
		return Sale{}, err
	}
	var brought *visit
	var badCode error
	var assertion Secret
	if req.Code != "" {
		if brought, badCode = k.newVisit(string(req.Code), ""); badCode == nil {
			assertion = brought.Assertion
		}
	}
	fingerprint := sale.Fingerprint(req, assertion)

	k.mu.Lock()
	defer k.mu.Unlock()
	defer k.changed.Ring()
	if earlier, err := k.journal.SaleByKey(req.Key); !errors.Is(err, ErrNoSuchSale) {
		return k.replay(earlier, fingerprint, err)
	}
	if k.stopping {
		return Sale{}, sale.Because(ReasonStopping)
	}
	draft := sale.Enter(req, fingerprint, k.opts.Site, k.opts.Lane, k.clock.Now())
	var payer *visit
	if badCode != nil {
		draft.Decline(sale.ReasonFor(badCode))
	} else if payer = k.payer(brought); payer != nil {
		payer.attach(draft)
	}
	added, err := k.settler.Add(*draft.Sale)
	if err != nil {
		k.lane.Notify(time.Now(), sale.ReasonFor(err))
		return Sale{}, err
	}
	k.decline(k.lane.Entered(added, payer.scan()), ReasonReplaced)
	if payer != nil {
		payer.pay(added.ID)
	} else if badCode == nil {
		time.AfterFunc(k.opts.SaleLifetime, func() { k.giveUpOnScan(added.ID) })
	}
	if now, err := k.settler.Sale(added.ID); err == nil {
		return now, nil
	}
	return added, nil
}

func (k *Kiosk) payer(brought *visit) *visit {
	if scan := k.lane.Payer(time.Now(), brought.scan()); scan != brought.scan() {
		return k.shown
	}
	return brought
}

func (v *visit) scan() *lane.Scan {
	if v == nil {
		return nil
	}
	return &v.Scan
}

func (k *Kiosk) replay(earlier Sale, fingerprint string, lookupErr error) (Sale, error) {
	if lookupErr != nil {
		return Sale{}, lookupErr
	}
	if earlier.Fingerprint != fingerprint {
		return Sale{}, sale.Because(ReasonKeyReused)
	}
	return k.settler.Sale(earlier.ID)
}

func (k *Kiosk) giveUpOnScan(id SaleID) {
	k.atLane(func(now time.Time) {
		if !k.stopping && k.lane.View(now).Waiting == id {
			k.decline(id, ReasonNoScan)
		}
	})
}

func (k *Kiosk) decline(id SaleID, why ReasonCode) {
	k.settler.Record(id, func(e sale.Edit) { e.Decline(sale.Because(why)) })
}
