package server

import (
	"crypto/x509"
	"net/http"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/web/assets"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/shared/web/manager"
	"fancash-kiosk/internal/shared/web/openapi"
	"fancash-kiosk/internal/shared/web/rest"
)

// Demo is the control panel of the simulated venue.
type Demo interface {
	PIN() string
	// Routes go behind the manager's session.
	Routes() []rest.Route
}

func (h *Hub) makeHandlers() {
	cfg := h.opts.Config
	h.limits = rest.NewLimits(h.opts.Logger)
	h.booksAPI = &booksapi.Server{
		Program: program.Hub, Books: h.Books, Feed: h.Venue, Amender: h.Venue, Site: cfg.Site.ID, Now: h.now, Limits: h.limits, CancelWindow: cfg.Sale.CancelWindow,
		Shop: func() books.Shop {
			return books.Shop{ID: cfg.Site.ID, Name: cfg.Site.Name, Zone: cfg.Site.TimeZone, Languages: cfg.Site.Languages}
		},
		Inspect:  service.InspectUnverified,
		Calendar: books.Calendar{Zone: cfg.Site.TimeZone, DayStart: cfg.Site.DayStartsAt}, WhyIncomplete: h.whyIncomplete,
	}
	page := manager.Options{
		Program: program.Hub, PINHash: h.opts.Secrets.PINHash, StaffFile: cfg.Manager.StaffFile, Storage: signInStorage{h.db},
		SessionLength: cfg.Manager.Session, CancelWindow: func() time.Duration { return cfg.Sale.CancelWindow }, Limits: h.limits, Logger: h.opts.Logger,
	}
	if h.opts.Demo != nil {
		page.DemoPIN = h.opts.Demo.PIN()
	}
	h.manager = manager.New(page)
}

func (h *Hub) now() time.Time { return h.Venue.Now().In(h.opts.Config.Site.TimeZone) }

func (h *Hub) readRoutes() []rest.Route {
	return append(h.booksAPI.ReadRoutes(),
		rest.Get("/status", h.showStatus),
		rest.Get("/report/lanes", h.reportLanes),
		rest.Get("/lanes", h.listLanes),
		rest.Get("/lanes/retire", h.previewRetirement),
	)
}

func (h *Hub) amendRoutes() []rest.Route {
	return append(h.booksAPI.AmendRoutes(),
		rest.Post("/lanes/assign", h.assign),
		rest.Post("/lanes/revoke", h.revoke),
		rest.Post("/lanes/retire", h.retire),
		rest.Post("/resume", h.resume),
		rest.Post("/sync", h.sync),
	)
}

// Handler serves the network: the lanes, the API and the manager's page.
func (h *Hub) Handler() http.Handler {
	mux := rest.NewMux(program.Hub, h.opts.Logger, venue.Explain)
	routes := slices.Concat(h.readRoutes(), h.amendRoutes())
	mux.Mount("/v1", rest.TokenOnly(h.opts.Secrets.TillToken), append(routes, h.invitationRoutes()...)...)
	mux.AllowAnyHost("/healthz", "/metrics")
	mux.Mount("", rest.Unguarded,
		rest.Get("/healthz", h.healthz),
		rest.Get("/metrics", h.metrics()),
		rest.Get("/openapi.yaml", serveOpenAPI),
		rest.Get("/lane.yaml", openapi.Serve(openapi.Lane)),
	)

	screenOnly := mux.ScreenOnly(h.opts.Config.API.ScreenNetworks)
	mux.Mount("", screenOnly, assets.Files(), rest.Get("/{$}", redirectToManager))
	if h.opts.Demo != nil {
		routes = append(routes, h.opts.Demo.Routes()...)
	}
	h.manager.Mount(mux, screenOnly, routes...)

	var certificate *x509.Certificate
	if served := h.opts.Secrets.Certificate; served != nil {
		certificate = served.Leaf
		mux.Mount("", screenOnly, service.Authority(served))
	}
	people := h.manager.MarkUnprovenNames(rest.LogRequests(h.opts.Logger, mux.GuardBrowser(certificate)))
	lanes := rest.LogRequests(h.opts.Logger, h.Venue.Handler())
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(r.URL.Path, protocol.Prefix) {
			lanes.ServeHTTP(w, r)
		} else {
			people.ServeHTTP(w, r)
		}
	})
}

// controlHandler serves the command line. Without a running daemon it only reads.
func (h *Hub) controlHandler() http.Handler {
	mux := rest.NewMux(program.Hub, h.opts.Logger, venue.Explain)
	mux.Mount("/v1", rest.Unguarded, h.readRoutes()...)
	if h.running {
		mux.Mount("/v1", rest.Unguarded, append(h.amendRoutes(), h.invitationRoutes()...)...)
	}
	return h.manager.MarkUnprovenNames(rest.LogRequests(h.opts.Logger, mux))
}

func redirectToManager(w http.ResponseWriter, r *http.Request) error {
	http.Redirect(w, r, "/manager", http.StatusFound)
	return nil
}
