// Package rest holds what all HTTP routes of a lane and a hub share: problem
// documents, JSON bodies, guards, limits, event streams and the request log.
package rest

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/program"
)

// Handler answers a request, or returns the error to answer it with.
type Handler func(w http.ResponseWriter, r *http.Request) error

// Guard lets a request through to a handler, or refuses it.
type Guard func(Handler) Handler

// Unguarded is the guard that refuses nobody.
func Unguarded(h Handler) Handler { return h }

// Route is a handler with its method and path.
type Route struct {
	method, path string
	handle       Handler
}

// Get makes a GET route.
func Get(path string, h Handler) Route { return Route{"GET", path, h} }

// Post makes a POST route.
func Post(path string, h Handler) Route { return Route{"POST", path, h} }

// Delete makes a DELETE route.
func Delete(path string, h Handler) Route { return Route{"DELETE", path, h} }

// Mux serves routes, and answers every failure with a problem document.
type Mux struct {
	program program.Name
	routes  *http.ServeMux
	log     *slog.Logger
	explain func(error) error

	// See AllowOrigins.
	sharedPrefixes []string
	originAllowed  func(origin string) bool

	anyHostPaths []string // see AllowAnyHost
}

// NewMux makes a mux. explain, if not nil, may turn an error of the storage
// into a [sale.Reason]; it returns any other error unchanged.
func NewMux(name program.Name, log *slog.Logger, explain func(error) error) *Mux {
	if explain == nil {
		explain = func(err error) error { return err }
	}
	return &Mux{program: name, routes: http.NewServeMux(), log: log, explain: explain}
}

// Mount puts routes behind a guard.
func (m *Mux) Mount(prefix string, guard Guard, routes ...Route) {
	for _, route := range routes {
		handle := guard(route.handle)
		m.routes.HandleFunc(route.method+" "+prefix+route.path, func(w http.ResponseWriter, r *http.Request) {
			if err := handle(w, r); err != nil {
				if clientDisconnected(r, err) {
					panic(http.ErrAbortHandler) // net/http drops the connection, and logs nothing
				}
				m.writeProblem(w, m.explain(err))
			}
		})
	}
}

// clientDisconnected reports whether err only means that the client went away. That is not a failure to log.
func clientDisconnected(r *http.Request, err error) bool {
	return r.Context().Err() != nil && errors.Is(err, context.Canceled)
}

func (m *Mux) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if _, pattern := m.routes.Handler(r); pattern != "" {
		m.routes.ServeHTTP(w, r)
		return
	}
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodDelete} {
		other := r.Clone(r.Context())
		other.Method = method
		if _, pattern := m.routes.Handler(other); pattern != "" {
			allowed = append(allowed, method)
		}
	}
	if len(allowed) == 0 {
		m.writeProblem(w, sale.Because(sale.ReasonNoSuchRoute))
		return
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	m.writeProblem(w, sale.Saying(sale.ReasonWrongMethod, "This route takes %s.", strings.Join(allowed, " or ")))
}
