// Package web joins the API and the screens of one lane.
//
// The same handlers are mounted several times, each time behind a different check:
// a till's token, the manager's session, the address of the cashier's screen,
// or the file permissions of the control socket.
package web

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"log/slog"
	"net/http"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/kiosk/web/cashier"
	"fancash-kiosk/internal/kiosk/web/tillapi"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/web/assets"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/shared/web/manager"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// Options are what the handlers work with.
type Options struct {
	*health.Parts
	TillToken  redeem.Secret
	PINHash    redeem.Secret // of the shared PIN; may be empty
	SignInLink func() string
	Demo       cashier.Demo // nil outside the demo
	Logger     *slog.Logger
}

// Server joins the handlers of one lane.
type Server struct {
	opts           Options
	limits         *rest.Limits
	devicesChanged wait.Broadcast
	till           *tillapi.Server
	cashier        *cashier.Server
	manager        *manager.Server
}

// New makes the handlers.
func New(opts Options) *Server {
	s := &Server{opts: opts, limits: rest.NewLimits(opts.Logger)}
	changes := func() (kiosk, devices <-chan struct{}) { return opts.Kiosk.Changed(), s.devicesChanged.Next() }
	s.till = &tillapi.Server{Parts: opts.Parts, Limits: s.limits, Changes: changes}
	s.manager = newManager(opts, s.limits)
	s.cashier = &cashier.Server{
		Parts: opts.Parts, Limits: s.limits, Changes: changes, SignInLink: opts.SignInLink, Demo: opts.Demo, Refresh: s.DevicesChanged,
		Approve: s.manager.Approve,
	}
	return s
}

func newManager(opts Options, limits *rest.Limits) *manager.Server {
	cfg, demoPIN := opts.Config(), ""
	if opts.Demo != nil {
		demoPIN = opts.Demo.PIN()
	}
	return manager.New(manager.Options{
		Program: program.Kiosk, PINHash: opts.PINHash, StaffFile: cfg.Manager.StaffFile, HubManagers: opts.HubManagers,
		CancelWindow:  func() time.Duration { return opts.Config().Sale.CancelWindow },
		Storage:       manager.LaneStorage(filepath.Join(cfg.StateDir, "lock-out.json"), opts.Logger),
		SessionLength: cfg.Manager.Session, DemoPIN: demoPIN, Limits: limits, Logger: opts.Logger,
	})
}

// books returns the books' API with the settings that are in force.
func (s *Server) books() *booksapi.Server { return newBooksAPI(s.opts.Parts, s.limits) }

// withCurrentConfig returns a handler that is built again whenever the lane's config has changed.
// Requests that are under way, such as the screens' streams, keep the handler that they began with.
func (s *Server) withCurrentConfig(build func() http.Handler) http.Handler {
	var mu sync.Mutex
	builtFor, handler := s.opts.Config(), build()
	current := func() http.Handler {
		mu.Lock()
		defer mu.Unlock()
		if cfg := s.opts.Config(); cfg != builtFor {
			builtFor, handler = cfg, build()
		}
		return handler
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { current().ServeHTTP(w, r) })
}

// DevicesChanged pushes the state of the camera and the scanner to open streams.
func (s *Server) DevicesChanged() { s.devicesChanged.Notify() }

// Close ends open streams and waiting requests, so that the HTTP server can shut down.
func (s *Server) Close() { s.limits.Close() }

func (s *Server) readRoutes() []rest.Route {
	return append(s.books().ReadRoutes(), s.till.ReadRoutes()...)
}

func (s *Server) amendRoutes() []rest.Route {
	return slices.Concat(s.books().AmendRoutes(), s.books().PrintRoutes(s.opts.Print), s.till.AmendRoutes())
}

// Handler serves the address in listen: the till's API and the screens.
func (s *Server) Handler() http.Handler {
	return s.withCurrentConfig(func() http.Handler { return s.networkHandler(s.opts.ListenCertificate) })
}

// RemoteHandler serves the address in remote_listen. It also serves the authority,
// to any machine, because a till needs that before it can safely send its token.
func (s *Server) RemoteHandler() http.Handler {
	return s.withCurrentConfig(func() http.Handler {
		return s.networkHandler(s.opts.RemoteCertificate, service.Authority(s.opts.RemoteCertificate))
	})
}

// networkHandler serves the API, the screens and any further open routes. The certificate is nil without TLS.
func (s *Server) networkHandler(certificate *tls.Certificate, open ...rest.Route) http.Handler {
	var leaf *x509.Certificate
	if certificate != nil {
		leaf = certificate.Leaf
	}
	mux := rest.NewMux(program.Kiosk, s.opts.Logger, s.explainDamage)
	s.mountTillAPI(mux)
	mux.Mount("", rest.Unguarded, append(s.till.OpenRoutes(), open...)...)
	s.mountScreens(mux)
	return s.manager.MarkUnprovenNames(rest.LogRequests(s.opts.Logger, mux.GuardBrowser(leaf)))
}

func (s *Server) mountTillAPI(mux *rest.Mux) {
	tillOnly := s.till.Guard(s.opts.TillToken)
	routes := slices.Concat(s.readRoutes(), s.amendRoutes(), s.till.SaleRoutes())
	if s.opts.Demo == nil {
		mux.Mount("/v1", tillOnly, routes...)
		mux.AllowOrigins(s.till.KnowsOrigin, "/v1/")
		return
	}
	faults := s.opts.Demo.Faults(s.opts.Parts)
	mux.Mount("/v1", func(next rest.Handler) rest.Handler { return tillOnly(faults(next)) }, routes...)
	s.cashier.MountDemo(mux, tillOnly, mux.ScreenOnly(s.opts.Config().API.ScreenNetworks))
	mux.AllowOrigins(s.till.KnowsOrigin, "/v1/", "/demo/")
}

func (s *Server) mountScreens(mux *rest.Mux) {
	screenOnly := mux.ScreenOnly(s.opts.Config().API.ScreenNetworks)
	mux.Mount("", screenOnly, assets.Files())
	s.cashier.Mount(mux, screenOnly)
	s.manager.Mount(mux, screenOnly, append(slices.Concat(s.readRoutes(), s.amendRoutes()), rest.Get("/receipts", s.receipts))...)
}

// ControlHandler serves the command line. Without a running kiosk it only reads.
func (s *Server) ControlHandler() http.Handler { return s.withCurrentConfig(s.controlHandler) }

func (s *Server) controlHandler() http.Handler {
	mux := rest.NewMux(program.Kiosk, s.opts.Logger, s.explainDamage)
	mux.Mount("/v1", rest.Unguarded, slices.Concat(s.readRoutes(), s.till.ControlRoutes())...)
	if s.opts.Kiosk != nil {
		mux.Mount("/v1", rest.Unguarded, s.amendRoutes()...)
	}
	return s.manager.MarkUnprovenNames(rest.LogRequests(s.opts.Logger, mux))
}

func (s *Server) explainDamage(err error) error {
	if !errors.Is(err, journal.ErrDamaged) {
		return err
	}
	s.opts.Logger.Error("the journal is damaged", "error", err)
	return sale.Saying(sale.ReasonJournalDamaged, "Cannot answer, since %v. Run fancash-kiosk doctor.", err)
}
