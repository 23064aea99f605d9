package server

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/shared/web/rest"
)

// Status is the state of the venue. Where a lane's status has a field, it has the same.
type Status struct {
	Running        bool              `json:"running"` // false when read from the database of a stopped daemon
	Version        string            `json:"version"`
	Time           time.Time         `json:"time"`
	Site           Site              `json:"site"`
	Link           Link              `json:"link"`  // the hub's own
	Queue          Queue             `json:"queue"` // of all lanes, as far as they have told
	NeedsAttention int               `json:"needs_attention"`
	Warnings       []warning.Warning `json:"warnings"`
	Venue          Venue             `json:"venue"`
}

// Site is where the hub stands.
type Site struct {
	ID       string `json:"id"`
	Name     string `json:"name,omitempty"`
	TimeZone string `json:"time_zone"`
}

// Link is the way to Fanatics.
type Link struct {
	State       link.State `json:"state"`
	Cause       string     `json:"cause,omitempty"`
	DownSeconds int        `json:"down_seconds"`
}

// Queue is the work that is left.
type Queue struct {
	Unsettled    int         `json:"unsettled"`
	Queued       int         `json:"queued"` // accepted offline and not yet collected
	QueuedAmount sale.Amount `json:"queued_amount"`
}

// Venue is what only a hub has.
type Venue struct {
	Database database.Engine `json:"database"`
	Lanes    LaneCounts      `json:"lanes"`
	Exposure Exposure        `json:"exposure"`
	Restored bool            `json:"restored"` // it waits for its lanes, or for a manager
}

// LaneCounts count the lanes that are members now.
type LaneCounts struct {
	Active  int `json:"active"`
	Silent  int `json:"silent"`
	Offline int `json:"offline"` // heard from, and without Fanatics
	Trouble int `json:"trouble"` // critical or warning, the silent and the offline too
}

// Exposure is what the venue stands to lose by offline sales.
type Exposure struct {
	Total    sale.Amount `json:"total"`
	Reserved sale.Amount `json:"reserved"`
	Queued   sale.Amount `json:"queued"`
	Lost     sale.Amount `json:"lost"`
	Cap      sale.Amount `json:"cap"`
	Alone    sale.Amount `json:"alone"` // what the silent lanes may have added to it
}

// The hub's warnings.
const (
	daemonStopped     warning.Code = "daemon_stopped"
	hubRestored       warning.Code = "hub_restored"
	lanesSilent       warning.Code = "lanes_silent"
	lanesStopped      warning.Code = "lanes_not_selling"
	lanesOffline      warning.Code = "lanes_offline"
	lanesDegraded     warning.Code = "lanes_degraded"
	linkDown          warning.Code = "link_down"
	exposureHigh      warning.Code = "exposure_high"
	needsAttention    warning.Code = "needs_attention"
	testTransactions  warning.Code = "test_transactions"
	certificateEnding warning.Code = "certificate_ending"
)

var warningCodes = []warning.Code{
	daemonStopped, hubRestored, lanesSilent, lanesStopped, lanesOffline, lanesDegraded, linkDown, exposureHigh,
	needsAttention, testTransactions, certificateEnding, warning.DiskLow,
}

// Status gathers the state.
func (h *Hub) Status(ctx context.Context) (Status, error) {
	state, err := h.Venue.Status(ctx)
	if err != nil {
		return Status{}, err
	}
	lanes, err := h.lanes(ctx)
	if err != nil {
		return Status{}, err
	}
	cfg, e := h.opts.Config, state.Exposure
	s := Status{
		Running: h.running, Version: h.opts.Version, Time: h.now().Truncate(time.Second),
		Site:  Site{cfg.Site.ID, cfg.Site.Name, books.ZoneName(cfg.Site.TimeZone)},
		Link:  Link{state.Link.State, state.Link.Cause, int(state.Link.DownFor.Seconds())},
		Venue: Venue{Database: h.db.Engine, Restored: !state.RestoredAt.IsZero()},
	}
	open, err := h.Books.Open(ctx)
	if err != nil {
		return Status{}, err
	}
	s.Queue, s.NeedsAttention = Queue{open.Unsettled, open.Queued, open.QueuedAmount}, open.NeedsAttention
	t := sortTrouble(lanes)
	s.Venue.Lanes = LaneCounts{t.active, len(t.silent), len(t.offline), t.troubled}
	s.Venue.Exposure = Exposure{e.Total(), e.Reserved, e.Queued, e.Lost, e.Cap, cfg.MaxAlone * sale.Amount(len(t.silent))}
	s.Warnings = h.warnings(&s, t, state.Awaited)
	return s, nil
}

// troubles name the lanes by what is wrong. An outage hits all at once, so it is told apart from a lane's own faults.
type troubles struct {
	active, troubled                   int
	silent, offline, stopped, degraded []string
}

func sortTrouble(lanes []Lane) (t troubles) {
	for _, l := range lanes {
		if l.State != venue.Active {
			continue
		}
		if t.active++; l.Trouble.rank() <= Degraded.rank() {
			t.troubled++
		}
		if l.Silent {
			t.silent = append(t.silent, l.Lane)
			continue
		}
		if l.Link == string(link.Down) {
			t.offline = append(t.offline, l.Lane)
		}
		ownFault := func(w warning.Warning) bool { return w.Severity == warning.Degraded && w.Code != linkDown }
		if l.Trouble == Critical {
			t.stopped = append(t.stopped, l.Lane)
		} else if slices.ContainsFunc(l.Warnings, ownFault) {
			t.degraded = append(t.degraded, l.Lane)
		}
	}
	return t
}

