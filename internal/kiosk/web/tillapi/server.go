// Package tillapi has the routes of the API that only a lane has: sales, scans and its own state.
package tillapi

import (
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/web/openapi"
	"fancash-kiosk/internal/shared/web/rest"
)

// Server holds the handlers.
type Server struct {
	*health.Parts
	Limits *rest.Limits
	// Changes gives the channels that close when the kiosk or a device next changes.
	Changes func() (kiosk, devices <-chan struct{})
}

// SaleRoutes are for the till alone.
func (s *Server) SaleRoutes() []rest.Route {
	return []rest.Route{
		rest.Post("/sales", s.createSale),
		rest.Post("/scans", s.scan),
		rest.Delete("/scans/current", s.clearLane),
		rest.Get("/events", s.events),
	}
}

// ReadRoutes go wherever the office's do. They need no running kiosk.
func (s *Server) ReadRoutes() []rest.Route {
	return []rest.Route{
		rest.Get("/status", s.status),
	}
}

// AmendRoutes go wherever the office's do.
func (s *Server) AmendRoutes() []rest.Route {
	return []rest.Route{
		rest.Post("/sync", s.sync),
	}
}

// ControlRoutes are for the command line alone. They need no running kiosk.
func (s *Server) ControlRoutes() []rest.Route {
	return []rest.Route{
		rest.Get("/snapshot", s.snapshot),
		rest.Get("/verify", s.verify),
		rest.Get("/aim", s.aim),
		rest.Post("/adopt", s.adopt),
		rest.Post("/join", s.join),
		rest.Post("/leave", s.leave),
	}
}

// OpenRoutes need no token.
func (s *Server) OpenRoutes() []rest.Route {
	return []rest.Route{
		rest.Get("/healthz", s.healthz),
		rest.Get("/metrics", s.metrics()),
		rest.Get("/openapi.yaml", openapi.Serve(openapi.Lane)),
	}
}
