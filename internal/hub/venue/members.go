package venue

import (
	"context"
	"crypto/rand"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// State is where a lane stands with the hub.
type State string

// The states. Only an active lane holds on to its name.
const (
	Active  State = "active"
	Retired State = "retired" // until it comes back
	Revoked State = "revoked"
	Left    State = "left"
)

// member is the machine that a request came from.
type member struct {
	key   protocol.KeyHash
	lane  string
	state State
	era   sale.Era // the last in which it has sent all that it had
	hub   state    // as it was when this was read
}

// admit refuses a key that may not speak to the hub.
func admit(ctx context.Context, q database.Querier, key protocol.KeyHash) (*member, error) {
	m := &member{key: key}
	err := q.QueryRowContext(ctx, `SELECT `+stateColumns+`, m.lane, m.state, m.era FROM members m, venue v WHERE m.key_hash = $1`, key).
		Scan(append(m.hub.fields(), &m.lane, &m.state, &m.era)...)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return nil, sale.Saying(sale.ReasonLaneUnknown, "The hub does not know this lane's key; it may have been restored from before the lane joined. %s", joinAgain)
	case m.state == Revoked:
		return nil, sale.Saying(sale.ReasonLaneRevoked, "The hub has revoked this lane's key. %s", joinAgain)
	case m.state == Left:
		return nil, sale.Saying(sale.ReasonLaneLeft, "This lane has left the hub. Run fancash-kiosk leave again to finish that.")
	}
	return m, err
}

const joinAgain = "Get a new invitation with fancash-hub invite, and run fancash-kiosk join with it."

// writeAs looks at the key again, so that nothing follows its revocation.
func (v *Venue) writeAs(ctx context.Context, from *member, write func(*txn) error) error {
	return v.write(ctx, func(t *txn) error {
		if _, err := admit(t.ctx, t.tx, from.key); err != nil {
			return err
		}
		return write(t)
	})
}

// maxInvitationLife is enough to fit out a venue.
const maxInvitationLife = 30 * 24 * time.Hour

// Invite makes the line with which one lane can join. addresses are those at
// which lanes reach the hub's processes, as host:port with commas between.
func (v *Venue) Invite(ctx context.Context, addresses string, lifetime time.Duration) (string, error) {
	invitation := protocol.Invitation{Addresses: strings.Split(strings.ReplaceAll(addresses, " ", ""), ","), HubKey: v.opts.Keys.Hash(), Secret: rand.Text()}
	if err := protocol.CheckAddresses(invitation.Addresses); err != nil {
		return "", err
	}
	if lifetime <= 0 || lifetime > maxInvitationLife {
		return "", sale.Saying(sale.ReasonBadRequest, "An invitation lasts for up to 30 days. Give a time like 1h.")
	}
	if err := v.exec(ctx, `INSERT INTO invitations (secret_hash, expires_at, used_by) VALUES ($1, $2, '')`,
		sale.Digest(invitation.Secret), v.Now().Add(lifetime).UnixMilli()); err != nil {
		return "", err
	}
	return invitation.String(), nil
}

// join uses the invitation up only if it succeeds.
func (v *Venue) join(ctx context.Context, key protocol.KeyHash, req protocol.JoinRequest) (protocol.JoinReply, error) {
	if !isName(req.Lane) {
		return protocol.JoinReply{}, sale.Saying(sale.ReasonBadRequest, "The lane needs a name of up to %d characters. Set site.lane in its config.", sale.MaxNameLength)
	}
	secret := sale.Digest(req.Secret)
	// A stranger is turned away before it can keep a reservation waiting.
	err := v.checkInvitation(ctx, v.db, secret, key)
	if err == nil {
		err = v.write(ctx, func(t *txn) error {
			if err := v.checkInvitation(t.ctx, t.tx, secret, key); err != nil {
				return err
			}
			if err := t.enrol(key, req.Lane); err != nil {
				return err
			}
			return t.exec(`UPDATE invitations SET used_by = $2 WHERE secret_hash = $1`, secret, key)
		})
	}
	if err == nil {
		v.opts.Logger.Info("a lane has joined", "lane", req.Lane)
	}
	return protocol.JoinReply{Site: v.opts.Site, Caps: v.opts.Caps}, err
}

