// Package manager serves the manager's page and signs managers in. It knows no lane.
package manager

import (
	"fmt"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"fancash-kiosk/internal/app/pin"
	"fancash-kiosk/internal/app/web/assets"
	"fancash-kiosk/internal/app/web/rest"
	"fancash-kiosk/redeem"
)

const (
	managerAPI    = "/manager/api"
	sessionCookie = "fancash_manager"
)

const (
	codeNoPIN     redeem.ReasonCode = "no_manager_pin"
	codeWrongPIN  redeem.ReasonCode = "wrong_pin"
	codeLockedOut redeem.ReasonCode = "locked_out"
)

// Server holds the sessions and the lock-out.
type Server struct {
	PINHash       redeem.Secret // empty keeps the page shut
	SessionLength time.Duration
	CancelWindow  time.Duration
	DemoPIN       string // shown on the page; empty outside a demo
	Limits        *rest.Limits
	Logger        *slog.Logger

	sessions sessions
	lockOut  lockOut
}

// Mount adds the page, and puts routes of the API behind the manager's session.
func (s *Server) Mount(mux *rest.Mux, screenOnly rest.Door, routes ...rest.Route) {
	mux.Mount("", screenOnly, rest.Get("/manager", assets.Page("manager/index.html")))
	mux.Mount(managerAPI, screenOnly, rest.Get("/session", s.showSession), rest.Post("/session", s.signIn), rest.Delete("/session", s.signOut))
	mux.Mount(managerAPI, func(next rest.Handler) rest.Handler { return screenOnly(s.managerOnly(next)) }, routes...)
}

func (s *Server) managerOnly(next rest.Handler) rest.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		open, found := s.sessions.find(sessionToken(r))
		if !found {
			return rest.Refuse(http.StatusUnauthorized, rest.CodeUnauthorized, "You are not signed in, or the session has ended. Sign in again.")
		}
		return next(w, rest.ActingAs(r, open.name))
	}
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
	HasPIN              bool      `json:"has_pin"`
	Name                string    `json:"name,omitempty"` // empty while signed out
	SecondsLeft         int       `json:"seconds_left"`
	CancelWindowSeconds int       `json:"cancel_window_seconds"`
	Demo                *demoView `json:"demo"`
}

func (s *Server) sessionView(token string) sessionView {
	view := sessionView{HasPIN: s.PINHash != "", CancelWindowSeconds: int(s.CancelWindow.Seconds())}
	if s.DemoPIN != "" {
		view.Demo = &demoView{s.DemoPIN}
	}
	if open, found := s.sessions.find(token); found {
		view.Name, view.SecondsLeft = open.name, roundUp(time.Until(open.ends), time.Second)
	}
	return view
}

func (s *Server) showSession(w http.ResponseWriter, r *http.Request) error {
	return rest.WriteJSON(w, http.StatusOK, s.sessionView(sessionToken(r)))
}

type signInRequest struct {
	Name string `json:"name"`
	PIN  string `json:"pin"`
}

func (s *Server) signIn(w http.ResponseWriter, r *http.Request) error {
	if s.PINHash == "" {
		return rest.Refuse(http.StatusForbidden, codeNoPIN, "This kiosk has no manager's PIN. Set one with fancash-kiosk setup, and restart the daemon.")
	}
	body, err := rest.ReadJSON[signInRequest](w, r)
	if err != nil {
		return err
	}
	name := strings.TrimSpace(body.Name)
	if name == "" || utf8.RuneCountInString(name) > redeem.MaxNameLength {
		return rest.BadRequest("Enter your name, in up to %d characters. It is recorded with what you do.", redeem.MaxNameLength)
	}
	if body.PIN == "" {
		return rest.BadRequest("Enter the PIN, which has 4 to 12 digits.")
	}
	if err := s.checkPIN(w, r, redeem.Secret(body.PIN)); err != nil {
		return err
	}
	s.sessions.end(sessionToken(r))
	token := s.sessions.start(name, s.SessionLength)
	s.Logger.Info("a manager signed in", "name", name, "from", r.RemoteAddr)
	http.SetCookie(w, newSessionCookie(r, token))
	return rest.WriteJSON(w, http.StatusOK, s.sessionView(token))
}

func (s *Server) checkPIN(w http.ResponseWriter, r *http.Request, guess redeem.Secret) error {
	release, err := s.Limits.Hold()
	if err != nil {
		return err
	}
	defer release()
	result := s.lockOut.try(func() bool {
		right := pin.Matches(s.PINHash, guess)
		if !right {
			// Without the name, which may be a PIN typed into the wrong field.
			s.Logger.Warn("a wrong manager's PIN was entered", "from", r.RemoteAddr)
		}
		return right
	})
	switch {
	case result.right:
		return nil
	case result.shutFor > 0:
		w.Header().Set("Retry-After", strconv.Itoa(roundUp(result.shutFor, time.Second)))
		return rest.Refuse(http.StatusTooManyRequests, codeLockedOut, "Too many wrong PINs. Try again in %s.",
			counted(roundUp(result.shutFor, time.Minute), "minute", "minutes"))
	}
	return rest.Refuse(http.StatusUnauthorized, codeWrongPIN, "Wrong PIN. %s left before the page locks.", counted(result.triesLeft, "try", "tries"))
}

func (s *Server) signOut(w http.ResponseWriter, r *http.Request) error {
	s.sessions.end(sessionToken(r))
	cookie := newSessionCookie(r, "")
	cookie.MaxAge = -1
	http.SetCookie(w, cookie)
	return rest.NoContent(w)
}

func roundUp(length, unit time.Duration) int { return int((length + unit - 1) / unit) }

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
