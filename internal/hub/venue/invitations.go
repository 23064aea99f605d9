package venue

import (
	"cmp"
	"context"
	"crypto/rand"
	"database/sql"
	"slices"
	"strconv"
	"strings"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

const (
	// maxInvitationLife is long enough to install all lanes of a venue.
	maxInvitationLife = 30 * 24 * time.Hour
	maxUses           = 1000
)

// Terms say which lanes an invitation lets in, and how.
type Terms struct {
	Uses     int    // how many lanes may join with it
	Stand    string // that they are put in; may be empty
	NoSecret bool   // they never get the client secret
}

// Invitation is an invitation as the hub keeps it. The hub does not keep its line.
type Invitation struct {
	Terms
	ID        string
	Used      int
	ExpiresAt time.Time

	secretHash string
}

// Invite makes the line with which one lane can join. addresses are those at
// which lanes reach the hub's processes, as host:port with commas between.
func (v *Venue) Invite(ctx context.Context, addresses string, lifetime time.Duration) (string, error) {
	line, _, err := v.InviteWithTerms(ctx, Terms{Uses: 1}, strings.Split(strings.ReplaceAll(addresses, " ", ""), ","), lifetime)
	return line, err
}

// InviteWithTerms is like [Venue.Invite], but the caller chooses the terms. It also returns the invitation's id.
func (v *Venue) InviteWithTerms(ctx context.Context, terms Terms, addresses []string, lifetime time.Duration) (line, id string, err error) {
	switch err = protocol.CheckAddresses(addresses); {
	case err != nil:
	case lifetime <= 0 || lifetime > maxInvitationLife:
		err = sale.Saying(sale.ReasonBadRequest, "An invitation lasts for up to 30 days. Give a time like 1h.")
	case terms.Uses < 1 || terms.Uses > maxUses:
		err = sale.Saying(sale.ReasonBadRequest, "An invitation is for 1 to %d lanes.", maxUses)
	case terms.Stand != "":
		err = CheckStand(terms.Stand)
	}
	if err != nil {
		return "", "", err
	}
	invitation := protocol.Invitation{Addresses: addresses, HubKey: v.opts.Keys.Hash(), Secret: rand.Text()}
	hash := sale.Digest(invitation.Secret)
	if err := v.exec(ctx, "store an invitation", `INSERT INTO invitations (secret_hash, expires_at, uses, stand, no_secret) VALUES ($1, $2, $3, $4, $5)`,
		hash, v.Now().Add(lifetime).UnixMilli(), terms.Uses, terms.Stand, bit(terms.NoSecret)); err != nil {
		return "", "", err
	}
	return invitation.String(), hash[:idLength], nil
}

func readInvitations(ctx context.Context, q database.Querier, where string, args ...any) ([]Invitation, error) {
	all, err := database.All(ctx, q, func(rows *sql.Rows, i *Invitation) error {
		var expires int64
		if err := rows.Scan(&i.secretHash, &expires, &i.Uses, &i.Stand, &i.NoSecret, &i.Used); err != nil {
			return err
		}
		i.ID, i.ExpiresAt = i.secretHash[:idLength], time.UnixMilli(expires).UTC()
		return nil
	}, `SELECT secret_hash, expires_at, uses, stand, no_secret, (SELECT COUNT(*) FROM invitation_uses u WHERE u.secret_hash = i.secret_hash)
		FROM invitations i WHERE `+where+` ORDER BY expires_at, secret_hash`, args...)
	return all, failed("read the invitations", err)
}

// Invitations lists those with which a lane can still join.
func (v *Venue) Invitations(ctx context.Context) ([]Invitation, error) {
	all, err := readInvitations(ctx, v.db, `expires_at >= $1`, v.Now().UnixMilli())
	return slices.DeleteFunc(all, func(i Invitation) bool { return i.Used >= i.Uses }), Explain(err)
}

// Withdraw ends an invitation. The lanes that have joined with it stay.
func (v *Venue) Withdraw(ctx context.Context, id string) error {
	return v.write(ctx, "withdraw an invitation", func(t *txn) error {
		found, err := readInvitations(t.ctx, t.tx, `SUBSTR(secret_hash, 1, `+strconv.Itoa(idLength)+`) = $1`, database.Text(strings.ToLower(id)))
		if err != nil || len(found) == 0 {
			return cmp.Or(err, error(sale.Saying(sale.ReasonBadInvitation, "No invitation has the id %.40q. fancash-hub invitations lists them.", id)))
		}
		return t.exec(`DELETE FROM invitations WHERE secret_hash = $1`, found[0].secretHash)
	})
}

// usableInvitation returns the invitation that has a secret, if a machine may join with it.
func (v *Venue) usableInvitation(ctx context.Context, q database.Querier, secret string, key protocol.KeyHash) (Invitation, error) {
	const another = " Get a new one with fancash-hub invite."
	found, err := readInvitations(ctx, q, `secret_hash = $1`, sale.Digest(secret))
	if err != nil || len(found) == 0 {
		return Invitation{}, cmp.Or(err, error(sale.Saying(sale.ReasonBadInvitation, "The hub does not know this invitation, or it was withdrawn."+another)))
	}
	invitation := found[0]
	var askedBefore bool
	err = database.One(ctx, q, `SELECT EXISTS (SELECT 1 FROM invitation_uses WHERE secret_hash = $1 AND key_hash = $2)`, invitation.secretHash, key).Scan(&askedBefore)
	switch {
	case err != nil, askedBefore: // the lane asks again, because the first reply was lost
	case invitation.Used >= invitation.Uses:
		err = sale.Saying(sale.ReasonBadInvitation, "This invitation has been used already, by as many lanes as it is for (%d)."+another, invitation.Uses)
	case v.Now().After(invitation.ExpiresAt):
		err = sale.Saying(sale.ReasonBadInvitation, "This invitation expired at %s."+another, invitation.ExpiresAt.Format("15:04 UTC on 2 January"))
	}
	return invitation, failed("look up an invitation", err)
}

// useInvitation counts a machine that has just been enrolled as one use, and applies the invitation's terms to it.
func (t *txn) useInvitation(invitation Invitation, key protocol.KeyHash) error {
	if err := t.exec(`INSERT INTO invitation_uses (secret_hash, key_hash) VALUES ($1, $2) ON CONFLICT DO NOTHING`, invitation.secretHash, key); err != nil {
		return err
	}
	if err := t.exec(`UPDATE members SET no_secret = $2 WHERE key_hash = $1`, key, bit(invitation.NoSecret)); err != nil || invitation.Stand == "" {
		return err
	}
	joined, err := admit(t.ctx, t.tx, key)
	if err != nil {
		return err
	}
	return t.assign(joined.lane, invitation.Stand)
}
