package venue

import (
	"context"
	"slices"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// Retirement is what retiring a lane takes over, as of its last contact.
type Retirement struct {
	Lane     Lane
	Sales    []sale.Sale
	Reserved sale.Amount // for sales whose outcome never arrived
}

// Retire lists what a machine that is dead, replaced or has left leaves unsettled. If confirmed, the hub
// takes that over, and from then on refunds any of the machine's sales. lane is its name or its id.
func (v *Venue) Retire(ctx context.Context, lane, by string, confirmed bool) (retired Retirement, err error) {
	if err := sale.CheckText("by", by, sale.MaxNameLength); err != nil {
		return retired, err
	}
	_ = v.saveContacts(ctx) // if this fails, the write below fails too and reports it
	err = v.write(ctx, "retire a lane", func(t *txn) (err error) {
		isGone := func(l *Lane) bool { return l.Silent || l.Closed || l.AwaitsRetirement() }
		retired.Lane, err = t.findMachine(lane, isGone, func(l *Lane) bool { return l.State == Active })
		if err != nil {
			return err
		}
		machine := &retired.Lane
		var collecting []record
		if !machine.inherited { // otherwise the queue and the reservations are its heir's
			if err := t.row(`SELECT `+sum("reserved")+` FROM risks WHERE lane = $1`, machine.lane).Scan(&retired.Reserved); err != nil {
				return err
			}
			collecting, err = t.salesBeingCollected(machine.lane)
		}
		for _, r := range collecting {
			retired.Sales = append(retired.Sales, r.withoutCredentials())
		}
		if err != nil || !confirmed {
			return err
		}
		return t.retire(machine, by, collecting)
	})
	return retired, err
}

func (t *txn) retire(machine *Lane, by string, collecting []record) error {
	t.v.opts.Logger.Warn("a lane is being retired", "lane", machine.Name, "id", machine.ID, "by", by, "sales", len(collecting))
	if !machine.inherited {
		if err := t.countReservationsAsLost(machine.lane); err != nil {
			return err
		}
		if err := t.rewindHeirs(machine.lane); err != nil {
			return err
		}
	}
	for _, r := range collecting {
		if err := t.amend(&r, func(e sale.Edit) error {
			e.Note(sale.Step{Kind: sale.StepLaneRetired, By: by})
			takeOver(e)
			return nil
		}); err != nil {
			return err
		}
	}
	if machine.State != Revoked {
		machine.State = Retired
	}
	if err := t.exec(`UPDATE branches SET gone = 0 WHERE lane = $1`, machine.lane); err != nil {
		return err
	}
	retiredAt := max(t.v.Now().UnixMilli(), machine.LastContact.UnixMilli())
	if err := t.exec(`UPDATE members SET state = $2, retired_at = $3 WHERE key_hash = $1`, machine.key, machine.State, retiredAt); err != nil {
		return err
	}
	return t.resumeIfAllHeard()
}

// salesBeingCollected returns the sales that the lane is still to decide or collect.
func (t *txn) salesBeingCollected(lane laneID) ([]record, error) {
	unsettled, err := t.v.records(t.ctx, t.tx, `r.number IN (SELECT number FROM sales WHERE lane = $1 AND unsettled = 1) ORDER BY r.number`, lane)
	return slices.DeleteFunc(unsettled, func(r record) bool { return r.sale.Taken || !merge.Collecting(&r.sale) }), err
}

// takeOver makes the hub responsible for a sale that has an outcome. For a sale
// without one the hub makes no call: only the lane knows what the cashier was
// told, and the lane's outcome counts if the lane comes back.
func takeOver(e sale.Edit) {
	switch {
	case e.Outcome != sale.Waiting:
		e.Taken = true
	case e.Customer != "":
		e.Quarantine(e.At)
	default:
		e.Decline(sale.Because(sale.ReasonInterrupted))
	}
}

// allowHold gives a lane permission for a further hold reference, but only if the
// hub's copy of the sale matches the lane's. If the hub later takes the sale over,
// it then derives the same reference, and Fanatics refuses a second hold.
func (v *Venue) allowHold(ctx context.Context, from *member, req protocol.HoldRequest) (struct{}, error) {
	return struct{}{}, v.writeAs(ctx, from, "request for a new hold", func(t *txn) error {
		r, err := t.record(req.Sale)
		if err != nil {
			return err
		}
		if r.lane != from.lane || r.branch != req.Branch || r.sale.Taken || merge.ProgressOf(&r.sale) != req.Progress {
			return sale.Saying(sale.ReasonNotYet, "The hub has another version of the sale, or has taken it over.")
		}
		return t.exec(`UPDATE records SET last_hold = $2 WHERE number = $1`, r.number, max(r.lastHold, len(r.sale.Holds)))
	})
}
