package venue

import (
	"context"
	"database/sql"
	"errors"
	"slices"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// State is where a lane stands with the hub.
type State string

// The states. Only an active lane keeps other machines from joining under its name.
const (
	Active  State = "active"
	Retired State = "retired" // until it comes back
	Revoked State = "revoked"
	Left    State = "left"
)

// laneID owns sales, branches and reservations, and never changes. It is the hash of the key that
// first joined with the lane's journal. A later key has the same id only through [txn.inherit].
type laneID string

// member is the machine that a request came from.
type member struct {
	key   protocol.KeyHash
	lane  laneID
	name  string
	state State
	era   sale.Era // the last era in which the lane finished uploading
	hub   venueRow // read together with the member

	run       runID // that sent the request
	storedRun runID // that the hub heard from last

	noSecret bool // it must never get the client secret
	// replaced says that the machine is retired, and that another has its name or its journal.
	// It may upload its own sales and hear what became of them, and do nothing else.
	replaced bool
}

// admit looks up the member that has a key. It refuses a key that is unknown or revoked, or whose lane has left.
func admit(ctx context.Context, q database.Querier, key protocol.KeyHash) (*member, error) {
	m := &member{key: key}
	err := database.One(ctx, q, `SELECT `+venueColumns+`, m.lane, m.name, m.state, m.era, m.run, m.no_secret FROM members m, venue v WHERE m.key_hash = $1`, key).
		Scan(append(m.hub.fields(), &m.lane, &m.name, &m.state, &m.era, &m.storedRun, &m.noSecret)...)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return nil, sale.Saying(sale.ReasonLaneUnknown, "The hub does not know this lane's key; it may have been restored from before the lane joined. %s", joinAgain)
	case m.state == Revoked:
		return nil, sale.Saying(sale.ReasonLaneRevoked, "The hub has revoked this lane's key. %s", joinAgain)
	case m.state == Left:
		return nil, sale.Saying(sale.ReasonLaneLeft, "This lane has left the hub. Run fancash-kiosk leave again to finish that.")
	}
	return m, failed("look up a lane's key", err)
}

const joinAgain = "Get a new invitation with fancash-hub invite, and run fancash-kiosk join with it."

// identify is [admit] for a request that has just arrived. It makes a retired lane active again, unless it was replaced.
func (v *Venue) identify(ctx context.Context, key protocol.KeyHash) (*member, error) {
	from, err := admit(ctx, v.db, key)
	if err == nil && from.state == Retired {
		err = v.welcomeBack(ctx, from)
	}
	v.served.note(key, from, err)
	return from, err
}

// identifyActive is [Venue.identify], but refuses a machine that was replaced.
func (v *Venue) identifyActive(ctx context.Context, key protocol.KeyHash) (*member, error) {
	from, err := v.identify(ctx, key)
	if err == nil && from.replaced {
		return nil, sale.Because(sale.ReasonLaneReplaced)
	}
	return from, err
}

func (v *Venue) welcomeBack(ctx context.Context, from *member) error {
	// A replaced machine keeps asking, so look before taking a turn to write.
	replaced, err := v.hasSuccessor(ctx, v.db, from)
	if err == nil && !replaced {
		err = v.writeAs(ctx, from, "return", func(t *txn) (err error) {
			replaced, err = v.hasSuccessor(t.ctx, t.tx, from)
			if err != nil || replaced {
				return err
			}
			return t.exec(`UPDATE members SET state = $2, retired_at = 0 WHERE key_hash = $1`, from.key, Active)
		})
	}
	from.replaced = replaced
	return failed("take a retired lane back", err)
}

func (v *Venue) hasSuccessor(ctx context.Context, q database.Querier, of *member) (bool, error) {
	all, err := v.machines(ctx, q)
	return slices.ContainsFunc(all, func(l Lane) bool { return l.key != of.key && l.succeeds(of.lane, of.name) }), err
}

// reread brings the member up to date, as after a wait.
func (v *Venue) reread(ctx context.Context, m *member) error {
	now, err := admit(ctx, v.db, m.key)
	if err != nil {
		v.served.note(m.key, nil, err)
		return err
	}
	now.replaced, now.run = m.replaced, m.run
	*m = *now
	return nil
}

// writeAs is a write for a lane. It checks the key again inside the transaction,
// so that nothing is stored after a revocation. request names what the lane
// sent, as in "upload".
func (v *Venue) writeAs(ctx context.Context, from *member, request string, write func(*txn) error) error {
	checkKey := func(ctx context.Context, q database.Querier) (venueRow, error) {
		now, err := admit(ctx, q, from.key)
		if err != nil {
			return venueRow{}, err
		}
		from.lane = now.lane // another request may have had it inherit
		return now.hub, nil
	}
	return v.writeAfter(ctx, "store lane "+from.name+"'s "+request, checkKey, write)
}

// leave ends a lane's membership, after which the lane sends its own refunds. It
// refuses while a sale is unsettled, or the lane and the hub still have changes to exchange.
func (v *Venue) leave(ctx context.Context, from *member, req protocol.LeaveRequest) (struct{}, error) {
	if err := v.registerRequest(ctx, from, req.Seen); err != nil {
		return struct{}{}, err
	}
	return struct{}{}, v.writeAs(ctx, from, "request to leave", func(t *txn) error {
		var unsettled, unheard, upToDate int
		if err := t.row(`SELECT (SELECT COUNT(*) FROM sales WHERE lane = $1 AND unsettled = 1),
			(SELECT COUNT(*) FROM records n WHERE tell > 0 AND tell > $2 AND (SELECT lane FROM sales WHERE number = n.number) = $1),
			(SELECT COUNT(*) FROM branches WHERE lane = $1 AND id = $3 AND epoch = $4 AND revision = $5)`,
			from.lane, req.Heard, database.Text(string(req.Branch)), database.Text(req.Cursor.Epoch), int64(req.Cursor.Revision)).Scan(&unsettled, &unheard, &upToDate); err != nil {
			return err
		}
		switch {
		case unsettled > 0:
			return sale.Saying(sale.ReasonNotYet, "Sales of this lane that are not settled yet: %d. Leave once they are; fancash-kiosk status shows what they wait for.", unsettled)
		case unheard > 0 || upToDate == 0 || req.Seen.Era != t.Era:
			return sale.Saying(sale.ReasonNotYet, "The lane and the hub are still exchanging sales. Try again in a moment.")
		}
		if err := t.exec(`UPDATE branches SET gone = 1 WHERE lane = $1 AND id = $2`, from.lane, req.Branch); err != nil {
			return err
		}
		if err := t.exec(`UPDATE members SET state = $2 WHERE key_hash = $1`, from.key, Left); err != nil {
			return err
		}
		return errors.Join(t.countReservationsAsLost(from.lane), t.resumeIfAllHeard())
	})
}

// Revoke shuts a machine out at once. The hub collects none of its queued sales until it is retired.
// lane is its name or its id.
func (v *Venue) Revoke(ctx context.Context, lane string) error {
	_ = v.saveContacts(ctx) // if this fails, the write below fails too and reports it
	var machine Lane
	err := v.write(ctx, "revoke a lane", func(t *txn) (err error) {
		machine, err = t.findMachine(lane, (*Lane).maySpeak)
		if err != nil {
			return err
		}
		t.lanesWithNews = append(t.lanesWithNews, machine.lane)
		return t.exec(`UPDATE members SET state = $2 WHERE key_hash = $1 AND state <> $3`, machine.key, Revoked, Left)
	})
	if err == nil {
		v.served.forget(machine.key)
	}
	return err
}
