package web

import "net/http"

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

func (s *Server) demoRoutes() []route {
	return []route{
		{http.MethodPost, "/phone", s.presentPhone},
		{http.MethodPost, "/network", s.setNetwork},
	}
}

type phoneRequest struct {
	Kind string `json:"kind"`
}

func (s *Server) presentPhone(w http.ResponseWriter, r *http.Request) error {
	body, err := readJSON[phoneRequest](w, r)
	if err != nil {
		return err
	}
	if err := s.Demo.Present(body.Kind); err != nil {
		return err
	}
	return noContent(w)
}

type networkRequest struct {
	Up bool `json:"up"`
}

func (s *Server) setNetwork(w http.ResponseWriter, r *http.Request) error {
	body, err := readJSON[networkRequest](w, r)
	if err != nil {
		return err
	}
	s.Demo.SetNetwork(body.Up)
	s.DevicesChanged()
	return noContent(w)
}
