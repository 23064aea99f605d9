// Package hubclient is a lane's side of its hub: it sends the journal, takes in
// what the hub has done, and asks for room and leave. Nothing here can keep a
// lane from selling, and a lane that has joined no hub makes no call.
package hubclient

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net/http"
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

// Options are what an uplink works with. The last three may be left out.
type Options struct {
	Dir     string // the state directory
	Lane    string
	Journal *journal.Store

	Report    func() protocol.Status // is called without any lock of the kiosk's
	Transport func(identity tls.Certificate, hub protocol.KeyHash) http.RoundTripper
	Logger    *slog.Logger
}

// Client is a [joined.Hub]. Give it to the kiosk's Connect before anything else
// is called. Its methods are safe for concurrent use.
type Client struct {
	opts    Options
	lane    joined.Lane
	ownCaps offline.Caps

	joined   atomic.Bool // is read under the settler's lock
	rejoined wait.Signal
	wakeFeed wait.Signal

	feeding wait.Gate // guards progress, and makes joining and leaving wait for an upload
	progress
	posting wait.Gate  // for changes to the outbox, which span calls
	saving  sync.Mutex // keeps writes of the memory in order

	mu        sync.Mutex  // guards the fields below, and is held across no call to another part
	hub       *connection // nil unless the lane can speak to its hub
	memory    memory
	outbox    []parcel
	unusable  error // why a joined lane cannot
	feedFault error
	newsFault error
	contact   time.Time
	standing  protocol.HubState
	behind    bool
	others    map[sale.ID]bool
}

// memory is kept in the journal, and so is restored and cloned with the sales.
type memory struct {
	Joined bool             `json:"joined"`
	HubKey protocol.KeyHash `json:"hub_key"`
	Branch protocol.Branch  `json:"branch"`
	Seen   protocol.Seen    `json:"seen"`
	Heard  protocol.Tick    `json:"heard"`
	Caps   protocol.Caps    `json:"caps"`
}

const memoryNote journal.Note = "hub"

// Open never fails: a lane whose membership cannot be read sells alone, and says so.
func Open(opts Options) *Client {
	opts.Logger = cmp.Or(opts.Logger, slog.New(slog.DiscardHandler))
	u := &Client{opts: opts, rejoined: wait.NewSignal(), wakeFeed: wait.NewSignal(), feeding: wait.NewGate(), posting: wait.NewGate(), others: map[sale.ID]bool{}}
	var err error
	if u.memory, err = journal.ReadNote[memory](opts.Journal, memoryNote); err != nil {
		opts.Logger.Error("what the lane knew of its hub is lost, so it will send everything again", "error", err)
	}
	if u.outbox, err = journal.ReadNote[[]parcel](opts.Journal, outboxNote); err != nil {
		opts.Logger.Error("the refunds taken for other lanes' sales cannot be read; check them at the hub", "error", err)
	}
	u.takeUp()
	return u
}

// takeUp starts on the membership in the state directory. Either that or the
// journal makes a lane joined: sending its own refunds is what must not be guessed at.
func (u *Client) takeUp() {
	m, err := readMembership(u.opts.Dir)
	var hub *connection
	switch {
	case err != nil:
	case m == nil || m.Pending:
		if !u.recall().Joined {
			return
		}
		err = sale.Saying(sale.ReasonLaneUnknown, "This journal belongs to a hub, and %s is missing. %s", settings.MembershipFile, joinAgain)
	case m.Lane != u.opts.Lane:
		err = sale.Saying(sale.ReasonLaneUnknown, "This machine joined as lane %q, and site.lane is now %q. %s", m.Lane, u.opts.Lane, joinAgain)
	default:
		hub, err = newConnection(m, u.opts.Transport)
	}
	u.joined.Store(true)
	u.progress = progress{}
	u.with(func() {
		u.hub, u.unusable, u.feedFault, u.newsFault = hub, err, nil, nil
		if hub != nil && (u.memory.HubKey != m.HubKey || !u.memory.Joined) {
			if u.memory.HubKey != m.HubKey {
				u.memory = memory{HubKey: m.HubKey, Branch: newBranch()}
			}
			u.memory.Joined, u.memory.Caps = true, m.Caps
		}
	})
	if hub != nil {
		_ = u.begin() // the feed tries again
	}
}

const joinAgain = "Get a new invitation with fancash-hub invite, and run fancash-kiosk join with it."

func (u *Client) with(f func()) {
	u.mu.Lock()
	defer u.mu.Unlock()
	f()
}

