package server

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/rest"
)

// Trouble is how much a lane needs a person.
type Trouble string

// The troubles, worst first.
const (
	Critical Trouble = "critical" // it cannot sell, or is silent
	Degraded Trouble = "warning"
	Notice   Trouble = "notice"
	Fine     Trouble = "none"
)

var worstFirst = []Trouble{Critical, Degraded, Notice, Fine}

// Lane is a lane as the API shows it. Apart from the state and the last contact, the fields come from the lane's last report.
type Lane struct {
	Lane           string            `json:"lane"`
	ID             string            `json:"id"`                      // of the machine; it tells machines of one name apart
	Stand          string            `json:"stand"`                   // empty for none
	AwaitsRetire   bool              `json:"awaits_retire,omitempty"` // it has left or was revoked, and the hub has not taken its sales over
	Replaced       bool              `json:"replaced,omitempty"`
	State          venue.State       `json:"state"`
	Trouble        Trouble           `json:"trouble"`
	Closed         bool              `json:"closed"` // it was shut down with nothing unsettled
	Silent         bool              `json:"silent"`
	Behind         bool              `json:"behind"` // the lane has more sales to send
	JoinedAt       time.Time         `json:"joined_at"`
	LastContact    time.Time         `json:"last_contact"`
	Version        string            `json:"version"`
	VersionBehind  bool              `json:"version_behind"` // its version is older than the hub's
	Link           string            `json:"link"`
	Camera         string            `json:"camera"`
	Queue          Queue             `json:"queue"`
	NeedsAttention int               `json:"needs_attention"`
	Warnings       []warning.Warning `json:"warnings"`

	Settings protocol.SettingsState `json:"settings"`
}

// Lanes is the board of lanes: trouble first, and then by name.
type Lanes struct {
	Lanes []Lane `json:"lanes"`
}

func (h *Hub) showLane(l *venue.Lane) Lane {
	s := &l.Status
	shown := Lane{
		Lane: l.Name, ID: l.ID, Settings: l.Settings, Replaced: l.Replaced, State: l.State, Trouble: Fine, JoinedAt: l.JoinedAt, LastContact: l.LastContact,
		Version: s.Version, Link: s.Link, Camera: s.Camera, Queue: Queue{s.Unsettled, s.Queued, s.QueuedAmount},
		Stand: l.Stand, AwaitsRetire: l.AwaitsRetirement(),
		NeedsAttention: s.NeedsAttention, Warnings: []warning.Warning{},
	}
	shown.VersionBehind = l.State == venue.Active && isOlder(s.Version, h.opts.Version)
	if l.Closed {
		shown.Closed, shown.Link, shown.Camera, shown.Queue = true, "", "", Queue{}
		return shown
	}
	if l.Replaced {
		shown.addWarning(warning.ReplacedMachineRuns.With(l.ID))
	}
	if l.State != venue.Active {
		return shown
	}
	shown.Silent, shown.Behind = l.Silent, s.Behind || l.Awaited
	if l.Silent {
		shown.addWarning(warning.LaneSilent.With())
	}
	if l.Forked {
		shown.addWarning(warning.LaneForked.With())
	}
	if l.SharesName {
		shown.addWarning(warning.LaneSharesName.With())
	}
	if l.Unbooked && s.Lane == "" { // a newer lane names the difference itself
		shown.addWarning(warning.LaneSalesUnbooked.With())
	}
	for _, w := range s.Warnings {
		shown.addWarning(warning.Warning{Code: warning.Code(w.Code), Severity: warning.Severity(w.Severity), Message: w.Message})
	}
	return shown
}

// addWarning also raises the lane's trouble to the warning's severity.
func (l *Lane) addWarning(w warning.Warning) {
	if w.Severity != warning.Critical && w.Severity != warning.Degraded {
		w.Severity = warning.Notice // a newer lane may send a severity that this hub does not know
	}
	l.Warnings = append(l.Warnings, w)
	l.Trouble = worstFirst[min(l.Trouble.rank(), Trouble(w.Severity).rank())]
}

func (t Trouble) rank() int { return slices.Index(worstFirst, t) }

func (h *Hub) lanes(ctx context.Context) ([]Lane, error) {
	all, err := h.Venue.Lanes(ctx)
	return h.showLanes(all), err
}

func (h *Hub) showLanes(all []venue.Lane) []Lane {
	shown := make([]Lane, len(all))
	for i := range all {
		shown[i] = h.showLane(&all[i])
	}
	// In an outage every lane has one warning. A lane that has more warnings comes before the others.
	slices.SortStableFunc(shown, func(a, b Lane) int {
		return cmp.Or(a.Trouble.rank()-b.Trouble.rank(), len(b.Warnings)-len(a.Warnings), books.CompareNames(a.Lane, b.Lane))
	})
	return shown
}

func (h *Hub) listLanes(w http.ResponseWriter, r *http.Request) error {
	list := h.Venue.Lanes
	if r.URL.Query().Get("all") == "true" {
		list = h.Venue.Machines
	}
	all, err := list(r.Context())
	if err != nil {
		return err
	}
	all, err = h.narrowLanes(r, all)
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, Lanes{h.showLanes(all)})
}

// venueForBooks adapts the venue to what the books need from it.
type venueForBooks struct{ *venue.Venue }

// Unheard lists the lanes that may have movements which the hub has not received.
func (v venueForBooks) Unheard(ctx context.Context, since time.Time) (unheard []daybook.Unheard, err error) {
	all, err := v.Lanes(ctx)
	for _, l := range all {
		// A revoked lane never reports again, so only the close that covers its last contact lists it.
		justRevoked := l.State == venue.Revoked && l.LastContact.After(since)
		notUpToDate := l.State == venue.Active && !l.Closed && (l.Silent || l.Awaited || l.Status.Behind)
		if justRevoked || notUpToDate {
			unheard = append(unheard, daybook.Unheard{Lane: l.Name, Stand: l.Stand, LastContact: l.LastContact.UTC()})
		}
	}
	slices.SortFunc(unheard, func(a, b daybook.Unheard) int { return books.CompareNames(a.Lane, b.Lane) })
	return unheard, err
}

func (h *Hub) reportLanes(w http.ResponseWriter, r *http.Request) error {
	sel, err := h.booksAPI.ReportSelection(r)
	if err != nil {
		return err
	}
	incomplete, err := h.whyIncomplete(r.Context(), sel)
	if err != nil {
		return err
	}
	all, err := h.Books.Takings(r.Context(), sel, h.booksAPI.Calendar.Zone)
	if err != nil {
		return err
	}
	all.Incomplete = incomplete
	return rest.WriteJSON(w, http.StatusOK, all)
}