func (v *Venue) checkInvitation(ctx context.Context, q database.Querier, secret string, key protocol.KeyHash) error {
	const another = " Get a new one with fancash-hub invite."
	var expires int64
	var usedBy protocol.KeyHash
	switch err := q.QueryRowContext(ctx, `SELECT expires_at, used_by FROM invitations WHERE secret_hash = $1`, secret).Scan(&expires, &usedBy); {
	case errors.Is(err, sql.ErrNoRows):
		return sale.Saying(sale.ReasonBadInvitation, "The hub does not know this invitation."+another)
	case err != nil, usedBy == key: // the reply to its first use was lost
		return err
	case usedBy != "":
		return sale.Saying(sale.ReasonBadInvitation, "This invitation has been used already, and each is for one lane."+another)
	case v.Now().UnixMilli() > expires:
		return sale.Saying(sale.ReasonBadInvitation, "This invitation expired at %s."+another, time.UnixMilli(expires).UTC().Format("15:04 UTC on 2 January"))
	}
	return nil
}

func (t *txn) enrol(key protocol.KeyHash, lane string) error {
	var known member
	err := t.row(`SELECT lane, state FROM members WHERE key_hash = $1`, key).Scan(&known.lane, &known.state)
	switch {
	case err == nil && known.lane == lane && known.state == Active:
		return nil
	case err == nil:
		return sale.Saying(sale.ReasonLaneKeyUsed, "This key has been used for lane %q.", known.lane)
	case !errors.Is(err, sql.ErrNoRows):
		return err
	}
	var holders int
	var newest int64
	if err := t.row(`SELECT `+sum(`CASE WHEN state = $2 THEN 1 END`)+`, COALESCE(MAX(joined_at), 0) FROM members WHERE lane = $1`, lane, Active).Scan(&holders, &newest); err != nil {
		return err
	}
	if holders > 0 {
		return sale.Saying(sale.ReasonLaneNameTaken, "Another machine has joined already under the name %[1]q. Give this one its own site.lane. "+
			"If it replaces that one, first run fancash-hub retire %[1]q; if it is that one, with a new key, fancash-hub revoke %[1]q.", lane)
	}
	return t.exec(`INSERT INTO members (key_hash, lane, state, joined_at, last_contact, era, status) VALUES ($1, $2, $3, $4, $4, 0, $5)`,
		key, lane, Active, max(newest+1, t.v.Now().UnixMilli()), []byte("{}"))
}

// leave hands a lane's refunds back to it, once neither side has anything open.
func (v *Venue) leave(ctx context.Context, from *member, req protocol.LeaveRequest) (struct{}, error) {
	if err := v.greet(ctx, from, req.Seen); err != nil {
		return struct{}{}, err
	}
	return struct{}{}, v.writeAs(ctx, from, func(t *txn) error {
		var unsettled, unheard, fed int
		if err := t.row(`SELECT (SELECT COUNT(*) FROM sales WHERE lane = $1 AND unsettled = 1),
			(SELECT COUNT(*) FROM records n WHERE tell > 0 AND tell > $2 AND (SELECT lane FROM sales WHERE number = n.number) = $1),
			(SELECT COUNT(*) FROM branches WHERE lane = $1 AND id = $3 AND epoch = $4 AND revision = $5)`,
			from.lane, req.Heard, database.Text(string(req.Branch)), database.Text(req.Cursor.Epoch), int64(req.Cursor.Revision)).Scan(&unsettled, &unheard, &fed); err != nil {
			return err
		}
		switch {
		case unsettled > 0:
			return sale.Saying(sale.ReasonNotYet, "Sales of this lane that are not settled yet: %d. Leave once they are; fancash-kiosk status shows what they wait for.", unsettled)
		case unheard > 0 || fed == 0 || req.Seen.Era != t.Era:
			return sale.Saying(sale.ReasonNotYet, "The lane and the hub are still exchanging sales. Try again in a moment.")
		}
		if err := t.exec(`UPDATE branches SET gone = 1 WHERE lane = $1 AND id = $2`, from.lane, req.Branch); err != nil {
			return err
		}
		if err := t.exec(`UPDATE members SET state = $2 WHERE key_hash = $1`, from.key, Left); err != nil {
			return err
		}
		return errors.Join(t.loseReservations(from.lane), t.resumeIfAllHeard())
	})
}

