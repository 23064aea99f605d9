package server

// This file gives the alerts the troubles that the status and the list of lanes show.

import (
	"context"
	"slices"

	"fancash-kiosk/internal/hub/alerts"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
)

// AlertSite describes a hub's venue for its alerts.
func AlertSite(cfg *settings.Hub) alerts.Site {
	return alerts.Site{ID: cfg.Site.ID, Name: cfg.Site.Name, Zone: cfg.Site.TimeZone, CompareNames: books.CompareNames, DescribeLanes: describeLanes}
}

// newAlerter returns nil if the config names no webhook.
func (h *Hub) newAlerter() *alerts.Alerter {
	cfg := h.opts.Config
	if cfg.WebhookURL == "" {
		return nil
	}
	return alerts.New(alerts.Options{
		Webhook: &alerts.Webhook{URL: cfg.WebhookURL}, Site: AlertSite(cfg), DB: h.db, Dir: cfg.StateDir, Now: h.Venue.Now, Logger: h.opts.Logger,
		Look:        h.lookForTroubles,
		OwnTroubles: func(ctx context.Context) []alerts.Trouble { return troublesOfHub(h.OwnTroubles(ctx)) },
	})
}

func (h *Hub) runAlerts(ctx context.Context) {
	if h.alerter != nil {
		h.alerter.Run(ctx)
	}
}

func (h *Hub) alertWarnings() (list warning.List) {
	if h.alerter != nil {
		cause, waiting := h.alerter.Failure()
		list.AddIf(cause != "", warning.AlertsFailing, cause, waiting)
	}
	return list
}

func (h *Hub) lookForTroubles(ctx context.Context) (alerts.View, error) {
	status, lanes, err := h.statusWithLanes(ctx)
	if err != nil {
		return alerts.View{}, err
	}
	view := alerts.View{Troubles: troublesOfHub(status.Warnings), Unheard: map[string]bool{}}
	for _, l := range lanes {
		isUnheard := l.State == venue.Active && !l.Closed && status.Time.Sub(l.LastContact) > venue.SilentAfter
		view.Unheard[l.ID] = isUnheard || l.Silent
		for _, w := range l.Warnings {
			// An unheard lane's own warnings are out of date. A restored hub's own warning names the lanes that it has not heard.
			isCurrent := !view.Unheard[l.ID] || (w.Code == warning.LaneSilent.Code && !status.Venue.Restored)
			if isCurrent && w.Severity != warning.Notice {
				view.Troubles = append(view.Troubles, troubleOfLane(&l, w))
			}
		}
	}
	return view, nil
}

// notAlerted are the hub's warnings that only sum up its lanes' warnings, and the one about the alerts themselves.
var notAlerted = []warning.Code{
	warning.LanesSilent.Code, warning.LanesNotSelling.Code, warning.LanesOffline.Code, warning.LanesDegraded.Code, warning.AlertsFailing.Code,
}

func troublesOfHub(warnings []warning.Warning) (troubles []alerts.Trouble) {
	for _, w := range warnings {
		if w.Severity != warning.Notice && !slices.Contains(notAlerted, w.Code) {
			troubles = append(troubles, alerts.Trouble{Warning: w, Title: warning.SpecOf(warning.Hub, w.Code).Title})
		}
	}
	return troubles
}

// troubleOfLane gives one code to all the warnings that this hub does not know, so that a lane cannot make up causes without limit.
func troubleOfLane(l *Lane, w warning.Warning) alerts.Trouble {
	title := titleAtLane(w.Code)
	if warning.SpecOf(warning.Lane|warning.HubAboutLane, w.Code).Title == "" {
		w.Code = warning.LanesDegraded.Code
	}
	return alerts.Trouble{Warning: w, Title: title, LaneID: l.ID, Lane: l.Lane}
}
