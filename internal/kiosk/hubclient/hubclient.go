// Package hubclient is a lane's side of its hub. It uploads the journal, applies the hub's changes to
// the lane's sales, and asks the hub for room under the offline caps and for permission to make a
// second hold. Nothing here can keep a lane from selling, and a lane that has joined no hub sends no
// request.
package hubclient

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/joined"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
)

// Options configure a [Client]. Follower, Report, Transport and Logger are optional.
type Options struct {
	Dir     string // the state directory
	Lane    string
	Setup   protocol.Setup
	Machine journal.Machine
	Journal *journal.Store
	// Unconfigured is for [Enrol] on a machine that has no config yet, and so no Setup.
	Unconfigured bool
	// NoSecret says that the lane holds no client secret, and so gets its tokens through the hub.
	NoSecret bool

	Follower  Follower
	Report    func() protocol.Status // is called while no lock of the kiosk is held
	Transport func(identity tls.Certificate, hub protocol.KeyHash) http.RoundTripper
	Logger    *slog.Logger
}

// Client is a [joined.Hub]. Pass it to the kiosk's Connect before calling any of its methods. Its
// methods are safe for concurrent use.
type Client struct {
	opts    Options
	lane    joined.Lane
	ownCaps offline.Caps

	joined            atomic.Bool // atomic, because it is read under the settler's lock
	membershipChanged wait.Signal
	wakeFeed          wait.Signal

	feedGate wait.Gate // guards progress, and makes joining and leaving wait for an upload
	progress
	outboxGate     wait.Gate  // serialises changes to the outbox; it is held across requests to the hub
	membershipFile sync.Mutex // keeps a reply of the hub from undoing a join or a leave; taken before mu
	saving         sync.Mutex // keeps the writes of storedState in order

	mu               sync.Mutex  // guards the fields below; never held while calling another package
	hub              *connection // nil unless the lane can speak to its hub
	stored           storedState
	outbox           []outboxRefund
	membershipFault  error // why a joined lane has no connection
	feedFault        error
	newsFault        error
	lastContact      time.Time
	hubState         protocol.HubState
	behind           bool
	settingsRevision protocol.Revision // of the last settings received
	otherLanesSales  map[sale.ID]bool
}

// storedState is what the lane remembers of its hub. It is kept in the journal, so it is restored and
// cloned together with the sales.
type storedState struct {
	Joined bool             `json:"joined"`
	HubKey protocol.KeyHash `json:"hub_key"`
	Branch protocol.Branch  `json:"branch"`
	Seen   protocol.Seen    `json:"seen"`
	Heard  protocol.Tick    `json:"heard"`
	Caps   protocol.Caps    `json:"caps"`
	// Refused says that the hub's last answer was that it no longer serves this key.
	Refused bool `json:"refused,omitempty"`
}

const stateNote journal.Note = "hub"

// Open makes a client from the state directory and the journal. It never fails: a lane whose
// membership cannot be read sells alone, and its status says why.
func Open(opts Options) *Client {
	opts.Logger = cmp.Or(opts.Logger, slog.New(slog.DiscardHandler))
	c := &Client{
		opts:              opts,
		membershipChanged: wait.NewSignal(),
		wakeFeed:          wait.NewSignal(),
		feedGate:          wait.NewGate(),
		outboxGate:        wait.NewGate(),
		otherLanesSales:   map[sale.ID]bool{},
	}
	var err error
	c.stored, err = journal.ReadNote[storedState](opts.Journal, stateNote)
	if err != nil {
		opts.Logger.Error("what the lane knew of its hub is lost, so it will send everything again", "error", err)
	}
	c.outbox, err = journal.ReadNote[[]outboxRefund](opts.Journal, outboxNote)
	if err != nil {
		opts.Logger.Error("the refunds taken for other lanes' sales cannot be read; check them at the hub", "error", err)
	}
	c.loadMembership()
	return c
}

