package venue

import (
	"context"
	"database/sql"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// record is the hub's copy of a sale, with what it knows of the lane's.
type record struct {
	sale   sale.Sale
	number int64 // 0 until it is stored
	lane   string

	branch   protocol.Branch
	revision uint64
	base     merge.Progress
	lastHold int
	tell     protocol.Tick

	worker     string
	leaseUntil int64
}

func (v *Venue) records(ctx context.Context, q database.Querier, where string, args ...any) ([]record, error) {
	return database.All(ctx, q, func(rows *sql.Rows, r *record) error {
		var text, sealed []byte
		if err := rows.Scan(&r.number, &r.lane, &r.branch, &r.revision, &r.base, &r.lastHold, &r.tell, &r.worker, &r.leaseUntil, &sealed, &text); err != nil {
			return err
		}
		if err := json.Unmarshal(text, &r.sale); err != nil {
			return err
		}
		return v.opts.Keys.unseal(&r.sale, sealed)
	}, `SELECT r.number, s.lane, branch, revision, base, last_hold, tell, worker, lease_until, sealed, record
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

// public is the sale as it may leave the package.
func (r *record) public() sale.Sale {
	shown := r.sale
	shown.Credentials = sale.Credentials{}
	return shown
}

// amend makes a person's change at the hub.
func (t *txn) amend(r *record, change sale.Amendment) error {
	next, err := sale.Edited(r.sale, t.v.Now(), change)
	if err != nil {
		return err
	}
	if merge.ProgressOf(&next) != merge.ProgressOf(&r.sale) {
		next.Amended++
	}
	return t.revise(r, next)
}

// revise stores a change that the lane has yet to hear of.
func (t *txn) revise(r *record, next sale.Sale) error {
	merge.MarkHubSteps(&r.sale, &next)
	merge.StampRefunds(&next, t.Era)
	return t.store(r, next, true)
}

// store is every write of a sale, with all that is derived from it.
func (t *txn) store(r *record, next sale.Sale, tell bool) error {
	before, s := r.sale, &r.sale
	r.sale = next
	if t.Tick++; tell {
		r.tell, t.told = t.Tick, append(t.told, r.lane)
	}
	work := merge.HubCallsNext(s)
	t.work = t.work || work
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	recordQuery := `UPDATE records SET branch = $2, revision = $3, base = $4, tell = $5, work = $6, sealed = $7, record = $8 WHERE number = $1`
	if r.number == 0 {
		recordQuery = `INSERT INTO records (number, branch, revision, base, tell, work, sealed, record, last_hold, worker, lease_until)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, 0, '', 0)`
	}
	if err := t.index(r); err != nil {
		return err
	}
	if err := t.exec(recordQuery, r.number, r.branch, int64(r.revision), r.base, r.tell, bit(work), t.v.opts.Keys.seal(s), text); err != nil {
		return err
	}
	if err := t.book(r, &before); err != nil {
		return err
	}
	return t.noteRisk(r)
}

// index writes the sale's row for the books, and numbers a new sale.
func (t *txn) index(r *record) error {
	s := &r.sale
	var open daybook.Close
	open.AddOpen(s)
	facts := []any{
		r.number, s.Outcome, s.Settlement(), bit(!s.Settled()), bit(s.NeedsAttention()),
		s.Approved, s.Captured(), s.Refunded(), sale.Deducted(s), s.Pending(), s.Unproven(), s.Uncollected(), open.Owed.Amount,
	}
	for i, fact := range facts {
		if amount, ok := fact.(sale.Amount); ok { // or PostgreSQL's driver would take its text
			facts[i] = int64(amount)
		}
	}
	if r.number != 0 {
		return t.exec(`UPDATE sales SET outcome = $2, settlement = $3, unsettled = $4, attention = $5, approved = $6, captured = $7,
			refunded = $8, deducted = $9, pending = $10, unproven = $11, uncollected = $12, refunds_owed = $13 WHERE number = $1`, facts...)
	}
	t.sales++
	r.number, facts[0] = t.sales, t.sales
	return t.exec(`INSERT INTO sales (number, outcome, settlement, unsettled, attention, approved, captured, refunded, deducted, pending, unproven,
			uncollected, refunds_owed, id, random_fold, lane, created_at, order_id, order_fold, cashier_fold, requested)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20, $21)`,
		append(facts, s.ID, fold(daybook.RandomPart(string(s.ID))), r.lane, s.CreatedAt.UnixMilli(),
			database.Text(s.OrderID), fold(s.OrderID), fold(s.Cashier), int64(s.Requested))...)
}

func fold(text string) string { return database.Text(daybook.Fold(text)) }

// book writes the movements that the sale proves for the first time. A proof is never taken back.
func (t *txn) book(r *record, before *sale.Sale) error {
	booked := slices.Collect(maps.Keys(maps.Collect(daybook.MovementsOf(before))))
	for place, m := range daybook.MovementsOf(&r.sale) {
		if slices.Contains(booked, place) {
			continue
		}
		t.movements++
		m.Number, m.Lane = uint64(t.movements), r.lane
		asked := r.sale.CreatedAt
		if m.Kind == daybook.Refund {
			asked = r.sale.Refunds[place-1].CreatedAt
		}
		text, err := json.Marshal(m)
		if err != nil {
			return err
		}
		if err := t.exec(`INSERT INTO movements (number, sale, place, at, asked_at, kind, amount, lane, cashier_fold, record)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`,
			t.movements, r.number, place, m.At.UnixMilli(), asked.UnixMilli(), m.Kind, int64(m.Amount), r.lane, fold(m.Cashier), text); err != nil {
			return err
		}
	}
	return nil
}
