// Package web is the HTTP API and the embedded screens.
//
// The same handlers stand behind several doors, each with its own check: the
// till's token, the manager's session, the cashier's screen, and the control
// socket, which the file system guards.
package web

import (
	"context"
	"crypto/x509"
	"log/slog"
	"net/http"

	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/redeem"
)

// Limits on what is open at once, far above what one lane needs.
const (
	maxWaits   = 256
	maxStreams = 32
)

// Options are what the handlers work with.
type Options struct {
	*health.Parts
	TillToken   redeem.Secret
	PINHash     redeem.Secret     // empty keeps the manager's page shut
	Certificate *x509.Certificate // nil without TLS
	SignInLink  string
	Demo        Demo // nil outside the demo
	Logger      *slog.Logger
}

// Demo is the pretend shop behind the demo's panel.
type Demo interface {
	// Present holds a phone of the named kind to the simulated camera.
	Present(kind string) error
	SetNetwork(up bool)
	NetworkUp() bool
	// PIN is the demo's manager's PIN, which is no secret.
	PIN() string
}

// Server holds the handlers.
type Server struct {
	Options
	waits, streams slots
	devicesChanged notifier
	sessions       sessions
	lockOut        lockOut
	closing        context.Context
	close          context.CancelFunc
}

// New makes the handlers.
func New(opts Options) *Server {
	s := &Server{Options: opts, waits: make(slots, maxWaits), streams: make(slots, maxStreams)}
	s.closing, s.close = context.WithCancel(context.Background())
	return s
}

// DevicesChanged pushes the state of the camera and the scanner to open streams.
func (s *Server) DevicesChanged() { s.devicesChanged.notify() }

// Close ends open streams and waits, so that the HTTP server can shut down.
func (s *Server) Close() { s.close() }

// handler answers a request, or returns the error to answer it with.
type handler func(w http.ResponseWriter, r *http.Request) error

// door lets a request through to a handler, or refuses it.
type door func(handler) handler

func unguarded(h handler) handler { return h }

type route struct {
	method, path string
	handle       handler
}

// readRoutes need no running kiosk.
func (s *Server) readRoutes() []route {
	return []route{
		{http.MethodGet, "/status", s.status},
		{http.MethodGet, "/sales", s.listSales},
		{http.MethodGet, "/sales/{id}", s.getSale},
		{http.MethodGet, "/report", s.report},
		{http.MethodGet, "/export.csv", s.export},
	}
}

// amendRoutes change sales that exist.
func (s *Server) amendRoutes() []route {
	return []route{
		{http.MethodPost, "/sales/{id}/cancel", s.cancel},
		{http.MethodPost, "/sales/{id}/refunds", s.refund},
		{http.MethodPost, "/sales/{id}/resolve", s.resolve},
		{http.MethodPost, "/sync", s.sync},
	}
}

func (s *Server) tillRoutes() []route {
	return append(append(s.readRoutes(), s.amendRoutes()...),
		route{http.MethodPost, "/sales", s.createSale},
		route{http.MethodPost, "/scans", s.scan},
		route{http.MethodGet, "/events", s.events})
}

func (s *Server) mount(mux *http.ServeMux, prefix string, guard door, routes ...route) {
	for _, route := range routes {
		handle := guard(route.handle)
		mux.HandleFunc(route.method+" "+prefix+route.path, func(w http.ResponseWriter, r *http.Request) {
			if err := handle(w, r); err != nil {
				s.writeProblem(w, err)
			}
		})
	}
}

// Handler serves the network: the till's API and the screens.
func (s *Server) Handler() http.Handler {
	mux := http.NewServeMux()
	s.mount(mux, "/v1", s.tillOnly, s.tillRoutes()...)
	s.mount(mux, "", unguarded,
		route{http.MethodGet, "/healthz", s.healthz},
		route{http.MethodGet, "/metrics", s.metrics()},
		route{http.MethodGet, "/openapi.yaml", serveOpenAPI})
	s.mountScreens(mux)
	return s.guardBrowser(s.withProblems(mux))
}

// ControlHandler serves the command line. Without a running kiosk it only reads.
func (s *Server) ControlHandler() http.Handler {
	mux := http.NewServeMux()
	s.mount(mux, "/v1", unguarded, append(s.readRoutes(),
		route{http.MethodGet, "/snapshot", s.snapshot},
		route{http.MethodGet, "/verify", s.verify})...)
	if s.Kiosk != nil {
		s.mount(mux, "/v1", unguarded, s.amendRoutes()...)
	}
	return s.withProblems(mux)
}
