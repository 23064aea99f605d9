package hubclient

import (
	"context"
	"errors"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// JoinResult is the result of a join.
type JoinResult struct {
	Address string `json:"address"`
	Site    string `json:"site"`

	Settings *protocol.Settings `json:"-"` // for a machine that has no config
}

// Enrol joins a hub with an invitation, and writes the membership file. It needs no journal, so it
// works while the daemon is stopped.
func Enrol(ctx context.Context, opts Options, line string) (JoinResult, error) {
	invitation, err := protocol.ParseInvitation(line)
	if err != nil {
		return JoinResult{}, err
	}
	m := membership{Pending: true, Lane: opts.Lane, Machine: &opts.Machine, Addresses: invitation.Addresses, HubKey: invitation.HubKey}
	old, _ := readMembership(opts.Dir) // a damaged file is replaced
	if old != nil && !old.Pending && old.HubKey != m.HubKey {
		return JoinResult{}, errOtherHub
	}
	var joining JoinResult
	if old != nil && old.HubKey == m.HubKey && !old.isCopy(opts) {
		m.Identity, m.Pending = old.Identity, old.Pending
		joining, err = m.enrol(ctx, opts, invitation.Secret)
		needsNewKey := sale.CodeOf(err) == sale.ReasonLaneKeyUsed || errors.Is(err, errDamagedMembership)
		if !needsNewKey {
			return joining, err
		}
	}
	identity, err := protocol.NewIdentity("fancash-kiosk")
	if err != nil {
		return JoinResult{}, err
	}
	m.Identity = string(identity)
	if err := m.write(opts.Dir); err != nil {
		return JoinResult{}, err
	}
	return m.enrol(ctx, opts, invitation.Secret)
}

var errOtherHub error = sale.Saying(sale.ReasonBadInvitation, "This lane has joined another hub. Run fancash-kiosk leave first.")

func (m *membership) enrol(ctx context.Context, opts Options, secret string) (JoinResult, error) {
	hub, err := newConnection(m, opts.Transport)
	if err != nil {
		return JoinResult{}, err
	}
	defer hub.close()
	var reply protocol.JoinReply
	for range m.Addresses {
		reply, err = askHub(ctx, hub, protocol.JoinRoute, uploadTimeout, protocol.JoinRequest{Secret: secret, Lane: m.Lane, Setup: opts.Setup, Unconfigured: opts.Unconfigured})
		if !isAway(err) {
			break
		}
	}
	if err != nil {
		return JoinResult{}, err
	}
	m.Pending, m.Caps = false, reply.Caps
	return JoinResult{hub.address(), reply.Site, reply.Settings}, m.write(opts.Dir)
}

// Join enrols a lane whose daemon is running. A lane that has joined this hub before carries on where
// it stopped.
func (c *Client) Join(ctx context.Context, line string) (joining JoinResult, err error) {
	err = c.feedGate.Do(ctx, func() error {
		c.membershipFile.Lock()
		defer c.membershipFile.Unlock()
		opts := c.opts
		if opts.Follower != nil {
			opts.Setup = opts.Follower.Setup()
		}
		joining, err = Enrol(ctx, opts, line)
		if err == nil {
			c.reload()
		}
		return err
	})
	return joining, err
}

// Adopt is [Adopt] for a lane whose daemon is running.
func (c *Client) Adopt(ctx context.Context) error {
	return c.feedGate.Do(ctx, func() error {
		c.membershipFile.Lock()
		defer c.membershipFile.Unlock()
		err := Adopt(c.opts)
		if c.Joined() && c.connection() == nil {
			c.reload()
		}
		return err
	})
}

func (c *Client) reload() {
	c.loadMembership()
	c.applyCaps()
	c.membershipChanged.Send()
}
