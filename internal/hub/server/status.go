package server

import (
	"cmp"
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
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/shared/web/rest"
)

// Status is the state of the venue. A field that a lane's status also has means the same in both.
type Status struct {
	Running        bool              `json:"running"` // false when read from the database of a stopped daemon
	Version        string            `json:"version"`
	Time           time.Time         `json:"time"`
	Site           Site              `json:"site"`
	Link           Link              `json:"link"`  // the hub's own link, not a lane's
	Queue          Queue             `json:"queue"` // of all lanes, as they last reported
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

// Link is the state of the connection to Fanatics.
type Link struct {
	State       link.State `json:"state"`
	Cause       string     `json:"cause,omitempty"`
	DownSeconds int        `json:"down_seconds"`
}

// Queue counts the sales that are not settled yet.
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
	Restored bool            `json:"restored"` // from a backup; the hub waits for its lanes, or for a manager to resume

	Incomplete string `json:"incomplete,omitempty"` // why the hub's figures may lack sales
}

// LaneCounts count the lanes that are members now.
type LaneCounts struct {
	Active  int `json:"active"`
	Closed  int `json:"closed"` // shut down with nothing unsettled; they count as active too
	Silent  int `json:"silent"`
	Offline int `json:"offline"` // in contact with the hub, but not with Fanatics
	Trouble int `json:"trouble"` // with a severity of critical or warning; includes the silent and the offline
}

// Exposure is what the venue stands to lose by offline sales.
type Exposure struct {
	Total    sale.Amount `json:"total"`
	Reserved sale.Amount `json:"reserved"`
	Queued   sale.Amount `json:"queued"`
	Lost     sale.Amount `json:"lost"`
	Cap      sale.Amount `json:"cap"`
	Alone    sale.Amount `json:"alone"` // what lanes may have added to the total without the hub's knowledge
}

// Status gathers the state. It fails if the database cannot be read; [Hub.OwnTroubles] does not.
func (h *Hub) Status(ctx context.Context) (Status, error) {
	s, _, err := h.statusWithLanes(ctx)
	return s, err
}

// statusWithLanes also returns the list of lanes that the status was worked out from.
func (h *Hub) statusWithLanes(ctx context.Context) (Status, []Lane, error) {
	health := h.health(ctx)
	if !health.IsReadable {
		return Status{}, nil, venue.Explain(health.Database)
	}
	state, err := h.Venue.Status(ctx)
	if err != nil {
		return Status{}, nil, err
	}
	lanes, err := h.lanes(ctx)
	if err != nil {
		return Status{}, nil, err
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
		return Status{}, nil, err
	}
	s.Queue, s.NeedsAttention = Queue{open.Unsettled, open.Queued, open.QueuedAmount}, open.NeedsAttention
	t := groupByTrouble(lanes, health)
	s.Venue.Lanes = LaneCounts{t.active, t.closed, len(t.silent), len(t.offline), t.troubled}
	lanesAlone := len(t.silent)
	if health.Database != nil || !h.running {
		lanesAlone = t.active - t.closed
	}
	s.Venue.Exposure = Exposure{e.Total(), e.Reserved, e.Queued, e.Lost, e.Cap, cfg.MaxAlone * sale.Amount(lanesAlone)}
	s.Venue.Incomplete = h.describeMissingSales(lanes, books.Selection{})
	s.Warnings = h.warnings(&s, t, health)
	return s, lanes, nil
}

// laneTroubles lists the active lanes by what is wrong with them. An outage hits
// every lane at once, so being offline is counted apart from a lane's own faults.
type laneTroubles struct {
	active, closed, troubled              int
	silent, offline, notSelling, degraded []string
	whyNotSelling, whyDegraded            []string // the titles of the lanes' warnings
}

func groupByTrouble(lanes []Lane, hub venue.Health) (t laneTroubles) {
	stopsSales := func(w warning.Warning) bool {
		// A lane's credentials are the hub's, or a copy of them, so the hub's warning has the remedy.
		sharesHubsFault := hub.Link.CredentialsRefused && w.Code == warning.CredentialsRefused.Code
		return w.Severity == warning.Critical && !sharesHubsFault
	}
	for _, l := range lanes {
		if l.State != venue.Active {
			continue
		}
		t.active++
		if l.Closed {
			t.closed++
		}
		if l.Trouble.rank() <= Degraded.rank() {
			t.troubled++
		}
		if l.Silent {
			t.silent = append(t.silent, l.Lane)
			continue
		}
		if l.Link == string(link.Down) {
			t.offline = append(t.offline, l.Lane)
		}
		if slices.ContainsFunc(l.Warnings, stopsSales) {
			t.notSelling = append(t.notSelling, l.Lane)
			t.whyNotSelling = append(t.whyNotSelling, faultTitles(&l, warning.Critical)...)
		} else if titles := faultTitles(&l, warning.Degraded); len(titles) > 0 {
			t.degraded = append(t.degraded, l.Lane)
			t.whyDegraded = append(t.whyDegraded, titles...)
		}
	}
	return t
}

