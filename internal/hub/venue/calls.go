package venue

import (
	"context"
	"errors"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
)

// calls adapts the database to the settler, as its journal and its partner. The
// journal's methods get no context, so package database sets their deadlines.
type calls struct{ v *Venue }

var errOnlyChanges = errors.New("the hub's settler only changes sales that are stored")

func (calls) Add(*sale.Sale) error { return errOnlyChanges }
func (calls) Put(sale.Sale) error  { return errOnlyChanges }

func (c calls) Sale(id sale.ID) (sale.Sale, error) { return c.v.Sale(context.Background(), id) }

func (c calls) Change(id sale.ID, change func(sale.Sale) (sale.Sale, bool)) (stored sale.Sale, err error) {
	err = c.v.write(context.Background(), "store the progress of sale "+string(id), func(t *txn) error {
		r, err := t.record(id)
		if err != nil {
			return err
		}
		asSeen := func() sale.Sale {
			seen := r.sale
			seen.Foreign = r.worker != c.v.process || c.v.mustDelayRefund(t.venueRow, r)
			return seen
		}
		next, changed := change(asSeen())
		// A process that has lost the lease may only store proof that money moved.
		hasLease := r.worker == c.v.process
		if changed && (hasLease || len(sale.Movements(&next)) > len(sale.Movements(&r.sale))) {
			err = t.storeHubChange(r, next)
		}
		stored = asSeen()
		t.hasWork = false // the settler already has this sale, so there is no need to wake watch
		return err
	})
	if errors.Is(err, sale.ErrNoSuchSale) { // the database was restored while this process ran
		return sale.Sale{ID: id, Foreign: true}, nil
	}
	return stored, err
}

func (calls) MayCall(s *sale.Sale) bool { return merge.HubCallsNext(s) }

func (calls) BeforeCall(sale.Edit, sale.Task) {}

// PermitNewHold allows only a hold reference that the lane had permission to use.
// If both use it, Fanatics refuses the second, so the customer is charged once.
func (c calls) PermitNewHold(ctx context.Context, s *sale.Sale) error {
	r, err := c.v.record(ctx, c.v.db, s.ID)
	if err == nil && len(s.Holds) > r.lastHold {
		return sale.Because(sale.ReasonNoSecondHold)
	}
	return failed("check the permission for a new hold", err)
}

func (c calls) Wallet(ctx context.Context, fan sale.FanID) (wallet sale.Wallet, known bool, err error) {
	wallet, err = c.v.wallet(ctx, fan)
	return wallet, true, err
}
