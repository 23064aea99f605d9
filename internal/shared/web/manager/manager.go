// Package manager serves the manager's page and signs managers in. It knows no lane.
package manager

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/web/assets"
	"fancash-kiosk/internal/shared/web/rest"
)

const (
	managerAPI    = "/manager/api"
	sessionCookie = "fancash_manager"
)

// Options are what the page works with.
type Options struct {
	Program       program.Name
	PINHash       sale.Secret // of the shared PIN; may be empty
	StaffFile     string
	LockOutFile   string
	Shared        Shared // if not nil, it takes the place of LockOutFile and of sessions in memory
	SessionLength time.Duration
	CancelWindow  time.Duration
	DemoPIN       string // shown on the page; empty outside a demo
	Limits        *rest.Limits
	Logger        *slog.Logger
}

// Server holds the sessions and the lock-out.
type Server struct {
	Options
	memory memory
}

// New starts with nobody signed in.
func New(opts Options) *Server {
	if opts.Shared != nil {
		return &Server{opts, &sharedMemory{Shared: opts.Shared}}
	}
	return &Server{opts, &ownMemory{lockOut: lockOut{file: opts.LockOutFile, log: opts.Logger}}}
}

// Mount adds the page, and puts routes of the API behind the manager's session.
func (s *Server) Mount(mux *rest.Mux, screenOnly rest.Guard, routes ...rest.Route) {
	mux.Mount("", screenOnly, rest.Get("/manager", assets.Page("manager/index.html")))
	mux.Mount(managerAPI, screenOnly, rest.Get("/session", s.showSession), rest.Post("/session", s.signIn), rest.Delete("/session", s.signOut))
	mux.Mount(managerAPI, func(next rest.Handler) rest.Handler { return screenOnly(s.managerOnly(next)) }, routes...)
}

func (s *Server) managerOnly(next rest.Handler) rest.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		open, found, err := s.session(r.Context(), sessionToken(r))
		if err != nil {
			return err
		}
		if !found {
			return sale.Saying(sale.ReasonUnauthorized, "You are not signed in, or the session has ended. Sign in again.")
		}
		return next(w, rest.WithActor(r, func(string) string { return open.Name }))
	}
}

// session finds none for a PIN that has since been changed or removed.
func (s *Server) session(ctx context.Context, token string) (_ Session, found bool, err error) {
	open, found, err := s.memory.find(ctx, token)
	staff, staffErr := s.staff()
	if !found || staffErr != nil {
		return Session{}, false, err
	}
	// A sign-in with the shared PIN also ends when a manager of its name is added.
	return open, digest(s.claimed(staff, open.Name).hash) == open.PIN, nil
}

func sessionToken(r *http.Request) string {
	cookie, err := r.Cookie(sessionCookie)
	if err != nil {
		return ""
	}
	return cookie.Value
}

// newSessionCookie has no date: the daemon ends the session, whatever the browser's clock says.
func newSessionCookie(r *http.Request, token string) *http.Cookie {
	return &http.Cookie{Name: sessionCookie, Value: token, Path: managerAPI, HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteStrictMode}
}

type demoView struct {
	PIN string `json:"pin"`
}

// sessionView is what the manager's page needs before it shows anything.
type sessionView struct {
	Hub                 bool      `json:"hub,omitempty"`
	HasPIN              bool      `json:"has_pin"`
	Name                string    `json:"name,omitempty"` // empty while signed out
	SecondsLeft         int       `json:"seconds_left"`
	CancelWindowSeconds int       `json:"cancel_window_seconds"`
	Demo                *demoView `json:"demo"`
}

func (s *Server) writeSession(w http.ResponseWriter, r *http.Request, token string) error {
	staff, err := s.staff() // signing in explains an error
	view := sessionView{Hub: s.Shared != nil, HasPIN: s.PINHash != "" || len(staff) > 0 || err != nil, CancelWindowSeconds: int(s.CancelWindow.Seconds())}
	if s.DemoPIN != "" {
		view.Demo = &demoView{s.DemoPIN}
	}
	open, found, err := s.session(r.Context(), token)
	if err != nil {
		return err
	}
	if found {
		view.Name, view.SecondsLeft = open.Name, roundUp(time.Until(open.Ends), time.Second)
	}
	return rest.WriteJSON(w, http.StatusOK, view)
}

func (s *Server) showSession(w http.ResponseWriter, r *http.Request) error {
	return s.writeSession(w, r, sessionToken(r))
}

func (s *Server) signIn(w http.ResponseWriter, r *http.Request) error {
	given, err := rest.ReadJSON[Credentials](w, r)
	if err != nil {
		return err
	}
	who, err := s.prove(w, r, given)
	if err != nil {
		return err
	}
	if err := s.memory.end(r.Context(), sessionToken(r)); err != nil {
		return err
	}
	token, err := s.memory.start(r.Context(), who, s.SessionLength)
	if err != nil {
		return err
	}
	s.Logger.Info("a manager signed in", "name", who.name, "from", r.RemoteAddr)
	http.SetCookie(w, newSessionCookie(r, token))
	return s.writeSession(w, r, token)
}

func (s *Server) signOut(w http.ResponseWriter, r *http.Request) error {
	if err := s.memory.end(r.Context(), sessionToken(r)); err != nil {
		return err
	}
	cookie := newSessionCookie(r, "")
	cookie.MaxAge = -1
	http.SetCookie(w, cookie)
	return rest.NoContent(w)
}
