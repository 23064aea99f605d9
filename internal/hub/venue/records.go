package venue

import (
	"context"
	"database/sql"
	"encoding/json"
	"strings"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// record is the hub's copy of a sale, with what the hub knows of the lane's copy.
type record struct {
	sale   sale.Sale
	number int64 // 0 until it is stored
	lane   laneID
	stand  string // see [txn.standOf]
	booked bool   // see [txn.isOwnMoney]

	branch   protocol.Branch
	revision uint64
	base     merge.Progress // of the copy that the lane sent last
	lastHold int            // the index of the last hold that the lane has permission to make
	tell     protocol.Tick  // when the hub last had news of this sale for the lane, or 0

	worker     string // the hub process that has the lease
	leaseUntil int64
}

func (v *Venue) records(ctx context.Context, q database.Querier, where string, args ...any) ([]record, error) {
	return database.All(ctx, q, func(rows *sql.Rows, r *record) error {
		var text, sealed []byte
		if err := rows.Scan(&r.number, &r.lane, &r.stand, &r.booked, &r.branch, &r.revision, &r.base, &r.lastHold, &r.tell, &r.worker, &r.leaseUntil, &sealed, &text); err != nil {
			return err
		}
		if err := json.Unmarshal(text, &r.sale); err != nil {
			return err
		}
		return v.opts.Keys.unseal(&r.sale, sealed)
	}, `SELECT r.number, s.lane, s.stand, s.booked, branch, revision, base, last_hold, tell, worker, lease_until, sealed, record
		FROM records r JOIN sales s ON s.number = r.number WHERE `+where, args...)
}

func (v *Venue) record(ctx context.Context, q database.Querier, id sale.ID) (*record, error) {
	found, err := v.records(ctx, q, `s.id = $1`, database.Text(strings.ToUpper(string(id))))
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, sale.ErrNoSuchSale
	}
	return &found[0], nil
}

func (t *txn) record(id sale.ID) (*record, error) { return t.v.record(t.ctx, t.tx, id) }

// withoutCredentials returns the sale as other packages may see it.
func (r *record) withoutCredentials() sale.Sale {
	shown := r.sale
	shown.Credentials, shown.Stand = sale.Credentials{}, r.stand
	return shown
}

// amend applies a change that is made at the hub, and stores the sale.
func (t *txn) amend(r *record, change sale.Amendment) error {
	next, err := sale.Edited(r.sale, t.v.Now(), change)
	if err != nil {
		return err
	}
	if merge.ProgressOf(&next) != merge.ProgressOf(&r.sale) {
		next.Amended++
	}
	return t.storeHubChange(r, next)
}

// storeHubChange stores a change that the hub made, as news for the lane.
func (t *txn) storeHubChange(r *record, next sale.Sale) error {
	merge.MarkHubSteps(&r.sale, &next)
	merge.StampRefunds(&next, t.Era)
	return t.store(r, next, true)
}

// store writes a sale and all that is derived from it. Every write of a sale goes through here.
func (t *txn) store(r *record, next sale.Sale, isNews bool) error {
	before, s := r.sale, &r.sale
	r.sale = next
	t.Tick++
	if isNews {
		r.tell = t.Tick
		t.lanesWithNews = append(t.lanesWithNews, r.lane)
	}
	work := merge.HubCallsNext(s)
	t.hasWork = t.hasWork || work
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	recordQuery := `UPDATE records SET branch = $2, revision = $3, base = $4, tell = $5, work = $6, sealed = $7, record = $8 WHERE number = $1`
	if r.number == 0 {
		recordQuery = `INSERT INTO records (number, branch, revision, base, tell, work, sealed, record, last_hold, worker, lease_until)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, 0, '', 0)`
	}
	if err := t.writeSaleRow(r); err != nil {
		return err
	}
	if err := t.exec(recordQuery, r.number, r.branch, int64(r.revision), r.base, r.tell, bit(work), t.v.opts.Keys.seal(s), text); err != nil {
		return err
	}
	if err := t.writeNewMovements(r, &before); err != nil {
		return err
	}
	if err := t.updateWallet(r, &before); err != nil {
		return err
	}
	return t.updateRisk(r)
}
