package web

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"fancash-kiosk/internal/app/pin"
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

// mountManager puts the till's own handlers behind the manager's session.
func (s *Server) mountManager(mux *http.ServeMux) {
	s.mount(mux, managerAPI, s.screenOnly,
		route{http.MethodGet, "/session", s.showSession},
		route{http.MethodPost, "/session", s.signIn},
		route{http.MethodDelete, "/session", s.signOut})
	s.mount(mux, managerAPI, s.managerOnly, append(s.readRoutes(), s.amendRoutes()...)...)
}

func (s *Server) managerOnly(next handler) handler {
	return s.screenOnly(func(w http.ResponseWriter, r *http.Request) error {
		manager, found := s.sessions.find(sessionToken(r))
		if !found {
			return problem(http.StatusUnauthorized, codeUnauthorized, "You are not signed in, or the session has ended. Sign in again.")
		}
		return next(w, actingAs(r, manager.name))
	})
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

// sessionView is what the manager's page needs before it shows anything.
type sessionView struct {
	HasPIN              bool      `json:"has_pin"`
	Name                string    `json:"name,omitempty"` // empty while signed out
	SecondsLeft         int       `json:"seconds_left"`
	CancelWindowSeconds int       `json:"cancel_window_seconds"`
	Demo                *demoView `json:"demo"`
}

func (s *Server) sessionView(token string) sessionView {
	view := sessionView{HasPIN: s.PINHash != "", CancelWindowSeconds: int(s.Config.Sale.CancelWindow.Seconds()), Demo: s.demoView()}
	if manager, found := s.sessions.find(token); found {
		view.Name, view.SecondsLeft = manager.name, roundUp(time.Until(manager.ends), time.Second)
	}
	return view
}

func (s *Server) showSession(w http.ResponseWriter, r *http.Request) error {
	return writeJSON(w, http.StatusOK, s.sessionView(sessionToken(r)))
}

type signInRequest struct {
	Name string `json:"name"`
	PIN  string `json:"pin"`
}

func (s *Server) signIn(w http.ResponseWriter, r *http.Request) error {
	if s.PINHash == "" {
		return problem(http.StatusForbidden, codeNoPIN, "This kiosk has no manager's PIN. Set one with fancash-kiosk setup, and restart the daemon.")
	}
	body, err := readJSON[signInRequest](w, r)
	if err != nil {
		return err
	}
	name := strings.TrimSpace(body.Name)
	if name == "" || utf8.RuneCountInString(name) > redeem.MaxNameLength {
		return badRequest("Enter your name, in up to %d characters. It is recorded with what you do.", redeem.MaxNameLength)
	}
	if body.PIN == "" {
		return badRequest("Enter the PIN, which has 4 to 12 digits.")
	}
	if err := s.checkPIN(w, r, redeem.Secret(body.PIN)); err != nil {
		return err
	}
	s.sessions.end(sessionToken(r))
	token := s.sessions.start(name, s.Config.Manager.Session)
	s.Logger.Info("a manager signed in", "name", name, "from", r.RemoteAddr)
	http.SetCookie(w, newSessionCookie(r, token))
	return writeJSON(w, http.StatusOK, s.sessionView(token))
}

func (s *Server) checkPIN(w http.ResponseWriter, r *http.Request, guess redeem.Secret) error {
	release, err := s.waits.take("requests")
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
		return problem(http.StatusTooManyRequests, codeLockedOut, "Too many wrong PINs. Try again in %s.",
			counted(roundUp(result.shutFor, time.Minute), "minute", "minutes"))
	}
	return problem(http.StatusUnauthorized, codeWrongPIN, "Wrong PIN. %s left before the page locks.", counted(result.triesLeft, "try", "tries"))
}

func (s *Server) signOut(w http.ResponseWriter, r *http.Request) error {
	s.sessions.end(sessionToken(r))
	cookie := newSessionCookie(r, "")
	cookie.MaxAge = -1
	http.SetCookie(w, cookie)
	return noContent(w)
}

func roundUp(length, unit time.Duration) int { return int((length + unit - 1) / unit) }

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
