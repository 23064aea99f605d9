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
	Behind      bool      `json:"behind"` // the lane has a backlog to send

	MaxVenue  sale.Amount `json:"max_venue"`
	MaxAlone  sale.Amount `json:"max_alone"`
	AloneRoom sale.Amount `json:"alone_room"`

	RefundsWaiting int `json:"refunds_waiting"` // refunds of other lanes' sales that the hub has not taken yet

	Joined   bool         `json:"-"`
	Caps     offline.Caps `json:"-"` // in force at this lane
	Replaced bool         `json:"-"` // the lane is retired, and another machine has its name
	Others   int          `json:"-"` // sales in the lane's journal that the hub has as another lane's
	Refusals []string     `json:"-"` // refunds that the hub refused after the person who asked had gone
}

func (c *Client) fault() (err error) {
	c.locked(func() { err = cmp.Or(c.membershipFault, c.newsFault, c.feedFault) })
	return err
}

// Away reports whether the lane has a hub that is not answering it.
func (c *Client) Away() (away bool) {
	c.locked(func() { away = c.membershipFault != nil || c.newsFault != nil })
	return away
}

// Status returns the lane's view of its hub.
func (c *Client) Status() Status {
	s := Status{State: Unknown, Joined: c.Joined(), Caps: c.lane.Policy.Caps()}
	fault := c.fault()
	alone := c.lane.Policy.AtRiskAlone()
	now := c.lane.Now()
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.lastContact.IsZero() {
		s.State, s.LastContact = Up, now.Add(-time.Since(c.lastContact)).Truncate(time.Second)
	}
	if c.hubState.Restored {
		s.State, s.Cause = Away, "The hub was restored, and waits to hear from all lanes; fancash-hub status names them."
	}
	if fault != nil {
		s.State, s.Cause = Refused, fault.Error()
		if isAway(fault) {
			s.State = Away
		}
	}
	if c.hub != nil {
		s.Address = c.hub.address()
	}
	caps := c.stored.Caps
	s.MaxVenue, s.MaxAlone, s.AloneRoom = caps.MaxVenue, caps.MaxAlone, max(0, caps.MaxAlone-alone)
	s.Version, s.Replaced, s.Behind, s.Others = c.hubState.Version, c.hubState.Replaced, c.behind, len(c.otherLanesSales)
	for _, p := range c.outbox {
		if p.waiting() {
			s.RefundsWaiting++
		} else if p.Refusal != nil && now.Sub(p.EndedAt) < keepEnded {
			s.Refusals = append(s.Refusals, fmt.Sprintf("$%s for sale %s: %s", p.Refund.Amount, p.Sale, p.Refusal.Message))
		}
	}
	return s
}

// StatusWhileStopped is the status of a lane whose daemon is not running.
func StatusWhileStopped(dir string, stored *journal.Store) (s Status) {
	m, _ := readMembership(dir) // m is nil after an error
	if m == nil || m.Pending || len(m.Addresses) == 0 {
		return s
	}
	if remembered, _ := journal.ReadNote[storedState](stored, stateNote); remembered.Joined { // the zero value after an error
		m.Caps = remembered.Caps
	}
	s = Status{Joined: true, State: Unknown, Address: m.Addresses[0], Caps: m.Caps.Caps, MaxVenue: m.Caps.MaxVenue, MaxAlone: m.Caps.MaxAlone}
	outbox, _ := journal.ReadNote[[]outboxRefund](stored, outboxNote) // empty after an error
	for _, p := range outbox {
		if p.waiting() {
			s.RefundsWaiting++
		}
	}
	return s
}
