package server

// This file reports the hub's own troubles.

import (
	"context"
	"net/http"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/rest"
)

const (
	// databaseTimeout is the timeout for the queries behind a health check or the metrics.
	databaseTimeout = 3 * time.Second
	// testWriteInterval is how often the hub makes sure that its database has taken a write lately.
	testWriteInterval = time.Second
)

// OwnTroubles lists what keeps this hub process from storing sales or sending refunds. It blames no lane.
// It answers within 3 s, also while the database is down. [Hub.Status] has the same warnings, before all others.
func (h *Hub) OwnTroubles(ctx context.Context) []warning.Warning { return troublesOf(h.health(ctx)) }

func (h *Hub) health(ctx context.Context) venue.Health {
	ctx, cancel := context.WithTimeout(ctx, databaseTimeout)
	defer cancel()
	return h.Venue.Health(ctx)
}

func troublesOf(health venue.Health) warning.List {
	list := warning.List{}
	if err := health.Database; err != nil {
		list = append(list, warning.HubDatabaseFailed.With(database.Describe(err), database.Remedy(err)))
	}
	if err := health.Stall; err != nil {
		list = append(list, warning.HubStalled.With(database.Describe(err)))
	}
	list.AddIf(health.Link.CredentialsRefused, warning.HubCredentialsRefused)
	list.AddIf(health.Restored, warning.HubRestored, describeLanes(health.Awaited))
	list.AddIf(health.Link.State == link.Down, warning.HubLinkDown, health.Link.Cause)
	return list
}

// healthReply is the answer of a hub that needs no person.
type healthReply struct {
	Status   string         `json:"status"`
	Warnings []warning.Code `json:"warnings,omitempty"`
}

// healthz needs no token, so it names no lane. An internet outage is only listed, because the
// lanes then need the hub most, and a load balancer would take a hub that answers 503 away from them.
func (h *Hub) healthz(w http.ResponseWriter, r *http.Request) error {
	health := h.health(r.Context())
	switch {
	case health.Database != nil:
		return sale.Because(sale.ReasonHubDatabaseFailed)
	case health.Stall != nil:
		return sale.Saying(sale.ReasonStalled, "The hub has stopped making progress, and sends no refund. Run fancash-hub doctor.")
	case health.Link.CredentialsRefused:
		return sale.Saying(sale.ReasonHubCannotRefund, "Fanatics refuses the hub's credentials, so it sends no refund. Run fancash-hub doctor.")
	case health.Restored:
		return sale.Saying(sale.ReasonHubCannotRefund, "The hub was restored, and sends no refund of an older sale until it has heard from all lanes. Run fancash-hub status.")
	}
	reply := healthReply{Status: "ok"}
	for _, trouble := range troublesOf(health) {
		reply.Warnings = append(reply.Warnings, trouble.Code)
	}
	return rest.WriteJSON(w, http.StatusOK, reply)
}

// testWrites keeps the hub's health current while no lane writes, and logs each change of it.
func (h *Hub) testWrites(ctx context.Context) {
	wasFailing := false
	for wait.Sleep(ctx, testWriteInterval) {
		_ = h.db.TestWrite(ctx) // WriteFailure has the result
		failure := h.db.WriteFailure()
		if failure != nil && !wasFailing {
			h.opts.Logger.Error("cannot write the database", "error", failure)
		} else if failure == nil && wasFailing {
			h.opts.Logger.Info("the database takes writes again")
		}
		wasFailing = failure != nil
	}
}

// stallLimit is longer than the timeout of a write to a database that hangs.
const stallLimit = time.Minute

// needsRestart tells systemd's watchdog. A restart would not mend the database, and
// the hub could then not start, and so not relay tokens.
func (h *Hub) needsRestart() bool { return h.Venue.Stalled(stallLimit) && h.db.WriteFailure() == nil }
