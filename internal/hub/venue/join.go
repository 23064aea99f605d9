package venue

import (
	"context"
	"slices"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// join makes a lane a member. A failed attempt does not use up the invitation.
func (v *Venue) join(ctx context.Context, key protocol.KeyHash, req protocol.JoinRequest) (protocol.JoinReply, error) {
	if !isName(req.Lane) {
		return protocol.JoinReply{}, sale.Saying(sale.ReasonBadRequest, "The lane needs a name of up to %d characters. Set site.lane in its config.", sale.MaxNameLength)
	}
	// Check before the write too, so that a bad invitation cannot delay a reservation.
	invitation, err := v.usableInvitation(ctx, v.db, req.Secret, key)
	if err == nil {
		err = v.checkSetup(req.Setup)
	}
	reply := protocol.JoinReply{Site: v.opts.Setup.Site, Caps: v.opts.Caps}
	if err == nil && req.Unconfigured {
		reply.Settings, err = v.settingsForNewLane(invitation.NoSecret)
	}
	if err == nil {
		err = v.write(ctx, "enrol lane "+req.Lane, func(t *txn) error {
			if _, err := v.usableInvitation(t.ctx, t.tx, req.Secret, key); err != nil {
				return err
			}
			if err := t.enrol(key, req.Lane); err != nil {
				return err
			}
			return t.useInvitation(invitation, key)
		})
	}
	if err != nil {
		return protocol.JoinReply{}, err
	}
	v.opts.Logger.Info("a lane has joined", "lane", req.Lane, "invitation", invitation.ID)
	return reply, nil
}

func (v *Venue) checkSetup(lane protocol.Setup) error {
	differences := protocol.Differences(lane, v.opts.Setup)
	if lane == (protocol.Setup{}) || differences == "" {
		return nil
	}
	return sale.Saying(sale.ReasonLaneDiffers, "The lane is not set up like its hub: %s. Correct the lane's config, restart it if it runs, and join again.", differences)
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
