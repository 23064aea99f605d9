package server

import (
	"context"
	"maps"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/protocol"
)

// publishInterval is how often the hub reads its staff file, and passes any change on to the lanes.
const publishInterval = time.Second

// keepPublishing gives the venue what its lanes follow, until ctx ends. The config and the secret change only with a restart.
func (h *Hub) keepPublishing(ctx context.Context) {
	for wait.Sleep(ctx, publishInterval) {
		h.publish()
	}
}

func (h *Hub) publish() {
	cfg := h.opts.Config
	forLanes := protocol.Settings{Values: maps.Clone(cfg.ForLanes), ClientSecret: string(h.opts.Secrets.ClientSecret), Addresses: cfg.Addresses}
	// Without site.time_zone the hub goes by its machine's zone, and a lane's machine may have another.
	zone := books.ZoneName(cfg.Site.TimeZone)
	if _, err := time.LoadLocation(zone); err == nil && forLanes.Values != nil {
		forLanes.Values["site.time_zone"] = zone
	}
	if roster, err := pin.LoadRoster(cfg.Manager.StaffFile, h.opts.Secrets.PINHash); err == nil { // a sign-in reports the error
		forLanes.Managers = &roster
	}
	h.Venue.Publish(forLanes)
}
