package hubclient

import (
	"context"
	"slices"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/joined"
	"fancash-kiosk/internal/shared/protocol"
)

// Follower applies what a lane takes from its hub. Its methods must not block for long.
type Follower interface {
	// Receive gets the hub's set-up with its settings, after each start and each change.
	Receive(hub protocol.Setup, settings protocol.Settings)
	// Left is called once the lane has left its hub.
	Left()
	// Setup is the set-up that is in force.
	Setup() protocol.Setup
}

// follows is nil for a lane that takes only the caps.
func (c *Client) follows() (f *protocol.Follows) {
	if c.opts.Follower != nil {
		c.locked(func() { f = &protocol.Follows{Has: c.settingsRevision, NoSecret: c.opts.NoSecret} })
	}
	return f
}

// takeSettings keeps the hub's addresses, and passes the rest on.
func (c *Client) takeSettings(hub *connection, setup protocol.Setup, settings protocol.Settings) {
	c.membershipFile.Lock()
	defer c.membershipFile.Unlock()
	if hub != c.connection() { // the lane has left, or has joined again
		return
	}
	if len(settings.Addresses) > 0 && protocol.CheckAddresses(settings.Addresses) == nil {
		c.saveAddresses(hub.learn(settings.Addresses))
	}
	c.opts.Follower.Receive(setup, settings)
	c.locked(func() { c.settingsRevision = settings.Revision })
}

func (c *Client) saveAddresses(addresses []string) {
	m, err := readMembership(c.opts.Dir)
	if m != nil && !slices.Equal(m.Addresses, addresses) {
		m.Addresses = addresses
		err = m.write(c.opts.Dir)
	}
	if err != nil {
		c.opts.Logger.Error("the hub's addresses cannot be saved, and hold only until a restart", "error", err)
	}
}

// SetRules waits until no sale is under way, and then changes the kiosk's rules and calls also. See [joined.Lane].
func (c *Client) SetRules(ctx context.Context, rules joined.Rules, also func()) error {
	for ctx.Err() == nil {
		changed := c.lane.Changed.Next()
		if c.lane.SetRules(rules, also) {
			return nil
		}
		wait.For(ctx, changed, time.Second)
	}
	return ctx.Err()
}

// StatusChanged tells the screens and the hub that the follower's status has changed.
func (c *Client) StatusChanged() { c.lane.Changed.Notify() }
