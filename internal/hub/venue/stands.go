package venue

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"
	"unicode"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
)

// CheckStand refuses what cannot be the name of a stand.
func CheckStand(name string) error {
	if !isName(name) || daybook.NameKey(name) == "" || strings.ContainsFunc(name, unicode.IsControl) {
		return sale.Saying(sale.ReasonBadRequest, `A stand needs a name of 1 to %d characters on one line, such as "Beer 112".`, sale.MaxNameLength)
	}
	return nil
}

// Assign puts a lane in a stand from now on, or with an empty stand takes it out. lane is its name or its id.
func (v *Venue) Assign(ctx context.Context, lane, stand string) (assigned Lane, err error) {
	_ = v.saveContacts(ctx) // if this fails, the write below fails too and reports it
	err = v.write(ctx, "assign a lane", func(t *txn) error {
		machine, err := t.findMachine(lane, func(l *Lane) bool { return l.State == Active })
		if err != nil {
			return err
		}
		if err := t.assign(machine.lane, stand); err != nil {
			return err
		}
		assigned, err = t.findMachine(machine.ID)
		return err
	})
	return assigned, err
}

// assign puts a lane in a stand from now on. An empty stand takes the lane out of its stand.
func (t *txn) assign(lane laneID, stand string) error {
	stand, err := t.spellStand(stand)
	if err != nil {
		return err
	}
	var current string
	var since int64
	err = t.row(`SELECT stand, since FROM assignments WHERE lane = $1 ORDER BY since DESC LIMIT 1`, lane).Scan(&current, &since)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	if stand == current {
		return nil
	}
	if since == 0 {
		return t.assignFirst(lane, stand)
	}
	// The newest assignment must have the latest date, whatever the clock did.
	return t.exec(`INSERT INTO assignments (lane, since, stand) VALUES ($1, $2, $3)`, lane, max(t.v.Now().UnixMilli(), since+1), stand)
}

// assignFirst puts a lane in its first stand. If the lane has not finished its first upload, the stand counts
// from the time that it joined. That is the case when an invitation names the stand.
func (t *txn) assignFirst(lane laneID, stand string) error {
	since := t.v.Now().UnixMilli()
	err := t.row(`SELECT joined_at FROM members WHERE lane = $1 AND era = 0 AND state = $2`, lane, Active).Scan(&since)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	return t.exec(`INSERT INTO assignments (lane, since, stand) VALUES ($1, $2, $3)`, lane, since, stand)
}

// standAt is the SQL for the stand that the lane id $1 was in at a time.
func standAt(time string) string {
	return `COALESCE((SELECT stand FROM assignments WHERE lane = $1 AND since <= ` + time + ` ORDER BY since DESC LIMIT 1), '')`
}

// standOf gives the stand of a sale that arrives for the first time, by the sale's date. The lane's clock
// dates the sale and the hub's clock dates an assignment. If the clocks differ, a sale made just before or after an
// assignment may get the wrong stand. Once a lane has caught up, an earlier date than its joining counts as that time.
func (t *txn) standOf(from *member, s *sale.Sale) (stand string, err error) {
	made := s.CreatedAt.UnixMilli()
	if from.era == t.Era {
		var joined int64
		if err := t.row(`SELECT joined_at FROM members WHERE key_hash = $1`, from.key).Scan(&joined); err != nil {
			return "", err
		}
		made = max(made, joined)
	}
	err = t.row(`SELECT `+standAt("$2"), from.lane, made).Scan(&stand)
	return stand, err
}

// inheritStands merges an heir's assignments into those of the lane id that it takes. The heir's sales
// that arrived in no stand, just before the hub recognised the journal, get the stand of that history.
func (t *txn) inheritStands(heir, earlier laneID) error {
	for _, query := range []string{
		`DELETE FROM assignments WHERE lane = $1 AND since IN (SELECT since FROM assignments WHERE lane = $2)`,
		`UPDATE assignments SET lane = $1 WHERE lane = $2`,
		`UPDATE sales SET stand = ` + standAt("sales.created_at") + ` WHERE lane = $2 AND stand = ''`,
	} {
		if err := t.exec(query, earlier, heir); err != nil {
			return err
		}
	}
	return t.exec(`UPDATE movements SET stand = (SELECT stand FROM sales WHERE number = movements.sale) WHERE sale IN (SELECT number FROM sales WHERE lane = $1)`, heir)
}

// spellStand checks a stand's name, and returns the spelling that the stand already has, if it exists.
func (t *txn) spellStand(name string) (string, error) {
	if name == "" {
		return "", nil
	}
	if err := CheckStand(name); err != nil {
		return "", err
	}
	known, err := database.Column[string](t.ctx, t.tx, `SELECT DISTINCT stand FROM assignments`)
	if i := slices.IndexFunc(known, func(stand string) bool { return SameName(stand, name) }); i >= 0 {
		return known[i], nil
	}
	return strings.TrimSpace(name), err
}
