package venue

import (
	"database/sql"
	"errors"
	"slices"
	"strings"
	"unicode"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
)

// CheckStand refuses what cannot be the name of a stand.
func CheckStand(name string) error {
	if !isName(name) || nameKey(name) == "" || strings.ContainsFunc(name, unicode.IsControl) {
		return sale.Saying(sale.ReasonBadRequest, `A stand needs a name of 1 to %d characters on one line, such as "Beer 112".`, sale.MaxNameLength)
	}
	return nil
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
	// The newest assignment must have the latest date, whatever the clock did.
	return t.exec(`INSERT INTO assignments (lane, since, stand) VALUES ($1, $2, $3)`, lane, max(t.v.Now().UnixMilli(), since+1), stand)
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