// loadMembership reads the membership file and sets up the connection to the hub. The lane counts as
// joined if either that file or the journal says so. Only a lane that has not joined sends all its own
// refunds, and the lane must never do that on a guess.
func (c *Client) loadMembership() {
	m, err := readMembership(c.opts.Dir)
	var hub *connection
	switch {
	case err != nil:
	case m == nil || m.Pending:
		if !c.state().Joined {
			return
		}
		err = sale.Saying(sale.ReasonLaneUnknown, "This journal belongs to a hub, and %s is missing. %s", settings.MembershipFile, joinAgain)
	case m.isCopy(c.opts):
		err = sale.Saying(sale.ReasonLaneUnknown, "This disk joined as lane %q on another machine, and site.lane is now %q. If that machine is gone, run fancash-kiosk adopt. "+
			"If this is a new lane, it needs a key of its own. %s", m.Lane, c.opts.Lane, joinAgain)
	default:
		if m.Lane != c.opts.Lane || m.Machine == nil {
			m.Lane, m.Machine = c.opts.Lane, &c.opts.Machine
			_ = m.write(c.opts.Dir) // both are kept only for isCopy
		}
		hub, err = newConnection(m, c.opts.Transport)
	}
	c.joined.Store(true)
	c.progress = progress{}
	c.locked(func() {
		c.hub, c.membershipFault, c.feedFault, c.newsFault = hub, err, nil, nil
		c.settingsRevision = ""
		if hub != nil && (c.stored.HubKey != m.HubKey || !c.stored.Joined) {
			if c.stored.HubKey != m.HubKey {
				c.stored = storedState{HubKey: m.HubKey, Branch: newBranch()}
			}
			c.stored.Joined, c.stored.Caps = true, m.Caps
		}
	})
	if hub != nil {
		_ = c.saveBranch() // if this fails, feedOnce tries again
	}
}

const joinAgain = "Get a new invitation with fancash-hub invite, and run fancash-kiosk join with it."

// locked runs f while holding the client's mutex.
func (c *Client) locked(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
}

// state returns a copy of the stored state.
func (c *Client) state() (m storedState) {
	c.locked(func() { m = c.stored })
	return m
}

// connection returns nil if the lane cannot speak to a hub.
func (c *Client) connection() (hub *connection) {
	c.locked(func() { hub = c.hub })
	return hub
}

// saveState writes the stored state to the journal.
func (c *Client) saveState() error {
	c.saving.Lock()
	defer c.saving.Unlock()
	return journal.WriteNote(c.opts.Journal, stateNote, c.state())
}

// Attach implements [joined.Hub].
func (c *Client) Attach(lane joined.Lane) {
	c.lane, c.ownCaps = lane, lane.Policy.Caps()
	c.applyCaps()
}

// applyCaps gives the offline policy the caps that are in force. A joined lane uses the hub's caps;
// its own config can only turn offline sales off.
func (c *Client) applyCaps() {
	caps := c.ownCaps
	if m := c.state(); m.Joined {
		caps = m.Caps.Caps
		caps.Enabled = caps.Enabled && c.ownCaps.Enabled
	}
	c.lane.Policy.SetCaps(caps)
	c.lane.Policy.SetNoTokens(c.hasNoTokens())
	c.lane.Changed.Notify()
}

// hasNoTokens reports whether the lane cannot get tokens until a person acts.
func (c *Client) hasNoTokens() (none bool) {
	c.locked(func() { none = c.opts.NoSecret && (c.hub == nil || c.stored.Refused) })
	return none
}

// noteRefusal records whether the hub serves this lane's key. It is kept over a restart, when the hub may be away.
func (c *Client) noteRefusal(refused bool) {
	var was bool
	c.locked(func() { was, c.stored.Refused = c.stored.Refused, refused })
	if was != refused {
		c.applyCaps()
		_ = c.saveState() // if this fails, the hub says the same after a restart
	}
}

// Joined implements [joined.Hub].
func (c *Client) Joined() bool { return c.joined.Load() }

// MayCall implements [joined.Hub].
func (c *Client) MayCall(s *sale.Sale) bool {
	return !c.Joined() || merge.LaneCallsNext(s, c.fault() != nil)
}

// BeforeCall implements [joined.Hub].
func (c *Client) BeforeCall(e sale.Edit, t sale.Task) {
	if c.Joined() && t.Op == sale.OpRefund {
		merge.ClaimRefund(e, t.Index)
	}
}

