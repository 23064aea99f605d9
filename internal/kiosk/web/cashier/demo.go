package cashier

import (
	"net/http"
	"slices"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/web/rest"
)

// Demo is the pretend shop behind the demo's panel and the till developer's test mode.
type Demo interface {
	// Routes go under /demo.
	Routes(lane *health.Parts) []rest.Route
	// Faults wraps the till's routes, inside the guard that checks the token.
	Faults(lane *health.Parts) rest.Guard
	NetworkUp() bool
	// PIN is the demo's manager's PIN, which is no secret.
	PIN() string
}

// demoView is what the demo's panel shows.
type demoView struct {
	NetworkUp bool   `json:"network_up"`
	PIN       string `json:"pin"`
}

func (s *Server) demoView() *demoView {
	if s.Demo == nil {
		return nil
	}
	return &demoView{s.Demo.NetworkUp(), s.Demo.PIN()}
}

// panelRoutes are the demo's routes that the panel calls. A screen has no token.
var panelRoutes = []string{"POST /demo/phone", "POST /demo/network"}

// MountDemo adds the demo's routes. A till may call them all, and the cashier's screen those of its panel.
func (s *Server) MountDemo(mux *rest.Mux, tillOnly, screenOnly rest.Guard) {
	tillOrPanel := func(next rest.Handler) rest.Handler {
		return func(w http.ResponseWriter, r *http.Request) error {
			defer s.Refresh() // the panel shows the state of the network
			isPanel := rest.BearerToken(r) == "" && rest.OtherOrigin(r) == "" && slices.Contains(panelRoutes, r.Pattern)
			if isPanel {
				return screenOnly(next)(w, r)
			}
			return tillOnly(next)(w, r)
		}
	}
	mux.Mount("/demo", tillOrPanel, s.Demo.Routes(s.Parts)...)
}
