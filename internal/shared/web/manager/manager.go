// Package manager serves the manager's page and signs managers in. A lane and a hub both use it.
package manager

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/web/assets"
	"fancash-kiosk/internal/shared/web/rest"
)

const (
	managerAPI    = "/manager/api"
	sessionCookie = "fancash_manager"
)

// Options configure the manager's page.
type Options struct {
	Program       program.Name
	PINHash       sale.Secret // of the shared PIN; may be empty
	StaffFile     string
	HubManagers   func() pin.Roster // nil at a hub
	Storage       Storage
	SessionLength time.Duration
	CancelWindow  func() time.Duration
	DemoPIN       string // shown on the page; empty outside a demo
	Limits        *rest.Limits
	Logger        *slog.Logger
}

// Server holds the sessions and the lock-out.
type Server struct {
	Options
	sessions sessions
	lockOut  lockOut
}

// New makes a server that keeps its state in opts.Storage.
func New(opts Options) *Server {
	return &Server{Options: opts, sessions: sessions{opts.Storage}, lockOut: lockOut{storage: opts.Storage}}
}

// Mount adds the page, and puts routes of the API behind the manager's session.
func (s *Server) Mount(mux *rest.Mux, screenOnly rest.Guard, routes ...rest.Route) {
	mux.Mount("", screenOnly, rest.Get("/manager", assets.Page("manager/index.html")))
	mux.Mount(managerAPI, screenOnly, rest.Get("/session", s.showSession), rest.Post("/session", s.signIn), rest.Delete("/session", s.signOut))
	mux.Mount(managerAPI, func(next rest.Handler) rest.Handler { return screenOnly(s.managerOnly(next)) }, routes...)
}

func (s *Server) managerOnly(next rest.Handler) rest.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		session, found, err := s.validSession(r.Context(), sessionToken(r))
		if err != nil {
			return err
		}
		if !found {
			return sale.Saying(sale.ReasonUnauthorized, "You are not signed in, or the session has ended. Sign in again.")
		}
		r = r.WithContext(context.WithValue(r.Context(), notFromHubKey{}, !session.fromHub))
		return next(w, rest.WithActor(r, func(string) string { return session.Name }))
	}
}

type notFromHubKey struct{}

// IsOwnManager reports whether a request comes from a manager who has signed in with a PIN that is
// this machine's own. At a joined lane, such a manager may change only that lane's sales.
func IsOwnManager(ctx context.Context) bool {
	own, _ := ctx.Value(notFromHubKey{}).(bool)
	return own
}

// liveSession is a session whose PIN still fits its name.
type liveSession struct {
	Session
	fromHub bool
}

// validSession returns the token's session, unless it has expired or its PIN has since been changed or removed.
func (s *Server) validSession(ctx context.Context, token string) (_ liveSession, found bool, err error) {
	session, found, err := s.sessions.find(ctx, token)
	known, staffErr := s.loadManagers()
	if !found || staffErr != nil {
		return liveSession{}, false, err
	}
	// A sign-in with the shared PIN also ends when a named manager with the same name is added.
	for _, who := range known.identitiesOf(session.Name) {
		if digest(who.hash) == session.PINID {
			return liveSession{session, who.fromHub}, true, nil
		}
	}
	return liveSession{}, false, nil
}

func sessionToken(r *http.Request) string {
	cookie, err := r.Cookie(sessionCookie)
	if err != nil {
		return ""
	}
	return cookie.Value
}

// newSessionCookie sets no expiry date: the daemon ends the session, whatever the browser's clock says.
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
	known, err := s.loadManagers()
	view := sessionView{
		Hub: s.Program == program.Hub,
		// If the staff file cannot be read, the page shows the sign-in form, and a sign-in reports the error.
		HasPIN:              known.exist() || err != nil,
		CancelWindowSeconds: int(s.CancelWindow().Seconds()),
	}
	if s.DemoPIN != "" {
		view.Demo = &demoView{s.DemoPIN}
	}
	session, found, err := s.validSession(r.Context(), token)
	if err != nil {
		return err
	}
	if found {
		view.Name, view.SecondsLeft = session.Name, roundUp(time.Until(session.Ends), time.Second)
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
	who, err := s.authenticate(w, r, given)
	if err != nil {
		return err
	}
	if err := s.sessions.end(r.Context(), sessionToken(r)); err != nil {
		return err
	}
	token, err := s.sessions.start(r.Context(), who, s.SessionLength)
	if err != nil {
		return err
	}
	s.Logger.Info("a manager signed in", "name", who.name, "from", r.RemoteAddr)
	http.SetCookie(w, newSessionCookie(r, token))
	return s.writeSession(w, r, token)
}

func (s *Server) signOut(w http.ResponseWriter, r *http.Request) error {
	if err := s.sessions.end(r.Context(), sessionToken(r)); err != nil {
		return err
	}
	cookie := newSessionCookie(r, "")
	cookie.MaxAge = -1
	http.SetCookie(w, cookie)
	return rest.NoContent(w)
}
