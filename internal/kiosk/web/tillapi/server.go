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

// SaleRoutes are served only to the till.
func (s *Server) SaleRoutes() []rest.Route {
	return []rest.Route{
		rest.Post("/sales", s.createSale),
		rest.Post("/sales/cancel", s.cancelByKey),
		rest.Post("/scans", s.scan),
		rest.Get("/scans/current", s.currentCustomer),
		rest.Delete("/scans/current", s.clearLane),
		rest.Get("/events", s.events),
	}
}

// ReadRoutes are mounted together with the read routes of booksapi. They need no running kiosk.
func (s *Server) ReadRoutes() []rest.Route {
	return []rest.Route{
		rest.Get("/status", s.status),
	}
}

// AmendRoutes are mounted together with the routes of booksapi that change a sale.
func (s *Server) AmendRoutes() []rest.Route {
	return []rest.Route{
		rest.Post("/sync", s.sync),
	}
}

// ControlRoutes are served only to the command line. They need no running kiosk.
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
