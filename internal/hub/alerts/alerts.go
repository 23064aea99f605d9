// Package alerts tells a webhook when serious trouble begins and when it ends.
//
// A hub process runs two loops with the same rules. One keeps its state in the database, so that all
// processes together send each message once. The other keeps its state in the process's own folder, and
// tells of the hub's troubles while the database is down. No sale or refund waits for either loop.
package alerts

import (
	"context"
	"crypto/rand"
	"log/slog"
	"slices"
	"sync"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/warning"
)

// Trouble is one serious warning, of one lane or of the hub.
type Trouble struct {
	warning.Warning
	Title  string
	LaneID string // empty for the hub's own trouble
	Lane   string // the lane's name
}

// View is what a hub process sees at one moment.
type View struct {
	Troubles []Trouble
	// Unheard has the ids of the lanes whose reports are out of date. Their troubles do not end.
	Unheard map[string]bool
}

// Options are what an [Alerter] works with.
type Options struct {
	Webhook *Webhook
	Site    Site
	DB      *database.DB
	Dir     string // the state directory
	// Look returns the troubles of the whole venue. It needs the database.
	Look func(context.Context) (View, error)
	// OwnTroubles returns the troubles of this process. It must answer soon while the database is down.
	OwnTroubles func(context.Context) []Trouble
	Now         func() time.Time
	Logger      *slog.Logger
}

const (
	lookInterval = 3 * time.Second
	// senderLease is how long one process stays the only sender without a write. It is longer than a post.
	senderLease = 20 * time.Second
	// standbyDelay is how long a process that was not the sender keeps quiet about a failed database. It
	// cannot know whether the sender is alive, and a second message is better than none.
	standbyDelay = 5 * time.Minute
	// warmUp is how long after a start or a pause no trouble ends, since the hub may not have found it again yet.
	warmUp = 20 * time.Second
)

// Alerter is one hub process's part in the alerts. Its methods are safe for concurrent use.
type Alerter struct {
	opts          Options
	shared, local loop
}

// New makes an alerter, which sends nothing until [Alerter.Run].
func New(opts Options) *Alerter {
	a := &Alerter{opts: opts}
	process := rand.Text()
	a.shared = loop{opts: &a.opts, process: process, store: databaseStore{opts.DB}, look: a.lookAtVenue}
	a.shared.last.hasOtherSender = opts.DB.Engine == database.PostgreSQL // until the database has said who sends
	// Only one process uses a state directory, so this loop is always its own sender.
	a.local = loop{opts: &a.opts, process: "local", store: openFileStore(opts.Dir), look: a.newOwnLook()}
	return a
}

// Run sends alerts until ctx ends.
func (a *Alerter) Run(ctx context.Context) {
	var running sync.WaitGroup
	running.Go(func() { a.shared.run(ctx) })
	running.Go(func() { a.local.run(ctx) })
	running.Wait()
}

// Failure says why the webhook does not take the messages that wait. It is empty if none has failed.
func (a *Alerter) Failure() (cause string, waiting int) {
	for _, s := range []summary{a.shared.summary(), a.local.summary()} {
		if s.failure != "" {
			cause = s.failure
		}
		waiting += s.waiting
	}
	return cause, waiting
}

// lookAtVenue leaves out the troubles that the local loop tells of.
func (a *Alerter) lookAtVenue(ctx context.Context) (View, error) {
	view, err := a.opts.Look(ctx)
	toldLocally := a.local.summary().toldOfHub
	view.Troubles = slices.DeleteFunc(view.Troubles, func(t Trouble) bool {
		return t.LaneID == "" && (isDatabaseFailure(t) || slices.Contains(toldLocally, t.Code))
	})
	return view, err
}

func isDatabaseFailure(t Trouble) bool { return t.Code == warning.HubDatabaseFailed.Code }

// newOwnLook returns the local loop's look. That loop takes on the troubles that begin while
// the database is down, and follows each until it ends.
func (a *Alerter) newOwnLook() func(context.Context) (View, error) {
	databaseWorkedAt := time.Now()
	return func(ctx context.Context) (view View, _ error) {
		troubles := a.opts.OwnTroubles(ctx)
		isDown := slices.ContainsFunc(troubles, isDatabaseFailure)
		if !isDown {
			databaseWorkedAt = time.Now()
		}
		shared, toldLocally := a.shared.summary(), a.local.summary().toldOfHub
		takesOn := isDown && (!shared.hasOtherSender || time.Since(databaseWorkedAt) > standbyDelay)
		for _, t := range troubles {
			if slices.Contains(toldLocally, t.Code) || takesOn && !slices.Contains(shared.toldOfHub, t.Code) {
				view.Troubles = append(view.Troubles, t)
			}
		}
		return view, nil
	}
}
