package managercmd

import (
	"context"
	"fmt"
	"io"
	"net/url"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
)

// printTakings puts the name last, so that a long one pushes no figure out of its column.
func (c Report) printTakings(ctx context.Context, w io.Writer, client *control.Client, params url.Values) error {
	takings, err := control.Get[books.VenueTakings](ctx, client, "/report/lanes", params)
	switch {
	case err != nil:
		return err
	case c.JSON:
		return printJSON(w, takings)
	case len(takings.Lanes) == 0:
		fmt.Fprintln(w, "No sales.")
		return nil
	}
	if takings.Incomplete != "" {
		fmt.Fprintf(w, "%s\n\n", books.Printable(takings.Incomplete))
	}
	const format = "%7v %11s %11s %11s %11s  %s\n"
	heading := func(name string) { fmt.Fprintf(w, format, "SALES", "CAPTURED", "REFUNDED", "NET", "PENDING", name) }
	row := func(name string, t books.Takings) {
		fmt.Fprintf(w, format, t.Sales, t.Captured, t.Refunded, t.Net, t.Pending, books.Printable(name))
	}
	if c.ByStand {
		heading("STAND")
		for _, stand := range takings.Stands {
			row(books.StandLabel(stand.Stand), stand.Takings)
		}
	} else {
		heading("LANE")
		for _, lane := range takings.Lanes {
			row(lane.Lane, lane.Takings)
		}
	}
	return nil
}
