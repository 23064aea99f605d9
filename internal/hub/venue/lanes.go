package venue

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
)

// Lane is a machine that has joined, as the hub last heard of it.
type Lane struct {
	ID                    string // a short digest of its key, which tells machines of one name apart
	Name                  string
	Stand                 string // empty for none
	State                 State
	JoinedAt, LastContact time.Time
	Status                protocol.Status
	Settings              protocol.SettingsState

	Closed     bool // the lane was shut down with nothing unsettled, and the hub has not been restored since
	Silent     bool // the lane is active and not closed, but has made no request for SilentAfter
	Awaited    bool // a restored hub waits for it
	Forked     bool // a clone or a restored copy of its journal has turned up within a day
	Unbooked   bool // its newest sale is not this venue's money
	SharesName bool // it is active, and so is another lane of the same name
	Replaced   bool // it was retired and has a successor, but has been heard since, within a day

	key       protocol.KeyHash
	lane      laneID
	retiredAt int64 // 0 unless the hub has taken its sales over
	hasSales  bool  // or reservations
	hasLeft   bool  // a journal of its lane id sends its own refunds
	outdated  bool  // a newer machine has its lane id, and is not active either
	leftLast  bool  // no newer machine with its lane id has left
	inherited bool  // an active machine has its lane id
	succeeded bool  // an active machine has its journal or its name
}

const (
	// SilentAfter is how long a lane may make no request before its report counts as out of date.
	SilentAfter = 3 * protocol.NewsWait
	idLength    = 8
)

// succeeds reports whether l has taken the place of a machine with that lane id and name.
func (l *Lane) succeeds(lane laneID, name string) bool {
	return l.State == Active && (l.lane == lane || SameName(l.Name, name))
}

// AwaitsRetirement reports whether the machine is gone, and nobody has taken its sales over.
func (l *Lane) AwaitsRetirement() bool {
	left, revoked := l.State == Left && l.hasLeft, l.State == Revoked && l.retiredAt == 0 && !l.inherited
	return l.hasSales && ((left && l.leftLast) || (revoked && !l.outdated))
}

func (l *Lane) maySpeak() bool { return l.State == Active || l.Replaced }

// Machines lists every machine that has ever joined, by name.
func (v *Venue) Machines(ctx context.Context) ([]Lane, error) {
	_ = v.saveContacts(ctx) // if this fails, as on a full disk, the list is older but still useful
	all, err := v.machines(ctx, v.db)
	v.excuseSilence(all)
	return all, Explain(failed("list the lanes", err))
}

// Lanes is [Venue.Machines] without those whose place another has taken, unless they still need a person.
func (v *Venue) Lanes(ctx context.Context) (shown []Lane, err error) {
	all, err := v.Machines(ctx)
	for i, l := range all {
		superseded := l.succeeded || l.outdated || (i > 0 && all[i-1].Name == l.Name)
		if l.maySpeak() || l.AwaitsRetirement() || !superseded {
			shown = append(shown, l)
		}
	}
	return shown, err
}

// findMachine finds the machine that a person means by an id or a name. Among several of one name, it
// takes the only one that passes a test, and tries the tests in order. If none passes any, it takes the newest.
func (t *txn) findMachine(idOrName string, tests ...func(*Lane) bool) (Lane, error) {
	all, err := t.v.machines(t.ctx, t.tx)
	if err != nil {
		return Lane{}, err
	}
	named := firstFound(all,
		func(l *Lane) bool { return l.ID == idOrName },
		func(l *Lane) bool { return l.Name == idOrName && l.SharesName }, // such twins differ only in their spelling
		func(l *Lane) bool { return SameName(l.Name, idOrName) })
	if len(named) == 0 {
		return Lane{}, books.NoSuchLane(idOrName, NamesOf(all))
	}
	switch meant := firstFound(named, tests...); len(meant) {
	case 0:
		return named[0], nil
	case 1:
		return meant[0], nil
	default:
		var choices []string
		for _, l := range meant {
			choices = append(choices, fmt.Sprintf("%s (%s, joined %s)", l.ID, l.State, l.JoinedAt.Format("2006-01-02 15:04 UTC")))
		}
		return Lane{}, sale.Saying(sale.ReasonLaneAmbiguous, "Several machines are named %.200q. Give one's id in place of the name: %s.", idOrName, strings.Join(choices, ", "))
	}
}

