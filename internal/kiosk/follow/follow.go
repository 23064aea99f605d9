// Package follow keeps a joined lane on its hub's settings. It stores the last good ones,
// so that the lane has them while the hub is away and after a restart.
package follow

import (
	"context"
	"fmt"
	"log/slog"
	"reflect"
	"sync"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
)

// Options are what a follower works with.
type Options struct {
	// Config returns the config that is in force.
	Config func() *settings.Config
	// HasSecret says that the lane's own file holds a client secret. Only then does it take the hub's.
	HasSecret bool
	// Apply puts a config in force between two sales. Unless untried is set, it first checks
	// that Fanatics accepts it. After an error nothing has changed.
	Apply   func(ctx context.Context, cfg *settings.Config, untried bool) error
	Changed func() // is called after each change of the status
	Logger  *slog.Logger
}

// Status is how the lane stands with its hub's settings.
type Status struct {
	State protocol.SettingsState `json:"state"`
	Cause string                 `json:"cause,omitempty"` // why it is not current, or what it does not follow
	// FromHub names the sections and keys that the lane has from the hub, as in "site" and "sale.cancel_window".
	FromHub []string `json:"from_hub"`

	Revision protocol.Revision `json:"-"`
}

// Follower is a [hubclient.Follower]. Its methods are safe for concurrent use.
type Follower struct {
	opts Options
	wake wait.Signal

	mu      sync.Mutex // guards the fields below, and the file
	stored  settings.Followed
	unsaved error // why stored is not on disk
	wanted  *wanted
	giveUp  context.CancelFunc // ends the work on an earlier wanted
	status  Status
}

// wanted is the config that the lane is to have.
type wanted struct {
	followed settings.Followed // without Managers; zero for the lane's own config
	revision protocol.Revision
}

// New starts from what the state directory holds.
func New(opts Options) *Follower {
	return &Follower{
		opts: opts, wake: wait.NewSignal(), giveUp: func() {}, stored: settings.ReadFollowed(opts.Config().StateDir),
		status: Status{State: protocol.SettingsBehind, Cause: "the hub has not been heard since the start"},
	}
}

// Setup implements [hubclient.Follower].
func (f *Follower) Setup() protocol.Setup { return settings.SetupOf(f.opts.Config()) }

// Managers are the hub's managers, as last heard.
func (f *Follower) Managers() pin.Roster {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.stored.Managers
}

// Status returns how the lane stands.
func (f *Follower) Status() Status {
	f.mu.Lock()
	defer f.mu.Unlock()
	status := f.status
	if f.unsaved != nil && status.State == protocol.SettingsCurrent {
		status.State, status.Cause = protocol.SettingsFailed, fmt.Sprintf("they cannot be saved, and hold only until a restart (%v)", f.unsaved)
	}
	status.FromHub = fromHub(f.opts.Config(), f.stored.Managers)
	return status
}

// StatusWhileStopped is the status of a joined lane whose daemon is not running.
func StatusWhileStopped(cfg *settings.Config) Status {
	return Status{State: protocol.SettingsBehind, Cause: "the daemon is stopped", FromHub: fromHub(cfg, settings.ReadFollowed(cfg.StateDir).Managers)}
}

func fromHub(cfg *settings.Config, managers pin.Roster) []string {
	names := append([]string{"offline"}, settings.FromHub(cfg)...)
	if managers.HasManager() {
		names = append(names, "managers")
	}
	return names
}

// Receive implements [hubclient.Follower]. The managers hold at once, whatever becomes of the rest.
func (f *Follower) Receive(hub protocol.Setup, received protocol.Settings) {
	defer f.opts.Changed()
	f.mu.Lock()
	defer f.mu.Unlock()
	f.giveUp()
	f.wanted = nil
	f.status = Status{State: protocol.SettingsBehind, Revision: received.Revision}
	next, cfg := f.stored, f.opts.Config()
	if received.Managers != nil {
		next.Managers = *received.Managers
	}
	own := settings.SetupOf(settings.Own(cfg))
	differences := protocol.Differences(own, hub)
	isFollowing := own == next.Agreed || settings.Own(cfg) != cfg
	switch {
	case differences != "" && !isFollowing:
		f.status.State, f.status.Cause = protocol.SettingsOwn, differences
	case received.Withheld:
		f.status.Cause = "the hub holds its settings back until Fanatics has accepted its credentials"
	default:
		f.status.Cause = "the lane is trying the new settings, or finishing a sale"
		f.wanted = &wanted{settings.Followed{Agreed: own, Values: received.Values}, received.Revision}
		if f.opts.HasSecret {
			f.wanted.followed.ClientSecret = received.ClientSecret
		}
	}
	if differences == "" {
		next.Agreed = own
	}
	f.store(next)
	f.wake.Send()
}

// Left implements [hubclient.Follower]. The lane goes back to its own config and its own managers.
func (f *Follower) Left() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.giveUp()
	f.wanted = &wanted{}
	f.store(settings.Followed{})
	f.wake.Send()
}

// store needs f.mu held.
func (f *Follower) store(next settings.Followed) {
	if f.unsaved != nil || !reflect.DeepEqual(next, f.stored) {
		f.stored, f.unsaved = next, next.Write(f.opts.Config().StateDir)
	}
}

// retryInterval is how often settings that could not be applied or saved are tried again.
const retryInterval = 5 * time.Second

// Run applies each change, until ctx ends.
func (f *Follower) Run(ctx context.Context) {
	for failures := 0; ctx.Err() == nil; {
		pause := time.Hour
		if f.applyWanted(ctx) {
			failures = 0
		} else {
			pause = wait.Backoff(retryInterval, 2*retryInterval, failures)
			failures++
		}
		wait.For(ctx, f.wake, pause)
	}
}

// applyWanted reports whether nothing is left to do.
func (f *Follower) applyWanted(ctx context.Context) (done bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	f.mu.Lock()
	want := f.wanted
	f.giveUp = cancel
	f.mu.Unlock()

	var err error
	if want != nil {
		err = f.apply(ctx, want.followed)
	}

	defer f.opts.Changed()
	f.mu.Lock()
	defer f.mu.Unlock()
	next := f.stored
	switch {
	case want == nil, want != f.wanted: // newer settings have come, and wake the loop again
	case err != nil:
		if f.status.Cause != err.Error() {
			f.opts.Logger.Warn("the hub's settings cannot be applied, so the lane keeps its last good ones", "cause", err)
		}
		f.status.State, f.status.Cause = protocol.SettingsFailed, err.Error()
	default:
		f.wanted, f.status = nil, Status{State: protocol.SettingsCurrent, Revision: want.revision}
		if f.opts.HasSecret && want.followed.ClientSecret == "" {
			f.status.Cause = "the hub keeps its client secret from this lane, which uses its own; to follow the hub's, join again with an ordinary invitation"
		}
		next = want.followed
		next.Managers = f.stored.Managers
	}
	f.store(next)
	return err == nil && f.unsaved == nil
}

func (f *Follower) apply(ctx context.Context, followed settings.Followed) error {
	next, err := settings.Follow(f.opts.Config(), followed)
	if err != nil || settings.SameFollowed(next, f.opts.Config()) {
		return err
	}
	// The lane's own config is not tried first: once the lane has left, it must not keep the hub's secret.
	err = f.opts.Apply(ctx, next, len(followed.Values) == 0)
	if err == nil {
		f.opts.Logger.Info("the lane's settings have changed", "from_hub", settings.FromHub(next))
	}
	return err
}
