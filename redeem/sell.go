package redeem

import (
	"cmp"
	"errors"
	"time"

	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
)

// Sell starts a sale and returns it, often still waiting; see [Kiosk.Await].
// A bad code makes a declined sale. An error means that this request made no
// sale; for a key that was used before, it names the one that was made then.
func (k *Kiosk) Sell(req Request) (Sale, error) {
	if err := sale.Check(req); err != nil {
		return Sale{}, err
	}
	var brought *visit
	var badCode error
	var assertion Secret
	if req.Code != "" {
		brought, badCode = k.newVisit(string(req.Code), "")
		if badCode == nil {
			assertion = brought.Assertion
		}
	}
	fingerprint := sale.Fingerprint(req, assertion)

	k.mu.Lock()
	defer k.mu.Unlock()
	defer k.changed.Notify()
	if earlier, err := k.journal.SaleByKey(req.Key); !errors.Is(err, ErrNoSuchSale) {
		return k.replay(earlier, fingerprint, err)
	}
	if k.stopping {
		return Sale{}, sale.Because(ReasonStopping)
	}
	late, cancelled, err := k.addIfKeyCancelled(req)
	if err != nil || cancelled {
		return late, err
	}
	if err := k.checkLaneFree(time.Now(), req.Till); err != nil {
		return Sale{}, err
	}
	onLane, replaced := k.lane.Clear(time.Now())
	if k.sender.isTill && k.sender.till != req.Till {
		onLane = nil // another till's customer has not agreed to this sale
	}
	k.decline(replaced, ReasonReplaced)
	payer, refusal := k.payer(req, brought, onLane)
	draft := k.enter(req, fingerprint)
	refusal = cmp.Or(badCode, refusal)
	if refusal != nil {
		draft.Decline(sale.ReasonFor(refusal))
	} else if payer != nil {
		payer.attach(draft)
	}
	added, err := k.settler.Add(*draft.Sale)
	if err != nil {
		k.lane.Notify(time.Now(), sale.ReasonFor(err))
		return Sale{}, err
	}
	if payer != nil {
		k.lane.Entered(time.Now(), added, &payer.Scan, brought != nil)
		payer.startPaying(added.ID, req)
	} else {
		k.lane.Entered(time.Now(), added, nil, false)
	}
	if payer == nil && refusal == nil {
		k.asked = req
		time.AfterFunc(k.opts().SaleLifetime, func() { k.giveUpOnScan(added.ID) })
	}
	if now, err := k.settler.Sale(added.ID); err == nil {
		return now, nil
	}
	return added, nil
}

// enter begins a sale at this lane.
func (k *Kiosk) enter(req Request, fingerprint string) sale.Edit {
	draft := sale.Enter(req, fingerprint, k.opts().Site, k.opts().Lane, k.clock.Now())
	draft.Service = link.ServiceOf(k.gateway)
	return draft
}

// checkLaneFree refuses a till while another till's sale waits for a scan, since the next phone
// is meant for that sale. Callers without a name count as one till. A named till's sale keeps
// the lane until it has its outcome, so that the screens show it to its end.
func (k *Kiosk) checkLaneFree(now time.Time, till string) error {
	view := k.lane.View(now)
	keepsLane := view.Waiting != "" || (view.Last.Outcome == Waiting && view.Last.Till != "")
	if keepsLane && view.Last.Till != till {
		return sale.Because(sale.ReasonLaneBusy)
	}
	return nil
}

// payer picks who pays for a new sale. With nobody, it waits for a scan.
func (k *Kiosk) payer(req Request, brought *visit, onLane *lane.Scan) (*visit, error) {
	switch {
	case req.UpToCapOf != "":
		return k.payerUpToCap(req.UpToCapOf, onLane)
	case brought != nil && onLane != nil && onLane.Assertion == brought.Assertion:
		return k.current, nil // its lookup is under way already
	case req.Code != "":
		return brought, nil
	case req.FreshScan || k.opts().FreshScans || (req.FailedRead && req.ScanID == ""):
		return nil, nil
	case req.ScanID != "" && (onLane == nil || onLane.ID != req.ScanID):
		return nil, sale.Because(sale.ReasonScanGone)
	case onLane != nil:
		return k.current, nil
	}
	return nil, nil
}

// payerUpToCap gives the customer whose sale an offline cap has just declined. They agreed
// to more and paid nothing, so their scan still counts, until the queue moves on.
func (k *Kiosk) payerUpToCap(id SaleID, onLane *lane.Scan) (*visit, error) {
	v, declined := k.lastPayer, k.lane.View(time.Now()).Last
	if v == nil || v.sale != id || declined.ID != id || sale.CapLimit(&declined) == 0 {
		return nil, sale.Because(sale.ReasonScanGone)
	}
	lapsed := k.clock.Now().Sub(declined.DecidedAt) >= k.opts().ScanLifetime
	if lapsed || (onLane != nil && onLane.Customer != v.Customer) {
		return nil, sale.Because(sale.ReasonScanGone)
	}
	v.atMost = sale.CapLimit(&declined)
	return v, nil
}

func (k *Kiosk) replay(earlier Sale, fingerprint string, lookupErr error) (Sale, error) {
	if lookupErr != nil {
		return Sale{}, lookupErr
	}
	now, err := k.settler.Sale(earlier.ID)
	if err != nil {
		return Sale{}, err
	}
	if now.Fingerprint != fingerprint && now.Fingerprint != anyFingerprint {
		return Sale{}, sale.ClashWith(&now)
	}
	now.Replayed = true
	return now, nil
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
