package server

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/hub/sqlbooks"
	"fancash-kiosk/internal/hub/venue"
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

// Lane is a lane as the API shows it. All but its state and its last contact is what it said last.
type Lane struct {
	Lane           string            `json:"lane"`
	State          venue.State       `json:"state"`
	Trouble        Trouble           `json:"trouble"`
	Silent         bool              `json:"silent"`
	Behind         bool              `json:"behind"` // it has more to send
	JoinedAt       time.Time         `json:"joined_at"`
	LastContact    time.Time         `json:"last_contact"`
	Version        string            `json:"version"`
	Link           string            `json:"link"`
	Camera         string            `json:"camera"`
	Queue          Queue             `json:"queue"`
	NeedsAttention int               `json:"needs_attention"`
	Warnings       []warning.Warning `json:"warnings"`
}

// Lanes is the board of lanes: trouble first, and then by name.
type Lanes struct {
	Lanes []Lane `json:"lanes"`
}

// The warnings that the hub adds to a lane's own.
const (
	laneSilent warning.Code = "lane_silent"
	laneForked warning.Code = "lane_forked"
)

func showLane(l *venue.Lane) Lane {
	s := &l.Status
	shown := Lane{
		Lane: l.Name, State: l.State, Trouble: Fine, JoinedAt: l.JoinedAt, LastContact: l.LastContact,
		Version: s.Version, Link: s.Link, Camera: s.Camera, Queue: Queue{s.Unsettled, s.Queued, s.QueuedAmount},
		NeedsAttention: s.NeedsAttention, Warnings: []warning.Warning{},
	}
	if l.State != venue.Active {
		return shown
	}
	shown.Silent, shown.Behind = l.Silent, s.Behind || l.Awaited
	if l.Silent {
		shown.warn(laneSilent, warning.Critical, "The hub does not hear from this lane. It may be selling alone: check its power and its network. If it is dead for good, retire it.")
	}
	if l.Forked {
		shown.warn(laneForked, warning.Notice, "This lane's journal was restored or cloned. The hub keeps both versions, and holds the sales that were unsettled for review.")
	}
	for _, w := range s.Warnings {
		shown.warn(warning.Code(w.Code), warning.Severity(w.Severity), w.Message)
	}
	return shown
}

func (l *Lane) warn(code warning.Code, severity warning.Severity, message string) {
	if !slices.Contains([]warning.Severity{warning.Critical, warning.Degraded}, severity) { // a newer lane may know more
		severity = warning.Notice
	}
	l.Warnings = append(l.Warnings, warning.Warning{Code: code, Severity: severity, Message: message})
	l.Trouble = worstFirst[min(l.Trouble.rank(), Trouble(severity).rank())]
}

func (t Trouble) rank() int { return slices.Index(worstFirst, t) }

func (h *Hub) lanes(ctx context.Context) ([]Lane, error) {
	all, err := h.Venue.Lanes(ctx)
	shown := make([]Lane, len(all))
	for i := range all {
		shown[i] = showLane(&all[i])
	}
	// In an outage every lane has a warning, and one with a second must still come first.
	slices.SortFunc(shown, func(a, b Lane) int {
		return cmp.Or(a.Trouble.rank()-b.Trouble.rank(), len(b.Warnings)-len(a.Warnings), byName(a.Lane, b.Lane))
	})
	return shown, err
}

// byName puts lane 9 before lane 10, and "gate 9" before "gate 10".
func byName(a, b string) int {
	stem := func(name string) string { return strings.TrimRight(name, "0123456789") }
	return cmp.Or(cmp.Compare(stem(a), stem(b)), len(a)-len(b), cmp.Compare(a, b))
}

func (h *Hub) listLanes(w http.ResponseWriter, r *http.Request) error {
	all, err := h.lanes(r.Context())
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, Lanes{all})
}

// live is the venue as the books see it.
type live struct{ *venue.Venue }

func (v live) Unheard(ctx context.Context, since time.Time) (unheard []daybook.Unheard, err error) {
	all, err := v.Lanes(ctx)
	for _, l := range all {
		// A revoked lane will never tell, so only the close of its last hours names it.
		if l.State == venue.Revoked && l.LastContact.After(since) || l.State == venue.Active && (l.Silent || l.Awaited || l.Status.Behind) {
			unheard = append(unheard, daybook.Unheard{Lane: l.Name, LastContact: l.LastContact.UTC()})
		}
	}
	slices.SortFunc(unheard, func(a, b daybook.Unheard) int { return byName(a.Lane, b.Lane) })
	return unheard, err
}

// LaneReport is a report's sales by lane and hour.
type LaneReport struct {
	Lanes []sqlbooks.LaneTotals `json:"lanes"`
}

func (h *Hub) reportLanes(w http.ResponseWriter, r *http.Request) error {
	sel, err := h.office.ReportSelection(r)
	if err != nil {
		return err
	}
	all, err := h.Books.ByLane(r.Context(), sel, h.office.Calendar.Zone)
	if err != nil {
		return err
	}
	slices.SortFunc(all, func(a, b sqlbooks.LaneTotals) int { return byName(a.Lane, b.Lane) })
	return rest.WriteJSON(w, http.StatusOK, LaneReport{all})
}
