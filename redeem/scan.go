package redeem

import (
	"context"
	"time"

	"fancash-kiosk/internal/base/caller"
	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
)

// Show puts a code on the lane and returns at once. It pays for the sale that
// is waiting, or else for the next one, unless its customer has just paid. A
// read within Options.RepeatWindow of the same customer's last one cannot pay another
// sale, unless its source is [FromTill]. A receipt's code leaves the lane alone.
// The error is a [Reason].
func (k *Kiosk) Show(text string, source ScanSource) error {
	if id := code.Receipt(text); id != "" {
		k.atLane(func(time.Time) { k.receipt = ShownReceipt{id, k.receipt.Showing + 1} })
		return nil
	}
	_, err := k.show(text, source, "")
	return err
}

// StillShown says that a code which was given to [Kiosk.Show] has stayed in the camera's
// view. It pays nothing, and keeps other reads of that phone from counting as a new showing.
func (k *Kiosk) StillShown(text string) {
	if read, err := code.Read(text, k.gateway.Inspect); err == nil {
		k.atLane(func(now time.Time) { k.lane.StillShown(now, read.Customer) })
	}
}

// Scan is [Kiosk.Show], but waits for the balance as long as a sale would.
func (k *Kiosk) Scan(ctx context.Context, text string) (Customer, error) {
	v, err := k.show(text, FromTill, caller.Till(ctx))
	if err != nil {
		return Customer{}, err
	}
	if k.Link().State != LinkDown {
		wait.For(ctx, v.identified, k.opts().HoldWait)
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if v.err != nil && !sale.IsOutage(v.err) {
		return Customer{}, sale.ReasonFor(v.err)
	}
	return v.describe(), nil
}

// sender says whether a till sent a scan. Such a scan pays only a sale of the same till.
type sender struct {
	isTill bool
	till   string // empty for a till without a name
}

func (k *Kiosk) show(text string, source ScanSource, till string) (*visit, error) {
	from := sender{source == FromTill, till}
	v, err := k.newVisit(text, source)
	k.atLane(func(now time.Time) {
		if busy := k.checkLaneFree(now, till); busy != nil && from.isTill {
			err = busy
			return
		}
		if err != nil {
			k.lane.Unreadable(now, sale.ReasonFor(err))
			return
		}
		if k.stopping {
			err = sale.Because(ReasonStopping)
			return
		}
		pays, taken := k.lane.Show(&v.Scan)
		if !taken {
			return
		}
		v.identify()
		if pays == "" {
			sameCustomer := k.current != nil && k.current.ID == v.ID
			if from.isTill || !sameCustomer { // the camera's read of a till's customer leaves them that till's
				k.sender = from
			}
			k.current = v
			time.AfterFunc(k.opts().ScanLifetime, k.changed.Notify) // the screens see it lapse
			return
		}
		stillWaiting := k.settler.Record(pays, v.attach)
		if stillWaiting {
			v.startPaying(pays, k.asked)
		}
	})
	return v, err
}

// Again puts the customer who is looking at what they have paid back on the
// lane, for one more sale. Call it only when the cashier asks.
func (k *Kiosk) Again(scanID string) (err error) {
	k.atLane(func(now time.Time) {
		onLane := k.lane.Again(now, scanID)
		if !onLane {
			err = sale.Because(sale.ReasonScanGone)
		}
	})
	return err
}

// Crowded tells the lane that two FanCash codes are in view. Neither pays.
func (k *Kiosk) Crowded() { k.atLane(k.lane.Crowd) }

// Dismiss takes the scanned customer off the lane, as when they walk away.
func (k *Kiosk) Dismiss() { k.atLane(k.lane.Dismiss) }
