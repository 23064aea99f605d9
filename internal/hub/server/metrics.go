package server

import (
	"context"
	"slices"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/rest"
)

func (h *Hub) metrics() rest.Handler { return service.Metrics(h.collect) }

// collect derives the metrics from the status. The route needs no token, so no
// label may contain anything that a lane supplied; each lane has metrics of its own.
func (h *Hub) collect(m service.Meter) {
	ctx := context.Background()
	health := h.health(ctx)
	troubles := troublesOf(health)
	m.Flag("hub_database_up", "1 while the database answers and takes writes. The figures of lanes and sales are absent while it does not answer.", health.Database == nil)
	m.Flag("hub_sends_refunds", "1 while nothing keeps the hub from sending refunds.", len(troubles) == 0)
	m.Flag("hub_link_up", "1 while Fanatics answers the hub.", health.Link.State == link.Up)
	s, hasStatus := Status{}, false
	if health.IsReadable {
		if recent, err := h.recentStatus(ctx); err == nil {
			s, hasStatus = recent, true
		}
	}
	m.Warnings("hub_warning", warning.Hub, slices.Concat(troubles, s.Warnings))
	m.Flag("hub_totals_incomplete", "1 while the hub's totals may lack sales.", !hasStatus || s.Venue.Incomplete != "")
	if !hasStatus {
		return
	}
	lanes, e := s.Venue.Lanes, s.Venue.Exposure
	m.Gauge("hub_lanes", "Lanes that are members.", float64(lanes.Active))
	m.Gauge("hub_lanes_closed", "Those that were shut down with nothing unsettled.", float64(lanes.Closed))
	m.Gauge("hub_lanes_silent", "Those that the hub does not hear from, apart from the closed ones.", float64(lanes.Silent))
	m.Gauge("hub_lanes_offline", "Those that it hears from, and that cannot reach Fanatics.", float64(lanes.Offline))
	m.Gauge("hub_lanes_in_trouble", "Those that are silent, cannot sell, or sell with a handicap.", float64(lanes.Trouble))
	m.Gauge("hub_exposure_cents", "What counts against offline.max_venue.", float64(e.Total/sale.Cent))
	m.Gauge("hub_exposure_cap_cents", "offline.max_venue.", float64(e.Cap/sale.Cent))
	m.Gauge("hub_queue_sales", "Sales accepted offline and not yet collected.", float64(s.Queue.Queued))
	m.Gauge("hub_unsettled_sales", "Sales with calls still to make.", float64(s.Queue.Unsettled))
	m.Gauge("hub_attention_sales", "Sales that need a manager's attention.", float64(s.NeedsAttention))
}