func (u *Client) recall() (m memory) {
	u.with(func() { m = u.memory })
	return m
}

func (u *Client) client() (hub *connection) {
	u.with(func() { hub = u.hub })
	return hub
}

func (u *Client) save() error {
	u.saving.Lock()
	defer u.saving.Unlock()
	return journal.WriteNote(u.opts.Journal, memoryNote, u.recall())
}

// Attach implements [joined.Hub].
func (u *Client) Attach(lane joined.Lane) {
	u.lane, u.ownCaps = lane, lane.Policy.Caps()
	u.applyCaps()
}

// applyCaps lets a lane's own config turn offline sales off, and nothing else.
func (u *Client) applyCaps() {
	caps := u.ownCaps
	if m := u.recall(); m.Joined {
		caps = m.Caps.Caps
		caps.Enabled = caps.Enabled && u.ownCaps.Enabled
	}
	u.lane.Policy.SetCaps(caps)
	u.lane.Changed.Notify()
}

// Joined implements [joined.Hub].
func (u *Client) Joined() bool { return u.joined.Load() }

// MayCall implements [joined.Hub].
func (u *Client) MayCall(s *sale.Sale) bool { return !u.Joined() || !merge.HubCallsNext(s) }

// PermitNewHold implements [joined.Hub]. Without leave the sale waits; it is never given up.
func (u *Client) PermitNewHold(ctx context.Context, s *sale.Sale) error {
	if !u.Joined() {
		return nil
	}
	if _, err := call(ctx, u.client(), protocol.HoldRoute, shortCall, protocol.HoldRequest{Branch: u.recall().Branch, Sale: s.ID, Progress: merge.ProgressOf(s)}); err != nil {
		return errors.New("a second hold needs the hub's leave: " + err.Error())
	}
	return nil
}

// reserveWait leaves the lane time to decide within 300 ms.
const reserveWait = 285 * time.Millisecond

// Reserve implements [joined.Hub]. Only the hub's word on the caps is a no;
// whatever else is wrong with it leaves the lane alone.
func (u *Client) Reserve(claim offline.Claim) offline.Verdict {
	m := u.recall()
	verdict, err := call(context.Background(), u.client(), protocol.ReserveRoute, reserveWait, protocol.ReserveRequest{Seen: m.Seen, Claim: claim})
	if err != nil {
		return offline.Verdict{Allowance: m.Caps.MaxAlone}
	}
	return verdict
}

// Run speaks to the hub, whenever the lane has one, until ctx ends.
func (u *Client) Run(ctx context.Context) {
	for ctx.Err() == nil {
		membership, end := context.WithCancel(ctx)
		var running sync.WaitGroup
		hub := u.client()
		if hub != nil {
			running.Go(func() { u.keepFeeding(membership) })
			running.Go(func() { u.keepListening(membership) })
			running.Go(func() { u.keepReporting(membership) })
		}
		select {
		case <-u.rejoined:
		case <-ctx.Done():
		}
		end()
		running.Wait()
		hub.close()
	}
}

// heardFrom takes in where the hub stands. A new era is a hub that may have forgotten anything.
func (u *Client) heardFrom(standing protocol.HubState) {
	var before, after memory
	u.with(func() {
		before, u.contact, u.standing = u.memory, time.Now(), standing
		switch m := &u.memory; {
		case standing.Era > m.Seen.Era:
			m.Seen, m.Heard = standing.Seen, 0
		case standing.Era == m.Seen.Era:
			m.Seen.Tick = max(m.Seen.Tick, standing.Tick)
		}
		u.memory.Caps = standing.Caps
		after = u.memory
	})
	if after.Caps != before.Caps || after.Seen.Era != before.Seen.Era {
		u.applyCaps()
		_ = u.save() // the hub says it again after a restart
		u.wakeFeed.Send()
	}
}

// retry words a loop's result for the status, and says how long to wait after a failure.
func (u *Client) retry(fault *error, err error, failures int) time.Duration {
	var was error
	u.with(func() { was, *fault = *fault, err })
	if (was == nil) != (err == nil) {
		u.lane.Changed.Notify()
		if err != nil {
			u.opts.Logger.Warn("the hub is away, or refuses this lane", "cause", err)
		}
	}
	if isAway(err) {
		return wait.Backoff(200*time.Millisecond, 4*time.Second, failures)
	}
	return wait.Backoff(time.Second, 20*time.Second, failures)
}
