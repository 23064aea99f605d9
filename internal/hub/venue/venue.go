// Package venue is the part of a hub that decides about money. It stores the
// lanes' sales, grants room under the venue's caps, sends all refunds, and
// collects for lanes that are dead. All lasting state is in the database, so any
// number of processes may run it at once.
package venue

import (
	"cmp"
	"context"
	"crypto/rand"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/core/settler"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// Options are what a venue works with. A zero duration takes a lane's default.
type Options struct {
	DB      *database.DB
	Keys    *Keys
	Gateway link.Gateway
	Tokens  TokenService
	Setup   protocol.Setup
	Caps    protocol.Caps

	CancelWindow  time.Duration
	CallTimeout   time.Duration
	ProbeInterval time.Duration
	ResendRefunds bool

	Version string
	Logger  *slog.Logger
}

// Venue is one hub process. Its methods are safe for concurrent use. An error
// that a person can put right is a [sale.Reason].
type Venue struct {
	opts    Options
	db      *database.DB
	process string // names this process in leases
	started time.Time

	clock   *link.Clock
	link    *link.Link
	settler *settler.Settler
	changed wait.Broadcast
	wake    wait.Signal   // there may be calls to make
	stopped chan struct{} // closed when Run is ending
	search  searchState

	// Each gate admits one request at a time. A large upload first passes backlog,
	// and each transaction of any upload passes uploads. A new sale therefore waits
	// behind at most one large upload, and a reservation behind at most one
	// upload's transaction.
	backlog, uploads wait.Gate

	served    servedKeys
	published atomic.Pointer[published] // nil until [Venue.Publish]

	mu          sync.Mutex                 // guards the fields below
	newsSignals map[laneID]*wait.Broadcast // by lane; see newsSignal
	contacted   map[laneID]bool            // the lanes that have contacted this process
	contacts    map[protocol.KeyHash]contact
}

// Open starts on a database that is new, restored or in use. Nothing is settled until [Venue.Run] is called.
func Open(ctx context.Context, opts Options) (*Venue, error) {
	opts.Logger = cmp.Or(opts.Logger, slog.New(slog.DiscardHandler))
	opts.CancelWindow = cmp.Or(opts.CancelWindow, sale.DefaultCancelWindow)
	opts.CallTimeout = cmp.Or(opts.CallTimeout, link.DefaultCallTimeout)
	opts.Caps.MinValidity = cmp.Or(opts.Caps.MinValidity, offline.DefaultMinValidity)
	opts.Caps.LossWindow = cmp.Or(opts.Caps.LossWindow, offline.DefaultLossWindow)
	v := &Venue{
		opts: opts, db: opts.DB, process: rand.Text(), started: time.Now(), clock: link.NewClock(time.Now, opts.Gateway.Time),
		wake: wait.NewSignal(), stopped: make(chan struct{}), backlog: wait.NewGate(), uploads: wait.NewGate(),
		newsSignals: map[laneID]*wait.Broadcast{}, contacted: map[laneID]bool{}, contacts: map[protocol.KeyHash]contact{},
	}
	v.link = link.New(link.Options{
		Gateway: opts.Gateway, Clock: v.clock, ProbeInterval: cmp.Or(opts.ProbeInterval, link.DefaultProbeInterval), Changed: &v.changed, Logger: opts.Logger,
		Save: func(link.Memory) error { return nil }, // only a lane's offline policy needs it
	})
	v.settler = settler.New(nil, settler.Options{
		Journal: calls{v}, Writes: settler.NewWriteStatus(&v.changed, opts.Logger), Link: v.link, Changed: &v.changed, Logger: opts.Logger,
		CallTimeout: opts.CallTimeout, ResendRefunds: opts.ResendRefunds,
	})
	v.settler.SetPartner(calls{v})
	if err := v.write(ctx, "start on the database", (*txn).claimDatabase); err != nil {
		return nil, err
	}
	if err := v.write(ctx, "record the hub's set-up", (*txn).recordSetup); err != nil {
		return nil, err
	}
	if err := v.write(ctx, "list the open holds", (*txn).fillWallets); err != nil {
		return nil, err
	}
	return v, nil
}

// claimDatabase ties a new database to this hub's keys, refuses a database with
// other keys, and starts the recovery of a restored backup.
func (t *txn) claimDatabase() error {
	var backup bool
	var keys string
	if err := t.row(`SELECT backup, hub_key FROM venue`).Scan(&backup, &keys); err != nil {
		return err
	}
	switch own := t.v.opts.Keys.Fingerprint(); {
	case keys == "":
		t.Era = nextEra(0)
		return t.exec(`UPDATE venue SET hub_key = $1, backup = 0`, own)
	case keys != own:
		return sale.Saying(sale.ReasonHubKeysWrong, "This database goes with other keys. Copy %s from the state directory of the hub that made it, or from their backup.",
			strings.Join(KeyFiles, " and "))
	case backup:
		return t.beginRecovery(0)
	}
	return nil
}

// Run makes the hub's calls and keeps its leases until ctx ends, then waits up
// to 25 s for calls in flight. A failing database does not end Run, which keeps trying.
func (v *Venue) Run(ctx context.Context) error {
	// Only one process uses an SQLite database, so any lease is from a run that has ended.
	if v.db.Engine == database.SQLite {
		if err := v.exec(ctx, "end old leases", `UPDATE records SET lease_until = 0 WHERE work = 1`); err != nil {
			v.opts.Logger.Warn("cannot end the leases of the last run", "error", err)
		}
	}
	var running sync.WaitGroup
	running.Go(func() { v.settler.Run(ctx) })
	running.Go(func() { v.link.Watch(ctx) })
	running.Go(func() { v.watch(ctx) })
	running.Go(func() { v.runHousekeeping(ctx) })
	<-ctx.Done()
	close(v.stopped)
	running.Wait()
	v.settler.Close()

	last, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	// Failures are harmless: the lanes report again, and the leases expire.
	_ = v.saveContacts(last)
	_ = v.exec(last, "end this process's leases", `UPDATE records SET lease_until = 0 WHERE work = 1 AND worker = $1`, v.process)
	return nil
}

// Status is the state of the venue.
type Status struct {
	Exposure   Exposure
	Link       link.Status
	RestoredAt time.Time // zero unless the hub has been restored, and still waits for its lanes
	Awaited    []string  // the lanes that a restored hub still waits for
}

// Status returns the state of the venue.
func (v *Venue) Status(ctx context.Context) (status Status, err error) {
	status.Link = v.link.Status()
	now, err := readVenueRow(ctx, v.db)
	if err == nil && now.restoredAt != 0 {
		status.RestoredAt = time.UnixMilli(now.restoredAt)
		status.Awaited, err = awaitedLanes(ctx, v.db, now.Era)
	}
	if err == nil {
		status.Exposure, err = v.exposure(ctx)
	}
	return status, Explain(err)
}

// Now is the time, corrected if the machine's clock is known to be wrong.
func (v *Venue) Now() time.Time { return v.clock.Now() }

// Changed returns a channel that is closed at the next change to a sale, a lane
// or the link. Take it before reading the state.
func (v *Venue) Changed() <-chan struct{} { return v.changed.Next() }

// Offline reports whether Fanatics is out of the hub's reach.
func (v *Venue) Offline() bool { return v.link.Status().State == link.Down }

// Stalled reports whether the settler has not run for that long, as while the database hangs.
func (v *Venue) Stalled(limit time.Duration) bool { return v.settler.Stalled(limit) }

// Sync checks the link and tries this process's calls now.
func (v *Venue) Sync(ctx context.Context, by string) error { return v.settler.Sync(ctx, by) }
