package server

// This file says when the hub's totals may lack sales.

import (
	"context"
	"slices"
	"strings"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
)

// whyIncomplete says why the totals of a selection may lack sales, or nothing if they lack none.
// Call it before adding them up: a lane that catches up in between is then named needlessly, and not missed.
func (h *Hub) whyIncomplete(ctx context.Context, sel books.Selection) (string, error) {
	lanes, err := h.lanes(ctx)
	if err != nil {
		return "", err
	}
	lanes = slices.DeleteFunc(lanes, func(l Lane) bool { return !sel.Covers(l.Lane, l.Stand) })
	return h.describeMissingSales(lanes, sel), nil
}

func (h *Hub) describeMissingSales(lanes []Lane, period books.Selection) string {
	var unheard, behind []string
	hasOpenLane := false
	for _, l := range lanes {
		hasOpenLane = hasOpenLane || (l.State == venue.Active && !l.Closed)
		heardAfterPeriod := !period.To.IsZero() && l.LastContact.After(period.To)
		// A revoked lane never reports again, so only the period of its last contact names it.
		revokedInPeriod := l.State == venue.Revoked && !period.From.IsZero() && l.LastContact.After(period.From)
		if (l.Silent || revokedInPeriod) && (l.Behind || !heardAfterPeriod) {
			unheard = append(unheard, l.Lane)
		} else if l.Behind {
			behind = append(behind, l.Lane)
		}
	}
	var causes []string
	switch {
	case h.db.WriteFailure() != nil:
		causes = append(causes, "the hub cannot store the sales that lanes send")
	case !h.running && hasOpenLane && h.db.Engine == database.SQLite: // on PostgreSQL another process may be running
		causes = append(causes, "the hub is stopped, so lanes cannot send their sales")
	default:
		if len(unheard) > 0 {
			causes = append(causes, "the hub does not hear from "+describeLanes(unheard))
		}
		if len(behind) > 0 {
			causes = append(causes, "more sales may be on their way from "+describeLanes(behind))
		}
	}
	if len(causes) == 0 {
		return ""
	}
	return "Totals may be incomplete: " + strings.Join(causes, ", and ") + "."
}