// Revoke shuts a lane out at once. Its queue stays its own until it is retired.
func (v *Venue) Revoke(ctx context.Context, lane string) error {
	return v.write(ctx, func(t *txn) error {
		if _, err := v.lane(t.ctx, t.tx, lane); err != nil {
			return err
		}
		t.told = append(t.told, lane)
		return t.exec(`UPDATE members SET state = $2 WHERE lane = $1 AND state <> $3`, lane, Revoked, Left)
	})
}

// Lane is a lane as the hub last heard of it.
type Lane struct {
	Name                  string
	State                 State
	JoinedAt, LastContact time.Time
	Status                protocol.Status

	Silent  bool // it is active, and has missed its last calls
	Awaited bool // a restored hub waits for it
	Forked  bool // a clone or a restored copy of its journal has turned up within a day
}

const silentAfter = 3 * protocol.NewsWait

// Lanes lists every lane that has ever joined, by name.
func (v *Venue) Lanes(ctx context.Context) ([]Lane, error) {
	_ = v.saveContacts(ctx) // while the disk is full the list is older, and still of use
	lanes, err := v.lanes(ctx, v.db, "")
	return lanes, Explain(err)
}

func (v *Venue) lane(ctx context.Context, q database.Querier, name string) (Lane, error) {
	var found []Lane
	var err error
	if isName(name) {
		found, err = v.lanes(ctx, q, name)
	}
	if err == nil && len(found) == 0 {
		err = sale.Saying(sale.ReasonNoSuchLane, "No lane named %.200q has joined. fancash-hub lanes lists them.", name)
	}
	if err != nil {
		return Lane{}, err
	}
	return found[0], nil
}

// lanes shows, of the machines that have had one name, the active or else the newest.
func (v *Venue) lanes(ctx context.Context, q database.Querier, only string) ([]Lane, error) {
	now := v.Now()
	all, err := database.All(ctx, q, func(rows *sql.Rows, l *Lane) error {
		var joined, contact int64
		var status []byte
		if err := rows.Scan(&l.Name, &l.State, &joined, &contact, &status, &l.Awaited, &l.Forked); err != nil {
			return err
		}
		l.JoinedAt, l.LastContact = time.UnixMilli(joined).UTC(), time.UnixMilli(contact).UTC()
		l.Silent = l.State == Active && now.Sub(l.LastContact) > silentAfter
		return json.Unmarshal(status, &l.Status)
	}, `SELECT m.lane, m.state, m.joined_at, m.last_contact, m.status, v.restored_at <> 0 AND m.state = $1 AND m.era <> v.era,
			EXISTS (SELECT 1 FROM branches a, branches b WHERE a.lane = m.lane AND b.lane = m.lane AND a.began_at >= m.joined_at AND b.began_at > a.began_at AND b.began_at > $2)
		FROM members m, venue v WHERE $3 = '' OR m.lane = $3 ORDER BY m.lane, m.state <> $1, m.joined_at DESC`, Active, now.Add(-24*time.Hour).UnixMilli(), only)
	return slices.CompactFunc(all, func(a, b Lane) bool { return a.Name == b.Name }), err
}
