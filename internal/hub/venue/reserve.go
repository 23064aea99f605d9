package venue

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// Exposure is what the venue stands to lose by its offline sales.
type Exposure struct {
	Reserved sale.Amount // for sales whose outcome has not arrived
	Queued   sale.Amount
	Lost     sale.Amount // what still counts against the cap
	Cap      sale.Amount
}

// Total may exceed the cap by what lanes took while they were alone.
func (x Exposure) Total() sale.Amount { return x.Reserved + x.Queued + x.Lost }

// lossWindowStart is the time of the oldest loss that still counts against the caps.
func (v *Venue) lossWindowStart() int64 { return v.Now().Add(-v.opts.Caps.LossWindow).UnixMilli() }

// fromCountedRisks selects the risks that count against the caps. $1 is [Venue.lossWindowStart].
const fromCountedRisks = ` FROM risks WHERE lost = 0 OR lost_at >= $1`

func (v *Venue) exposure(ctx context.Context) (x Exposure, err error) {
	x.Cap = v.opts.Caps.MaxVenue
	err = v.db.QueryRowContext(ctx, `SELECT `+sum("reserved")+`, `+sum("queued")+`, `+sum("lost")+fromCountedRisks, v.lossWindowStart()).Scan(&x.Reserved, &x.Queued, &x.Lost)
	return x, failed("add up the exposure", err)
}

func (v *Venue) reserve(ctx context.Context, from *member, req protocol.ReserveRequest) (verdict offline.Verdict, err error) {
	c := req.Claim
	if !saleID.MatchString(string(c.Sale)) || !isName(c.Customer) || c.Amount <= 0 || c.Amount > sale.MaxAmount {
		return verdict, sale.Saying(sale.ReasonMalformedUpload, "The reservation names no sale, no customer or no amount.")
	}
	if from.replaced { // after an error the lane would decide alone
		return offline.Verdict{Refusal: new(sale.Because(sale.ReasonLaneReplaced))}, nil
	}
	if err := v.registerRequest(ctx, from, req.Seen); err != nil {
		return verdict, err
	}
	err = v.writeAs(ctx, from, "reservation", func(t *txn) (err error) {
		if t.restoredAt != 0 {
			return sale.Saying(sale.ReasonNotYet, "The hub was restored, and does not know the venue's queue until it has heard from all lanes.")
		}
		verdict, err = t.reserve(from.lane, c)
		return err
	})
	return verdict, err
}

// reservationQuery reads all that a reservation depends on in one round trip, because every other write waits meanwhile:
// what counts against the caps, any earlier record of the sale, and the customer's last known balance.
var reservationQuery = `SELECT counted.*, earlier.lane, COALESCE(earlier.reserved, 0), COALESCE(b.balance, 0), b.seen_at
	FROM (SELECT ` + sum("reserved + queued + lost") + ` AS total, ` +
	sum("CASE WHEN customer = $2 THEN reserved + queued + lost END") + ` AS of_customer, ` +
	sum("CASE WHEN customer = $2 THEN reserved + pending END") + ` AS owed` + fromCountedRisks + `) counted
	LEFT JOIN (SELECT 1 AS place, lane, reserved FROM risks WHERE sale_id = $3
		UNION ALL SELECT 2, lane, 0 FROM sales WHERE id = $3 AND (outcome <> $4 OR lane <> $5) ORDER BY place LIMIT 1) earlier ON TRUE
	LEFT JOIN balances b ON b.customer = $2`

func (t *txn) reserve(lane laneID, c offline.Claim) (offline.Verdict, error) {
	caps := t.v.opts.Caps
	room := offline.Venue{MaxVenue: caps.MaxVenue, MaxCustomer: caps.MaxCustomer}
	var owner sql.Null[laneID]
	var reserved, balance sale.Amount
	var seenAt sql.NullInt64
	err := t.row(reservationQuery, t.v.lossWindowStart(), c.Customer, c.Sale, sale.Waiting, lane).
		Scan(&room.Total, &room.Customer, &room.CustomerOwes, &owner, &reserved, &balance, &seenAt)
	switch {
	case err != nil:
		return offline.Verdict{}, err
	case owner.V == lane && reserved > 0: // a repeated request
		return offline.Verdict{Granted: reserved}, nil
	case owner.Valid: // the sale's outcome has arrived, or it is another lane's, so nothing would release a reservation
		return offline.Verdict{Refusal: new(sale.Because(sale.ReasonInterrupted))}, nil
	case seenAt.Valid:
		room.Known = &sale.BalanceReading{Balance: balance, At: time.UnixMilli(seenAt.Int64)}
	}
	granted, refusal := room.Grant(c)
	if reason, refused := errors.AsType[sale.Reason](refusal); refused {
		return offline.Verdict{Refusal: &reason}, nil
	}
	return offline.Verdict{Granted: granted}, t.exec(`INSERT INTO risks (sale_id, lane, customer, reserved, pending, queued, lost, lost_at)
		VALUES ($1, $2, $3, $4, 0, 0, 0, 0)`, c.Sale, lane, c.Customer, int64(granted))
}

// updateRisk replaces a sale's reservation with what is still at risk, once the
// sale has an outcome. Nothing else releases a reservation.
func (t *txn) updateRisk(r *record) error {
	s := &r.sale
	// A quarantined sale shows as declined, but the hub does not know what the cashier was told.
	outcomeInDoubt := s.Outcome == sale.Declined && s.Restored && s.NeedsAttention()
	if s.Outcome == sale.Waiting || outcomeInDoubt {
		return nil
	}
	risk := offline.RiskOf(s)
	if left := offline.KnownBalance(s); left != nil && risk.Pending == 0 {
		if err := t.exec(`INSERT INTO balances (customer, balance, seen_at) VALUES ($1, $2, $3) ON CONFLICT (customer)
			DO UPDATE SET balance = $2, seen_at = $3 WHERE balances.seen_at <= $3`, s.Customer, int64(left.Balance), left.At.UnixMilli()); err != nil {
			return err
		}
	}
	if err := t.exec(`DELETE FROM risks WHERE sale_id = $1 AND lane = $2`, s.ID, r.lane); err != nil || risk.Pending+risk.Lost == 0 {
		return err
	}
	return t.exec(`INSERT INTO risks (sale_id, lane, customer, reserved, pending, queued, lost, lost_at) VALUES ($1, $2, $3, 0, $4, $5, $6, $7) ON CONFLICT DO NOTHING`,
		s.ID, r.lane, s.Customer, int64(risk.Pending), int64(risk.Queued), int64(risk.Lost), risk.LostAt.UnixMilli())
}

// countReservationsAsLost is for a lane that may never report the outcomes of its
// reservations. Each counts as a loss until the lane uploads its outcome.
func (t *txn) countReservationsAsLost(lane laneID) error {
	return t.exec(`UPDATE risks SET lost = reserved, reserved = 0, lost_at = $2 WHERE lane = $1 AND reserved > 0`, lane, t.v.Now().UnixMilli())
}
