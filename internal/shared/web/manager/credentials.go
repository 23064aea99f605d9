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

// In a sale's history, a named manager's name without a suffix means that they
// entered their own PIN. These suffixes mark other names that could be mistaken for such a name.
const (
	sharedPINSuffix = " (shared PIN)"
	noPINSuffix     = " (no PIN)"
)

// Credentials are what a manager types.
type Credentials struct {
	Name string `json:"name"`
	PIN  string `json:"pin"`
}

// identity is a name with the PIN that proves it.
type identity struct {
	name string      // as it is recorded in a sale's history
	hash sale.Secret // of the PIN; empty if no PIN fits the name
}

// Approve checks a manager's PIN for a single action on the cashier's screen, and
// returns the name to record in the sale's history.
func (s *Server) Approve(w http.ResponseWriter, r *http.Request, given Credentials) (by string, err error) {
	if given == (Credentials{}) {
		return "", sale.Because(sale.ReasonManagerNeeded)
	}
	who, err := s.authenticate(w, r, given)
	return who.name, err
}

// MarkUnprovenNames wraps a handler. If a request states a name without a PIN, and
// the name resembles a named manager's, the name is recorded with "(no PIN)".
func (s *Server) MarkUnprovenNames(next http.Handler) http.Handler {
	mark := func(stated string) string {
		if staff, err := pin.LoadStaff(s.StaffFile); stated != "" && (err != nil || staff.Resembles(stated)) {
			return stated + noPINSuffix
		}
		return stated
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, rest.WithActor(r, mark)) })
}

// loadStaff reads the file each time, so that a change needs no restart.
func (s *Server) loadStaff() (pin.Staff, error) {
	staff, err := pin.LoadStaff(s.StaffFile)
	if err != nil {
		return nil, sale.Saying(sale.ReasonBadStaffFile, "Nobody can sign in. %v.", err)
	}
	return staff, nil
}

// identityOf says which PIN a name needs: a named manager needs their own, and
// anyone else needs the shared PIN.
func (s *Server) identityOf(staff pin.Staff, name string) identity {
	if named, found := staff.Find(name); found {
		return identity{named.Name, sale.Secret(named.Hash)}
	}
	if len(staff) > 0 {
		name += sharedPINSuffix
	}
	return identity{name, s.PINHash}
}

// authenticate checks a name and a PIN. A wrong PIN counts towards the lock-out.
func (s *Server) authenticate(w http.ResponseWriter, r *http.Request, given Credentials) (identity, error) {
	staff, err := s.loadStaff()
	if err != nil {
		return identity{}, err
	}
	name := strings.TrimSpace(given.Name)
	who := s.identityOf(staff, name)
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
	result, err := s.lockOut.guess(r.Context(), hash, func() bool {
		right := pin.Matches(hash, guess)
		if !right {
			// The name is not logged, since it may be a PIN typed into the wrong field.
			s.Logger.Warn("a wrong manager's PIN was entered", "from", r.RemoteAddr)
		}
		return right
	})
	switch {
	case err != nil:
		return err
	case result.right:
		return nil
	case result.lockedFor > 0:
		w.Header().Set("Retry-After", strconv.Itoa(roundUp(result.lockedFor, time.Second)))
		return sale.Saying(sale.ReasonLockedOut, "Too many wrong PINs. Try again in %s.",
			counted(roundUp(result.lockedFor, time.Minute), "minute", "minutes"))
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
