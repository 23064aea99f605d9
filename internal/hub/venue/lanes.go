package venue

import (
	"context"
	"database/sql"
	"encoding/json"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

// Lane is a lane as the hub last heard of it.
type Lane struct {
	Name                  string
	State                 State
	JoinedAt, LastContact time.Time
	Status                protocol.Status

	Silent  bool // the lane is active, but has made no request for silentAfter
	Awaited bool // a restored hub waits for it
	Forked  bool // a clone or a restored copy of its journal has turned up within a day
}

const silentAfter = 3 * protocol.NewsWait

// Lanes lists every lane that has ever joined, by name.
func (v *Venue) Lanes(ctx context.Context) ([]Lane, error) {
	_ = v.saveContacts(ctx) // if this fails, as on a full disk, the list is older but still useful
	lanes, err := v.lanes(ctx, v.db, "")
	return lanes, Explain(failed("list the lanes", err))
}

func (v *Venue) lane(ctx context.Context, q database.Querier, name string) (Lane, error) {
	var found []Lane
	var err error
	if isName(name) {
		found, err = v.lanes(ctx, q, name)
	}
	if err == nil && len(found) == 0 {
		err = sale.Saying(sale.ReasonNoSuchLane, "No lane named %.200q has joined. fancash-hub lanes lists them.", name)
	}
	if err != nil {
		return Lane{}, err
	}
	return found[0], nil
}

// lanes lists all lanes, or the one named by only. If several machines have had
// the same name, it shows the active machine, or else the newest.
func (v *Venue) lanes(ctx context.Context, q database.Querier, only string) ([]Lane, error) {
	now := v.Now()
	all, err := database.All(ctx, q, func(rows *sql.Rows, l *Lane) error {
		var joined, contact int64
		var status []byte
		if err := rows.Scan(&l.Name, &l.State, &joined, &contact, &status, &l.Awaited, &l.Forked); err != nil {
			return err
		}
		l.JoinedAt, l.LastContact = time.UnixMilli(joined).UTC(), time.UnixMilli(contact).UTC()
		l.Silent = l.State == Active && now.Sub(l.LastContact) > silentAfter
		return json.Unmarshal(status, &l.Status)
	}, `SELECT m.lane, m.state, m.joined_at, m.last_contact, m.status, v.restored_at <> 0 AND m.state = $1 AND m.era <> v.era,
			EXISTS (SELECT 1 FROM branches a, branches b WHERE a.lane = m.lane AND b.lane = m.lane AND a.began_at >= m.joined_at AND b.began_at > a.began_at AND b.began_at > $2)
		FROM members m, venue v WHERE $3 = '' OR m.lane = $3 ORDER BY m.lane, m.state <> $1, m.joined_at DESC`, Active, now.Add(-24*time.Hour).UnixMilli(), only)
	return slices.CompactFunc(all, func(a, b Lane) bool { return a.Name == b.Name }), err
}
