package manager

import (
	"net/http"
	"slices"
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
	name    string      // as it is recorded in a sale's history
	hash    sale.Secret // of the PIN
	fromHub bool        // the PIN is one that a lane has from its hub
}

// managers are those who may sign in: this machine's own and, at a joined lane, the hub's.
type managers struct {
	own       pin.Staff
	sharedPIN sale.Secret
	hub       pin.Roster
}

func (m managers) named() pin.Staff { return slices.Concat(m.hub.Staff, m.own) }

func (m managers) exist() bool { return len(m.own) > 0 || m.sharedPIN != "" || m.hub.HasManager() }

// identitiesOf lists the PINs that fit a name, the hub's first. A named manager needs
// their own, and anyone else needs a shared PIN.
func (m managers) identitiesOf(name string) (all []identity) {
	if named, found := m.hub.Staff.Find(name); found {
		all = append(all, identity{named.Name, sale.Secret(named.Hash), true})
	}
	if named, found := m.own.Find(name); found {
		all = append(all, identity{named.Name, sale.Secret(named.Hash), false})
	}
	if len(all) > 0 {
		return all
	}
	if len(m.named()) > 0 {
		name += sharedPINSuffix
	}
	shared := []identity{{name, sale.Secret(m.hub.SharedPIN), true}, {name, m.sharedPIN, false}}
	return slices.DeleteFunc(shared, func(who identity) bool { return who.hash == "" })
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
		if known, err := s.loadManagers(); stated != "" && (err != nil || known.named().Resembles(stated)) {
			return stated + noPINSuffix
		}
		return stated
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, rest.WithActor(r, mark)) })
}

// loadManagers reads the staff file each time, so that a change needs no restart.
func (s *Server) loadManagers() (m managers, err error) {
	own, err := pin.LoadStaff(s.StaffFile)
	if err != nil {
		return m, sale.Saying(sale.ReasonBadStaffFile, "Nobody can sign in. %v.", err)
	}
	if s.HubManagers != nil {
		m.hub = s.HubManagers()
	}
	m.own, m.sharedPIN = m.hub.Strike(own), s.PINHash
	return m, nil
}

// authenticate checks a name and a PIN. A wrong PIN counts towards the lock-out.
func (s *Server) authenticate(w http.ResponseWriter, r *http.Request, given Credentials) (identity, error) {
	known, err := s.loadManagers()
	if err != nil {
		return identity{}, err
	}
	const longestName = sale.MaxNameLength - len(sharedPINSuffix)
	name := strings.TrimSpace(given.Name)
	candidates := known.identitiesOf(name)
	switch {
	case !known.exist():
		err = sale.Saying(sale.ReasonNoManagerPIN, "This %s has no manager's PIN. Add a manager with %s staff add NAME.", s.Program.Noun(), s.Program)
	case name == "" || utf8.RuneCountInString(name) > longestName:
		err = rest.BadRequest("Enter your name, in up to %d characters. It is recorded with what you do.", longestName)
	case given.PIN == "" || len(given.PIN) > pin.MaxDigits:
		err = rest.BadRequest("Enter the PIN, which has 4 to %d digits.", pin.MaxDigits)
	case len(candidates) == 0:
		err = sale.Saying(sale.ReasonWrongPIN, "No manager has that name. Check its spelling.")
	default:
		return s.checkPIN(w, r, candidates, sale.Secret(given.PIN))
	}
	return identity{}, err
}

// checkPIN returns the candidate whose PIN was guessed. A name has one count of wrong PINs, whichever was meant.
func (s *Server) checkPIN(w http.ResponseWriter, r *http.Request, candidates []identity, guess sale.Secret) (who identity, err error) {
	release, err := s.Limits.Admit()
	if err != nil {
		return who, err
	}
	defer release()
	result, err := s.lockOut.guess(r.Context(), candidates[0].hash, func() bool {
		i := slices.IndexFunc(candidates, func(c identity) bool { return pin.Matches(c.hash, guess) })
		if i < 0 {
			// The name is not logged, since it may be a PIN typed into the wrong field.
			s.Logger.Warn("a wrong manager's PIN was entered", "from", r.RemoteAddr)
			return false
		}
		who = candidates[i]
		return true
	})
	switch {
	case err != nil:
		return identity{}, err
	case result.right:
		return who, nil
	case result.lockedFor > 0:
		w.Header().Set("Retry-After", strconv.Itoa(roundUp(result.lockedFor, time.Second)))
		return identity{}, sale.Saying(sale.ReasonLockedOut, "Too many wrong PINs. Try again in %s.",
			counted(roundUp(result.lockedFor, time.Minute), "minute", "minutes"))
	}
	return identity{}, sale.Saying(sale.ReasonWrongPIN, "Wrong PIN. %s left before it locks.", counted(result.triesLeft, "try", "tries"))
}

func roundUp(length, unit time.Duration) int { return int((length + unit - 1) / unit) }

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}