// PermitNewHold implements [joined.Hub]. Without the hub's permission the sale waits; it is never
// given up.
func (c *Client) PermitNewHold(ctx context.Context, s *sale.Sale) error {
	if !c.Joined() {
		return nil
	}
	hub := c.connection()
	req := protocol.HoldRequest{Branch: c.state().Branch, Sale: s.ID, Progress: merge.ProgressOf(s)}
	if _, err := askHub(ctx, hub, protocol.HoldRoute, shortTimeout, req); err != nil {
		return errors.New("a second hold needs the hub's permission: " + err.Error())
	}
	return nil
}

// Wallet implements [joined.Hub]. While the hub is away the lane goes by its own sales alone, since it never needs the hub to collect.
func (c *Client) Wallet(ctx context.Context, fan sale.FanID) (wallet sale.Wallet, known bool, err error) {
	if !c.Joined() {
		return sale.Wallet{}, false, nil
	}
	wallet, err = askHub(ctx, c.connection(), protocol.WalletRoute, shortTimeout, fan)
	return wallet, err == nil, nil
}

// reserveTimeout is short enough for the lane to decide an offline sale within 300 ms.
const reserveTimeout = 285 * time.Millisecond

// Reserve implements [joined.Hub]. Only the hub's verdict on the caps refuses a claim. After any error
// the lane decides alone, within the MaxAlone cap.
func (c *Client) Reserve(claim offline.Claim) offline.Verdict {
	m := c.state()
	verdict, err := askHub(context.Background(), c.connection(), protocol.ReserveRoute, reserveTimeout, protocol.ReserveRequest{Seen: m.Seen, Claim: claim})
	if err != nil {
		return offline.Verdict{Allowance: m.Caps.MaxAlone}
	}
	return verdict
}

// Run speaks to the hub, whenever the lane has one, until ctx ends.
func (c *Client) Run(ctx context.Context) {
	for ctx.Err() == nil {
		membership, end := context.WithCancel(ctx)
		var running sync.WaitGroup
		hub := c.connection()
		if hub != nil {
			running.Go(func() { c.keepFeeding(membership) })
			running.Go(func() { c.keepListening(membership) })
			running.Go(func() { c.keepReporting(membership) })
		}
		select {
		case <-c.membershipChanged:
		case <-ctx.Done():
		}
		end()
		running.Wait()
		hub.close()
	}
}

// applyHubState records the state that came with a reply of the hub. A new era means that the hub may
// have forgotten anything, so the lane asks for its news from the start.
func (c *Client) applyHubState(state protocol.HubState) {
	var before, after storedState
	c.locked(func() {
		before, c.lastContact, c.hubState = c.stored, time.Now(), state
		switch m := &c.stored; {
		case state.Era > m.Seen.Era:
			m.Seen, m.Heard = state.Seen, 0
		case state.Era == m.Seen.Era:
			m.Seen.Tick = max(m.Seen.Tick, state.Tick)
		}
		c.stored.Caps = state.Caps
		after = c.stored
	})
	c.noteRefusal(state.Replaced)
	if after.Caps != before.Caps || after.Seen.Era != before.Seen.Era {
		c.applyCaps()
		_ = c.saveState() // if this fails, the hub sends its state again after a restart
		c.wakeFeed.Send()
	}
}

// recordResult stores a loop's latest error, or nil, in *fault for the status. It returns how long the
// loop should wait if that was a failure.
func (c *Client) recordResult(fault *error, err error, failures int) time.Duration {
	var was error
	c.locked(func() { was, *fault = *fault, err })
	if slices.Contains([]sale.ReasonCode{sale.ReasonLaneUnknown, sale.ReasonLaneRevoked, sale.ReasonLaneLeft}, sale.CodeOf(err)) {
		c.noteRefusal(true)
	}
	if (was == nil) != (err == nil) {
		c.lane.Changed.Notify()
		c.lane.Settler.Wake() // the lane may now send a cancellation's refund
		if err != nil {
			c.opts.Logger.Warn("the hub is away, or refuses this lane", "cause", err)
		}
	}
	if isAway(err) {
		return wait.Backoff(200*time.Millisecond, 4*time.Second, failures)
	}
	return wait.Backoff(time.Second, 20*time.Second, failures)
}
