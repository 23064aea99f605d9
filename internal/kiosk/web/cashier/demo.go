package cashier

import (
	"net/http"

	"fancash-kiosk/internal/shared/web/rest"
)

// Demo is the pretend shop behind the demo's panel.
type Demo interface {
	// Present shows a phone of the named kind to the simulated camera.
	Present(kind string) error
	SetNetwork(up bool)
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

func (s *Server) demoRoutes() []rest.Route {
	return []rest.Route{
		rest.Post("/phone", s.presentPhone),
		rest.Post("/network", s.setNetwork),
	}
}

type phoneRequest struct {
	Kind string `json:"kind"`
}

func (s *Server) presentPhone(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[phoneRequest](w, r)
	if err != nil {
		return err
	}
	if err := s.Demo.Present(body.Kind); err != nil {
		return err
	}
	return rest.NoContent(w)
}

type networkRequest struct {
	Up bool `json:"up"`
}

func (s *Server) setNetwork(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[networkRequest](w, r)
	if err != nil {
		return err
	}
	s.Demo.SetNetwork(body.Up)
	s.Refresh()
	return rest.NoContent(w)
}
