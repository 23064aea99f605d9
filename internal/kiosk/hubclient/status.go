package hubclient

import (
	"cmp"
	"fmt"
	"time"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
)

// State is how a joined lane stands with its hub.
type State string

// The states.
const (
	Unknown State = "unknown" // not tried since the start
	Up      State = "up"
	Away    State = "away"
	Refused State = "refused" // a person must act
)

// Status is the lane's view of its hub.
type Status struct {
	State       State     `json:"state"`
	Cause       string    `json:"cause,omitempty"`
	Address     string    `json:"address,omitempty"`
	Version     string    `json:"version,omitempty"`
	LastContact time.Time `json:"last_contact,omitzero"`
	Behind      bool      `json:"behind"` // it has a backlog to send

	MaxVenue  sale.Amount `json:"max_venue"`
	MaxAlone  sale.Amount `json:"max_alone"`
	AloneRoom sale.Amount `json:"alone_room"`

	RefundsWaiting int `json:"refunds_waiting"` // for other lanes' sales

	Joined   bool         `json:"-"`
	Caps     offline.Caps `json:"-"` // in force at this lane
	Replaced bool         `json:"-"` // it is retired, and another machine has its name
	Others   int          `json:"-"` // sales in its journal that the hub has as another lane's
	Refusals []string     `json:"-"` // of refunds, after whoever asked had gone
}

func (u *Client) fault() (err error) {
	u.with(func() { err = cmp.Or(u.unusable, u.newsFault, u.feedFault) })
	return err
}

// Away reports whether the lane has a hub that is not answering it.
func (u *Client) Away() (away bool) {
	u.with(func() { away = u.unusable != nil || u.newsFault != nil })
	return away
}

// Status returns the lane's view of its hub.
func (u *Client) Status() Status {
	s, fault, alone := Status{State: Unknown, Joined: u.Joined(), Caps: u.lane.Policy.Caps()}, u.fault(), u.lane.Policy.AtRiskAlone()
	now := u.lane.Now()
	u.mu.Lock()
	defer u.mu.Unlock()
	if !u.contact.IsZero() {
		s.State, s.LastContact = Up, now.Add(-time.Since(u.contact)).Truncate(time.Second)
	}
	if u.standing.Restored {
		s.State, s.Cause = Away, "The hub was restored, and waits to hear from all lanes; fancash-hub status names them."
	}
	if fault != nil {
		if s.State, s.Cause = Refused, fault.Error(); isAway(fault) {
			s.State = Away
		}
	}
	if u.hub != nil {
		s.Address = u.hub.address()
	}
	caps := u.memory.Caps
	s.MaxVenue, s.MaxAlone, s.AloneRoom = caps.MaxVenue, caps.MaxAlone, max(0, caps.MaxAlone-alone)
	s.Version, s.Replaced, s.Behind, s.Others = u.standing.Version, u.standing.Retired, u.behind, len(u.others)
	for _, p := range u.outbox {
		if p.waiting() {
			s.RefundsWaiting++
		} else if p.Refusal != nil && now.Sub(p.EndedAt) < keepParcels {
			s.Refusals = append(s.Refusals, fmt.Sprintf("$%s for sale %s: %s", p.Refund.Amount, p.Sale, p.Refusal.Message))
		}
	}
	return s
}

// Stopped is the status of a lane whose daemon is not running.
func Stopped(dir string, stored *journal.Store) (s Status) {
	m, _ := readMembership(dir) // nil with an error
	if m == nil || m.Pending || len(m.Addresses) == 0 {
		return s
	}
	if remembered, _ := journal.ReadNote[memory](stored, memoryNote); remembered.Joined { // zero with an error
		m.Caps = remembered.Caps
	}
	s = Status{Joined: true, State: Unknown, Address: m.Addresses[0], Caps: m.Caps.Caps, MaxVenue: m.Caps.MaxVenue, MaxAlone: m.Caps.MaxAlone}
	outbox, _ := journal.ReadNote[[]parcel](stored, outboxNote) // empty with an error
	for _, p := range outbox {
		if p.waiting() {
			s.RefundsWaiting++
		}
	}
	return s
}
