package stadium

import (
	"net/http"
	"slices"

	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/internal/standin/sandbox"
)

// Switches are what the demo's panel takes.
type Switches struct {
	InternetUp bool     `json:"internet_up"`
	HubUp      bool     `json:"hub_up"`
	Dead       []string `json:"dead"` // lanes
}

// Panel is what the demo's panel shows.
type Panel struct {
	Switches
	Running []string `json:"running"` // lanes
	Alerts  []Alert  `json:"alerts"`  // the latest, oldest first
}

const shownAlerts = 2

// PIN is for the page to show.
func (s *Stadium) PIN() string { return PIN }

// Routes serve the panel.
func (s *Stadium) Routes() []rest.Route {
	return []rest.Route{rest.Get("/demo", s.showPanel), rest.Post("/demo", s.setPanel)}
}

func (s *Stadium) showPanel(w http.ResponseWriter, _ *http.Request) error {
	panel := Panel{Switches{s.Fanatics.Outage() == sandbox.NoFault, !s.hubCut.Load(), []string{}}, []string{}, []Alert{}}
	if s.Alerts != nil {
		all := s.Alerts.Alerts()
		panel.Alerts = append(panel.Alerts, all[max(0, len(all)-shownAlerts):]...)
	}
	for _, l := range s.Lanes {
		if l.Kiosk() != nil {
			panel.Running = append(panel.Running, l.Name)
		} else if !l.closed.Load() {
			panel.Dead = append(panel.Dead, l.Name)
		}
	}
	return rest.WriteJSON(w, http.StatusOK, panel)
}

func (s *Stadium) setPanel(w http.ResponseWriter, r *http.Request) error {
	panel, err := rest.ReadJSON[Switches](w, r)
	if err != nil {
		return err
	}
	s.SetInternet(panel.InternetUp)
	s.SetHub(panel.HubUp)
	for _, l := range s.Lanes {
		if l.closed.Load() {
			continue
		}
		if slices.Contains(panel.Dead, l.Name) {
			l.Kill()
		} else if err := l.Start(r.Context(), ""); err != nil {
			return err
		}
	}
	return s.showPanel(w, r)
}