// NamesOf lists the lanes' names, in their order.
func NamesOf(lanes []Lane) (names []string) {
	for _, l := range lanes {
		names = append(names, l.Name)
	}
	return names
}

// firstFound returns the lanes that pass the first test which any lane passes.
func firstFound(all []Lane, tests ...func(*Lane) bool) []Lane {
	for _, test := range tests {
		if found := slices.DeleteFunc(slices.Clone(all), func(l Lane) bool { return !test(&l) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

// machines reads the members, by name. Under one name the active comes first, and then the newest.
func (v *Venue) machines(ctx context.Context, q database.Querier) ([]Lane, error) {
	now := v.Now()
	dayAgo := now.Add(-24 * time.Hour).UnixMilli()
	all, err := database.All(ctx, q, func(rows *sql.Rows, l *Lane) error {
		var joined, contact int64
		var status []byte
		var newestIsBooked sql.NullInt64
		if err := rows.Scan(&l.key, &l.lane, &l.Name, &l.State, &joined, &contact, &l.retiredAt, &status, &l.Closed, &l.Awaited, &l.Forked, &l.hasLeft, &l.hasSales, &newestIsBooked, &l.Stand); err != nil {
			return err
		}
		l.ID = sale.Digest(string(l.key))[:idLength]
		l.JoinedAt, l.LastContact = time.UnixMilli(joined).UTC(), time.UnixMilli(contact).UTC()
		l.Silent = l.State == Active && !l.Closed && now.Sub(l.LastContact) > SilentAfter
		l.Replaced = l.State == Retired && contact > max(l.retiredAt, dayAgo)
		l.hasSales, l.Unbooked = l.hasSales || newestIsBooked.Valid, newestIsBooked.Valid && newestIsBooked.Int64 == 0
		err := json.Unmarshal(status, &l.Status)
		l.Settings = v.settingsStateOf(l.Status.Settings)
		return err
	}, `SELECT m.key_hash, m.lane, m.name, m.state, m.joined_at, m.last_contact, m.retired_at, m.status,
			m.shut_down = 1 AND m.state = $1 AND m.era = v.era,
			v.restored_at <> 0 AND m.state = $1 AND m.era <> v.era,
			EXISTS (SELECT 1 FROM branches a, branches b WHERE a.lane = m.lane AND b.lane = m.lane AND a.began_at >= m.joined_at AND b.began_at > a.began_at AND b.began_at > $2),
			EXISTS (SELECT 1 FROM branches WHERE lane = m.lane AND gone = 1),
			m.state <> $1 AND EXISTS (SELECT 1 FROM risks WHERE lane = m.lane),
			(SELECT booked FROM sales WHERE lane = m.lane ORDER BY created_at DESC LIMIT 1),
			COALESCE((SELECT stand FROM assignments WHERE lane = m.lane ORDER BY since DESC LIMIT 1), '')
		FROM members m JOIN venue v ON v.id = 1 ORDER BY m.name, m.state <> $1, m.joined_at DESC`, Active, dayAgo)
	relateMachines(all)
	return all, err
}

// relateMachines sets the fields that depend on the other machines.
func relateMachines(all []Lane) {
	activeNames, activeLanes, names := map[string]int{}, map[laneID]bool{}, make([]string, len(all))
	newestInactive, newestLeft := map[laneID]time.Time{}, map[laneID]time.Time{}
	for i, l := range all {
		names[i] = daybook.NameKey(l.Name)
		if l.State == Active {
			activeNames[names[i]]++
			activeLanes[l.lane] = true
		} else if l.JoinedAt.After(newestInactive[l.lane]) {
			newestInactive[l.lane] = l.JoinedAt
		}
		if l.State == Left && l.JoinedAt.After(newestLeft[l.lane]) {
			newestLeft[l.lane] = l.JoinedAt
		}
	}
	for i := range all {
		l, active := &all[i], all[i].State == Active
		l.SharesName = active && activeNames[names[i]] > 1
		l.outdated = !active && l.JoinedAt.Before(newestInactive[l.lane])
		l.leftLast = !l.JoinedAt.Before(newestLeft[l.lane])
		l.inherited = !active && activeLanes[l.lane]
		l.succeeded = l.inherited || (!active && activeNames[names[i]] > 0)
		l.Replaced = l.Replaced && l.succeeded
	}
}
