package alerts

// This file decides what is told, and when. It reads no clock and sends nothing.

import (
	"maps"
	"slices"
	"time"

	"fancash-kiosk/internal/shared/warning"
)

const (
	// beginAfter is how long a trouble must last. Lanes report every 10 s, so those with one cause all show it within that time.
	beginAfter = 11 * time.Second
	// endAfter is how long a trouble must stay away. Each return within forgetAfter makes that flapFactor times longer, up to longestEndAfter.
	endAfter        = 15 * time.Second
	flapFactor      = 4
	longestEndAfter = time.Hour
	forgetAfter     = time.Hour
	// gatherLimit is how long a message waits for further lanes that are just beginning or ending the same trouble.
	gatherLimit = time.Minute
	// After burst messages of one code within forgetAfter, the next ones are slowPace apart.
	burst    = 6
	slowPace = 10 * time.Minute
)

// state is all that is stored, as JSON.
type state struct {
	Sender     string                  `json:"sender,omitempty"` // the one process that may post
	SenderSeen time.Time               `json:"sender_seen,omitzero"`
	Causes     map[warning.Code]*cause `json:"causes,omitempty"`
	Outbox     outbox                  `json:"outbox,omitzero"`
}

// cause is one kind of trouble, wherever it occurs.
type cause struct {
	Title  string            `json:"title"`
	Places map[string]*place `json:"places"` // by [Trouble.LaneID]
	ToldAt []time.Time       `json:"told_at,omitempty"`
}

// place is a lane, or the hub, that has or lately had a trouble.
type place struct {
	Lane      string           `json:"lane,omitempty"`
	Severity  warning.Severity `json:"severity"`
	FirstSeen time.Time        `json:"first_seen,omitzero"` // zero once the trouble is over
	LastSeen  time.Time        `json:"last_seen"`           // by any process
	Told      warning.Severity `json:"told,omitempty"`      // empty unless the beginning has been told, and the end has not
	Endings   int              `json:"endings,omitempty"`
	EndedAt   time.Time        `json:"ended_at,omitzero"`
	Detail    string           `json:"detail,omitempty"` // the warning's message, until it is told
}

// timeBetween is never negative, so a clock that was set back delays no message.
func timeBetween(earlier, now time.Time) time.Duration { return now.Sub(earlier).Abs() }

// isNews reports whether the trouble has not been told, or has become critical since.
func (p *place) isNews() bool {
	return !p.FirstSeen.IsZero() && (p.Told == "" || p.Severity == warning.Critical && p.Told != warning.Critical)
}

func (p *place) endAfter() time.Duration {
	needed := endAfter
	for i := 0; i < p.Endings && needed < longestEndAfter; i++ {
		needed *= flapFactor
	}
	return min(needed, longestEndAfter)
}

// observe records what one process sees. A process cannot see another's own
// troubles, so a trouble ends only by not being seen for a while.
func (s *state) observe(view View, now time.Time) {
	s.forget(now)
	for _, t := range view.Troubles {
		p := s.placeOf(t)
		becomesCritical := p.Told == warning.Degraded && p.Severity != warning.Critical && t.Severity == warning.Critical
		if p.FirstSeen.IsZero() || becomesCritical {
			p.FirstSeen = now
		}
		p.Lane, p.Severity, p.LastSeen, p.Detail = t.Lane, t.Severity, now, ""
		if p.isNews() {
			p.Detail = shorten(t.Message, maxDetail)
		}
	}
	for _, c := range s.Causes {
		for id, p := range c.Places {
			if view.Unheard[id] && p.Told != "" {
				p.LastSeen = now
			}
		}
	}
}

// placeOf adds the place if it is missing.
func (s *state) placeOf(t Trouble) *place {
	if s.Causes == nil {
		s.Causes = map[warning.Code]*cause{}
	}
	if s.Causes[t.Code] == nil {
		s.Causes[t.Code] = &cause{Title: t.Title, Places: map[string]*place{}}
	}
	places := s.Causes[t.Code].Places
	if places[t.LaneID] == nil {
		places[t.LaneID] = &place{}
	}
	return places[t.LaneID]
}

// forget drops the troubles that went away before they were told, and those that ended long ago.
func (s *state) forget(now time.Time) {
	for code, c := range s.Causes {
		for id, p := range c.Places {
			if p.Told == "" && timeBetween(p.LastSeen, now) > endAfter {
				p.FirstSeen, p.Detail = time.Time{}, ""
			}
			if timeBetween(p.EndedAt, now) > forgetAfter && p.Told == "" {
				p.Endings = 0
			}
			if p.FirstSeen.IsZero() && p.Endings == 0 {
				delete(c.Places, id)
			}
		}
		c.ToldAt = slices.DeleteFunc(c.ToldAt, func(at time.Time) bool { return timeBetween(at, now) > forgetAfter })
		if len(c.Places) == 0 && len(c.ToldAt) == 0 {
			delete(s.Causes, code)
		}
	}
}

// queueBeginnings queues one message for each cause that has new places.
func (s *state) queueBeginnings(site Site, now time.Time) {
	s.queue(site, Firing, now, func(p *place) (isCandidate bool, overdue time.Duration) {
		return p.isNews(), timeBetween(p.FirstSeen, p.LastSeen) - beginAfter
	})
}

// queueEndings queues one message for each cause that has gone from some places.
func (s *state) queueEndings(site Site, now time.Time) {
	s.queue(site, Resolved, now, func(p *place) (isCandidate bool, overdue time.Duration) {
		away := timeBetween(p.LastSeen, now)
		overdue = away - p.endAfter()
		return p.Told != "" && away > lookInterval && overdue >= -endAfter, overdue
	})
}

// queue tells of the places that are due, once no other place is about to be. timing
// says whether a place is due or about to be, and for how long it has been due.
func (s *state) queue(site Site, change State, now time.Time, timing func(*place) (isCandidate bool, overdue time.Duration)) {
	for _, code := range slices.Sorted(maps.Keys(s.Causes)) {
		c := s.Causes[code]
		var due []*place
		var moreAreComing, waitedEnough bool
		for _, p := range c.Places {
			switch isCandidate, overdue := timing(p); {
			case !isCandidate:
			case overdue < 0:
				moreAreComing = true
			default:
				due = append(due, p)
				waitedEnough = waitedEnough || overdue >= gatherLimit
			}
		}
		isTooSoon := len(c.ToldAt) >= burst && timeBetween(c.ToldAt[len(c.ToldAt)-1], now) < slowPace
		if len(due) == 0 || (moreAreComing && !waitedEnough) || isTooSoon {
			continue
		}
		s.Outbox.Messages = append(s.Outbox.Messages, site.message(change, code, c, due, now))
		c.markTold(change, due, now)
	}
}

func (c *cause) markTold(change State, places []*place, now time.Time) {
	c.ToldAt = append(c.ToldAt, now)
	for _, p := range places {
		p.Told, p.Detail = p.Severity, ""
		if change == Resolved {
			p.Told, p.FirstSeen, p.EndedAt = "", time.Time{}, now
			p.Endings++
		}
	}
}

// toldOfHub lists the hub's own troubles whose beginning has been told, and whose end has not.
func (s *state) toldOfHub() (codes []warning.Code) {
	for code, c := range s.Causes {
		if p := c.Places[""]; p != nil && p.Told != "" {
			codes = append(codes, code)
		}
	}
	return codes
}
