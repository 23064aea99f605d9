package manager

import (
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/web/rest"
)

// In a history a named manager's bare name is proven by their PIN. These mark
// the names that could pass for that.
const (
	markShared = " (shared PIN)"
	markStated = " (no PIN)"
)

// Credentials are what a manager types.
type Credentials struct {
	Name string `json:"name"`
	PIN  string `json:"pin"`
}

// identity is who someone has shown themselves to be.
type identity struct {
	name string      // as a history gets it
	hash sale.Secret // of the PIN that they gave
}

// Approve checks a manager's PIN for one act on another screen, and returns
// the name for the history.
func (s *Server) Approve(w http.ResponseWriter, r *http.Request, given Credentials) (by string, err error) {
	if given == (Credentials{}) {
		return "", sale.Because(sale.ReasonManagerNeeded)
	}
	who, err := s.prove(w, r, given)
	return who.name, err
}

// MarkStated passes requests on, and marks a name that one of them merely
// states if it could be taken for a named manager's.
func (s *Server) MarkStated(next http.Handler) http.Handler {
	mark := func(stated string) string {
		if staff, err := pin.LoadStaff(s.StaffFile); stated != "" && (err != nil || staff.Resembles(stated)) {
			return stated + markStated
		}
		return stated
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, rest.WithActor(r, mark)) })
}

// staff is read anew each time, so that a change needs no restart.
func (s *Server) staff() (pin.Staff, error) {
	staff, err := pin.LoadStaff(s.StaffFile)
	if err != nil {
		return nil, sale.Saying(sale.ReasonBadStaffFile, "Nobody can sign in. %v.", err)
	}
	return staff, nil
}

// claimed is who a name stands for, with the PIN that it takes: a named
// manager's own, and for anyone else the shared one.
func (s *Server) claimed(staff pin.Staff, name string) identity {
	if named, found := staff.Find(name); found {
		return identity{named.Name, sale.Secret(named.Hash)}
	}
	if len(staff) > 0 {
		name += markShared
	}
	return identity{name, s.PINHash}
}

func (s *Server) prove(w http.ResponseWriter, r *http.Request, given Credentials) (identity, error) {
	staff, err := s.staff()
	if err != nil {
		return identity{}, err
	}
	name := strings.TrimSpace(given.Name)
	who := s.claimed(staff, name)
	switch {
	case len(staff) == 0 && s.PINHash == "":
		err = sale.Saying(sale.ReasonNoManagerPIN, "This %s has no manager's PIN. Add a manager with %s staff add NAME.", s.Program.Noun(), s.Program)
	case name == "" || utf8.RuneCountInString(who.name) > sale.MaxNameLength:
		err = rest.BadRequest("Enter your name, in up to %d characters. It is recorded with what you do.", sale.MaxNameLength-len(who.name)+len(name))
	case given.PIN == "" || len(given.PIN) > pin.MaxDigits:
		err = rest.BadRequest("Enter the PIN, which has 4 to %d digits.", pin.MaxDigits)
	case who.hash == "":
		err = sale.Saying(sale.ReasonWrongPIN, "No manager has that name. Check its spelling.")
	default:
		err = s.checkPIN(w, r, who.hash, sale.Secret(given.PIN))
	}
	if err != nil {
		return identity{}, err
	}
	return who, nil
}

func (s *Server) checkPIN(w http.ResponseWriter, r *http.Request, hash, guess sale.Secret) error {
	release, err := s.Limits.Admit()
	if err != nil {
		return err
	}
	defer release()
	result, err := s.memory.try(r.Context(), hash, func() bool {
		right := pin.Matches(hash, guess)
		if !right {
			// Without the name, which may be a PIN typed into the wrong field.
			s.Logger.Warn("a wrong manager's PIN was entered", "from", r.RemoteAddr)
		}
		return right
	})
	switch {
	case err != nil:
		return err
	case result.right:
		return nil
	case result.shutFor > 0:
		w.Header().Set("Retry-After", strconv.Itoa(roundUp(result.shutFor, time.Second)))
		return sale.Saying(sale.ReasonLockedOut, "Too many wrong PINs. Try again in %s.",
			counted(roundUp(result.shutFor, time.Minute), "minute", "minutes"))
	}
	return sale.Saying(sale.ReasonWrongPIN, "Wrong PIN. %s left before it locks.", counted(result.triesLeft, "try", "tries"))
}

func roundUp(length, unit time.Duration) int { return int((length + unit - 1) / unit) }

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}
