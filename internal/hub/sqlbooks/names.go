package sqlbooks

import (
	"cmp"
	"context"
	"strings"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
)

// Names implements [books.Namer].
func (b *Books) Names(ctx context.Context) (names books.Names, err error) {
	names.Lanes, err = database.Column[string](ctx, b.DB, `SELECT DISTINCT name FROM lane_names`)
	if err != nil {
		return names, failed("list the lanes' names", err)
	}
	names.Stands, err = database.Column[string](ctx, b.DB, `SELECT DISTINCT stand FROM assignments WHERE stand <> ''`)
	return names, failed("list the stands", err)
}

// place is where a sale was made. Its record has no stand, and has the name that the lane had then.
type place struct {
	lane  string // its present name; empty for a sale that no lane has uploaded
	stand string
}

// placeColumns selects a [place] from a table that has the columns lane and stand.
func placeColumns(table string) string {
	return "COALESCE((SELECT name FROM lane_names WHERE lane = " + table + ".lane), ''), " + table + ".stand"
}

func (p place) label(lane, stand *string) { *lane, *stand = cmp.Or(p.lane, *lane), p.stand }

// Await implements [books.Source].
func (b *Books) Await(ctx context.Context, id sale.ID, done func(*sale.Sale) bool) (sale.Sale, error) {
	found, err := b.Live.Await(ctx, id, done)
	if err != nil {
		return found, err
	}
	var made place
	// ctx may have ended with the wait.
	err = database.One(context.WithoutCancel(ctx), b.DB, `SELECT `+placeColumns("s")+` FROM sales s WHERE id = $1`, strings.ToUpper(string(found.ID))).
		Scan(&made.lane, &made.stand)
	made.label(&found.Lane, &found.Stand)
	return found, failed("look up a sale's lane", err)
}