// faultTitles names a lane's warnings of one severity. It leaves out an outage through which the lane sells.
func faultTitles(l *Lane, severity warning.Severity) (titles []string) {
	for _, w := range l.Warnings {
		sellsOffline := w.Code == warning.LinkDown.Code && w.Severity == warning.Degraded
		if w.Severity == severity && !sellsOffline {
			titles = append(titles, titleAtLane(w.Code))
		}
	}
	return titles
}

// titleAtLane is the title of a lane's warning. A newer lane may send a code that this hub does not know.
func titleAtLane(code warning.Code) string {
	return cmp.Or(warning.SpecOf(warning.Lane|warning.HubAboutLane, code).Title, "Other trouble")
}

func describeCauses(titles []string) string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(titles))), ", ")
}

// warnings tests the condition of each warning that a hub can raise.
func (h *Hub) warnings(s *Status, t laneTroubles, health venue.Health) []warning.Warning {
	cfg, exposure := h.opts.Config, s.Venue.Exposure
	list := warning.List{}
	list.AddIf(!s.Running, warning.HubStopped)
	list = append(list, troublesOf(health)...)
	// A restored hub has forgotten its lanes' latest contacts, and its own warning names those that it awaits.
	silent := slices.DeleteFunc(slices.Clone(t.silent), func(lane string) bool { return slices.Contains(health.Awaited, lane) })
	list.AddIf(len(silent) > 0, warning.LanesSilent, describeLanes(silent))
	list.AddIf(len(t.notSelling) > 0, warning.LanesNotSelling, describeLanes(t.notSelling), describeCauses(t.whyNotSelling))
	nearCap := exposure.Total*5 >= exposure.Cap*4 // 80% or more
	list.AddIf(cfg.Offline.Enabled && nearCap, warning.ExposureHigh, exposure.Total, exposure.Cap)
	list.AddIf(len(t.offline) > 0, warning.LanesOffline, describeLanes(t.offline))
	list.AddIf(len(t.degraded) > 0, warning.LanesDegraded, describeLanes(t.degraded), describeCauses(t.whyDegraded))
	if w, low := warning.Disk(cfg.StateDir); low && h.db.Engine == database.SQLite {
		list = append(list, w)
	}
	list = append(list, h.alertWarnings()...)
	list.AddIf(s.NeedsAttention > 0, warning.HubNeedsAttention, s.NeedsAttention)
	list.AddIf(cfg.Fanatics.TestTransactions, warning.HubTestTransactions)
	if served := h.opts.Secrets.Certificate; served != nil {
		if w, endsSoon := warning.Certificate(&cfg.Config, settings.MainEndpoint(&cfg.Config), served.Leaf); endsSoon {
			list = append(list, w)
		}
	}
	return list
}

// describeLanes names lanes in a sentence. It shortens a long list to fit on one line.
func describeLanes(lanes []string) string {
	const most = 6
	lanes = slices.SortedFunc(slices.Values(lanes), books.CompareNames)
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

// statusCache caches the status for a second. The routes that need no token use it, so that frequent requests do not load the database.
type statusCache struct {
	sync.Mutex
	at     time.Time
	status Status
	err    error
}

func (h *Hub) recentStatus(ctx context.Context) (Status, error) {
	g := &h.statusCache
	g.Lock()
	defer g.Unlock()
	if time.Since(g.at) > time.Second {
		ctx, cancel := context.WithTimeout(ctx, databaseTimeout)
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
	for _, trouble := range h.OwnTroubles(ctx) {
		if trouble.Severity == warning.Critical {
			return books.Printable(trouble.Message)
		}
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

// actThenShowStatus runs an action in the name of the person whom the request names, and answers with the status.
func (h *Hub) actThenShowStatus(w http.ResponseWriter, r *http.Request, do func(ctx context.Context, by string) error) error {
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
	return h.actThenShowStatus(w, r, h.Venue.Resume)
}

// syncWait is how long a sync without the wait parameter waits for sales to settle.
const syncWait = 10 * time.Second

func (h *Hub) sync(w http.ResponseWriter, r *http.Request) error {
	waiting, done, err := h.limits.WaitFor(r, syncWait)
	if err != nil {
		return err
	}
	defer done()
	return h.actThenShowStatus(w, r, func(_ context.Context, by string) error {
		err := h.Venue.Sync(waiting, by)
		if waiting.Err() == nil {
			return err
		}
		return nil // the wait is over, and the status shows what is left
	})
}
