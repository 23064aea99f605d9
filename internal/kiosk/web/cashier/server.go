// Package cashier serves the lane's own screens, and the demo's panel.
package cashier

import (
	"net/http"
	"sync/atomic"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/web/assets"
	"fancash-kiosk/internal/shared/web/manager"
	"fancash-kiosk/internal/shared/web/rest"
)

// Server holds the handlers.
type Server struct {
	*health.Parts
	Limits *rest.Limits
	// Changes gives the channels that close when the kiosk or a device next changes.
	Changes    func() (kiosk, devices <-chan struct{})
	SignInLink func() string
	Demo       Demo   // nil outside the demo
	Refresh    func() // makes the event streams send the present state
	// Approve checks a manager's PIN, and returns the name for the history.
	Approve func(http.ResponseWriter, *http.Request, manager.Credentials) (by string, err error)

	dismissedAt atomic.Uint64 // the lane's sequence when the cashier last dismissed an outcome
}

// Mount adds the pages and their routes.
func (s *Server) Mount(mux *rest.Mux, screenOnly rest.Guard) {
	mux.Mount("", screenOnly, rest.Get("/{$}", assets.Page("cashier/index.html")),
		rest.Get("/customer", assets.Page("customer/index.html")), rest.Get("/customer/events", s.customerEvents))
	mux.Mount("/cashier", screenOnly, s.cashierRoutes()...)
}
