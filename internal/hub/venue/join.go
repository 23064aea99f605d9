package venue

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// maxInvitationLife is long enough to install all lanes of a venue.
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
	if err := v.exec(ctx, "store an invitation", `INSERT INTO invitations (secret_hash, expires_at, used_by) VALUES ($1, $2, '')`,
		sale.Digest(invitation.Secret), v.Now().Add(lifetime).UnixMilli()); err != nil {
		return "", err
	}
	return invitation.String(), nil
}

// join makes a lane a member. A failed attempt does not use up the invitation.
func (v *Venue) join(ctx context.Context, key protocol.KeyHash, req protocol.JoinRequest) (protocol.JoinReply, error) {
	if !isName(req.Lane) {
		return protocol.JoinReply{}, sale.Saying(sale.ReasonBadRequest, "The lane needs a name of up to %d characters. Set site.lane in its config.", sale.MaxNameLength)
	}
	secret := sale.Digest(req.Secret)
	// Check before the write too, so that a bad invitation cannot delay a reservation.
	err := v.checkInvitation(ctx, v.db, secret, key)
	if err == nil {
		err = v.checkSetup(req.Setup)
	}
	if err == nil {
		err = v.write(ctx, "enrol lane "+req.Lane, func(t *txn) error {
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
	return protocol.JoinReply{Site: v.opts.Setup.Site, Caps: v.opts.Caps}, err
}

func (v *Venue) checkSetup(lane protocol.Setup) error {
	differences := protocol.Differences(lane, v.opts.Setup)
	if lane == (protocol.Setup{}) || differences == "" {
		return nil
	}
	return sale.Saying(sale.ReasonLaneDiffers, "The lane is not set up like its hub: %s. Correct the lane's config, restart it if it runs, and join again.", differences)
}

func (v *Venue) checkInvitation(ctx context.Context, q database.Querier, secret string, key protocol.KeyHash) error {
	const another = " Get a new one with fancash-hub invite."
	var expires int64
	var usedBy protocol.KeyHash
	switch err := database.One(ctx, q, `SELECT expires_at, used_by FROM invitations WHERE secret_hash = $1`, secret).Scan(&expires, &usedBy); {
	case errors.Is(err, sql.ErrNoRows):
		return sale.Saying(sale.ReasonBadInvitation, "The hub does not know this invitation."+another)
	case err != nil:
		return failed("look up an invitation", err)
	case usedBy == key: // the lane asks again, because the first reply was lost
		return nil
	case usedBy != "":
		return sale.Saying(sale.ReasonBadInvitation, "This invitation has been used already, and each is for one lane."+another)
	case v.Now().UnixMilli() > expires:
		return sale.Saying(sale.ReasonBadInvitation, "This invitation expired at %s."+another, time.UnixMilli(expires).UTC().Format("15:04 UTC on 2 January"))
	}
	return nil
}

// enrol adds a machine. A machine that is a member already only takes the new name.
func (t *txn) enrol(key protocol.KeyHash, name string) error {
	all, err := t.v.machines(t.ctx, t.tx)
	if err != nil {
		return err
	}
	own := slices.IndexFunc(all, func(l Lane) bool { return l.key == key })
	nameIsTaken := slices.ContainsFunc(all, func(l Lane) bool { return l.State == Active && SameName(l.Name, name) })
	switch {
	case own >= 0 && (all[own].State == Revoked || all[own].State == Left):
		return sale.Because(sale.ReasonLaneKeyUsed)
	case own >= 0 && (all[own].State == Active || !nameIsTaken):
		return t.exec(`UPDATE members SET name = $2 WHERE key_hash = $1`, key, name)
	case nameIsTaken:
		return sale.Saying(sale.ReasonLaneNameTaken, "Another machine has joined already under the name %[1]q, or one that differs only in case, spacing or leading zeros. "+
			"Give this one its own site.lane. If it replaces that one, first run fancash-hub retire %[1]q; if it is that one, with a new key, fancash-hub revoke %[1]q.", name)
	}
	joinedAt := t.v.Now().UnixMilli()
	for _, l := range all {
		if SameName(l.Name, name) { // the newest of a name must have the latest date, whatever the clock did
			joinedAt = max(joinedAt, l.JoinedAt.UnixMilli()+1)
		}
	}
	return t.exec(`INSERT INTO members (key_hash, lane, name, state, joined_at, last_contact, era, status) VALUES ($1, $2, $3, $4, $5, $5, 0, $6)`,
		key, laneID(key), name, Active, joinedAt, []byte("{}"))
}