func (h *Hub) warnings(s *Status, t troubles, awaited []string) []warning.Warning {
	list := []warning.Warning{}
	warn := func(when bool, code warning.Code, severity warning.Severity, format string, args ...any) {
		if when {
			list = append(list, warning.Warning{Code: code, Severity: severity, Message: fmt.Sprintf(format, args...)})
		}
	}
	cfg, e := h.opts.Config, s.Venue.Exposure
	warn(!s.Running, daemonStopped, warning.Critical, "The daemon is not running here. Start it: sudo systemctl start fancash-hub")
	warn(s.Venue.Restored, hubRestored, warning.Critical, "The hub was restored from a backup, and sends no refund of an older sale until it has heard from %s. "+
		"If a lane will not come back, check its refunds with Fanatics support, and resume.", named(awaited))
	warn(len(t.silent) > 0, lanesSilent, warning.Critical, "No word from %s. Check power and network, and retire a lane that is dead for good.", named(t.silent))
	warn(len(t.stopped) > 0, lanesStopped, warning.Critical, "No sale can be made at %s. The list of lanes has each one's cause.", named(t.stopped))
	warn(cfg.Offline.Enabled && e.Total*5 >= e.Cap*4, exposureHigh, warning.Degraded,
		"Offline sales have used $%s of the venue's $%s. At the cap, lanes decline them.", e.Total, e.Cap)
	warn(len(t.offline) > 0, lanesOffline, warning.Degraded, "Fanatics is out of reach of %s.", named(t.offline))
	warn(s.Link.State == link.Down, linkDown, warning.Degraded, "Fanatics is out of reach of the hub: %s. Refunds wait.", s.Link.Cause)
	warn(len(t.degraded) > 0, lanesDegraded, warning.Degraded, "There is a warning at %s. The list of lanes has each one's cause.", named(t.degraded))
	if w, low := warning.Disk(cfg.StateDir); low && h.db.Engine == database.SQLite {
		list = append(list, w)
	}
	warn(s.NeedsAttention > 0, needsAttention, warning.Notice,
		"Sales that need a manager's attention: %d. See the manager's page, or fancash-hub log --needs-attention.", s.NeedsAttention)
	warn(cfg.Fanatics.TestTransactions, testTransactions, warning.Degraded, "Every call of the hub is marked as a test. Remove fanatics.test_transactions before trading.")
	if served := h.opts.Secrets.Certificate; served != nil {
		advice := certificate.Advice(served.Leaf)
		warn(advice != "", certificateEnding, warning.Notice, "%s", advice)
	}
	return list
}

// named keeps a list of hundreds to a line.
func named(lanes []string) string {
	const most = 6
	lanes = slices.SortedFunc(slices.Values(lanes), byName)
	switch {
	case len(lanes) == 0:
		return "its lanes"
	case len(lanes) == 1:
		return "lane " + lanes[0]
	case len(lanes) <= most:
		return "lanes " + strings.Join(lanes[:len(lanes)-1], ", ") + " and " + lanes[len(lanes)-1]
	}
	return fmt.Sprintf("%d lanes (%s and %d more)", len(lanes), strings.Join(lanes[:most], ", "), len(lanes)-most)
}

// glance is a recent status, for those who ask often and need no token.
type glance struct {
	sync.Mutex
	at     time.Time
	status Status
	err    error
}

func (h *Hub) recentStatus(ctx context.Context) (Status, error) {
	g := &h.glance
	g.Lock()
	defer g.Unlock()
	if time.Since(g.at) > time.Second {
		ctx, cancel := context.WithTimeout(ctx, databasePatience)
		defer cancel()
		g.status, g.err = h.Status(ctx)
		g.at = time.Now()
	}
	return g.status, g.err
}

func (h *Hub) statusLine(ctx context.Context) string {
	s, err := h.recentStatus(ctx)
	if err != nil {
		return "the database does not answer"
	}
	return fmt.Sprintf("%d lanes, %d in trouble, exposure $%s, %d need attention", s.Venue.Lanes.Active, s.Venue.Lanes.Trouble, s.Venue.Exposure.Total, s.NeedsAttention)
}

func (h *Hub) showStatus(w http.ResponseWriter, r *http.Request) error {
	s, err := h.Status(r.Context())
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, s)
}

// onBehalf does something in the name that a request gives, and answers with the status.
func (h *Hub) onBehalf(w http.ResponseWriter, r *http.Request, do func(ctx context.Context, by string) error) error {
	body, err := rest.ReadJSON[booksapi.ByRequest](w, r)
	if err != nil {
		return err
	}
	by, err := actor(r, body.By)
	if err != nil {
		return err
	}
	if err := do(r.Context(), by); err != nil {
		return err
	}
	return h.showStatus(w, r)
}

func (h *Hub) resume(w http.ResponseWriter, r *http.Request) error {
	return h.onBehalf(w, r, h.Venue.Resume)
}

// syncWait is how long a sync waits for the money if it does not say.
const syncWait = 10 * time.Second

func (h *Hub) sync(w http.ResponseWriter, r *http.Request) error {
	waiting, done, err := h.limits.WaitFor(r, syncWait)
	if err != nil {
		return err
	}
	defer done()
	return h.onBehalf(w, r, func(_ context.Context, by string) error {
		if err := h.Venue.Sync(waiting, by); waiting.Err() == nil {
			return err
		}
		return nil // the status tells how far it got
	})
}
