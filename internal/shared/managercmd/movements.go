package managercmd

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
)

// Movements lists the money that moved.
type Movements struct {
	selectionFlags
	Close  string `help:"Only those of this close." placeholder:"ID"`
	Format string `help:"table, csv or json." enum:"table,csv,json" default:"table"`
	JSONFlag
}

// Help returns the details that --help prints.
func (Movements) Help() string {
	return `Each capture and each refund, dated when the money moved. They sum to Fanatics' ledger. ` +
		`Oldest first; without a day, all of them.

Examples:

	${program} movements --date yesterday
	${program} movements --from 2026-03-01 --to 2026-03-31 --format csv > march.csv`
}

// Run carries out the command.
func (c Movements) Run(ctx context.Context, env *Env) error {
	return env.Reading(func(client *control.Client, _ *time.Location) error {
		params, err := c.params(ctx, client)
		if err != nil {
			return err
		}
		params.Set("close", c.Close)
		path, show := "/movements", env.printMovements
		if c.JSON || c.Format == "json" {
			show = copyReply
		} else if c.Format == "csv" {
			path, show = "/movements.csv", copyReply
		}
		out := bufio.NewWriter(env.Stdout)
		leftOut, err := client.Export(ctx, path, params, func(reply io.Reader) error { return show(out, reply) })
		err = errors.Join(err, out.Flush())
		env.warnOfDamage(leftOut)
		return err
	})
}

func copyReply(w io.Writer, reply io.Reader) error {
	_, err := io.Copy(w, reply)
	return err
}

// printMovements decodes one movement at a time, so that a list of any length streams.
func (env *Env) printMovements(w io.Writer, reply io.Reader) error {
	line := func(cells ...any) {
		fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf("%-26s  %-10s  %-7s %10s  %-16s  %-36s  %-12s  %s", cells...), " "))
	}
	decoder := json.NewDecoder(reply)
	for range 3 { // {"movements":[
		if _, err := decoder.Token(); err != nil {
			return err
		}
	}
	var totals books.Totals
	for decoder.More() {
		var m books.Movement
		if err := decoder.Decode(&m); err != nil {
			return err
		}
		if totals == (books.Totals{}) {
			line(laneCell(env.Program, "LANE")+fmt.Sprintf("%-26s", "TIME"), "DAY", "KIND", "AMOUNT", "SALE", "FANATICS ID", "BY", "ORDER")
		}
		totals.Add(m)
		line(laneCell(env.Program, m.Lane)+m.Time.Format(time.DateTime+" -07:00"), m.BusinessDay, m.Kind, m.Amount, m.SaleID,
			books.Printable(m.FanaticsID), books.Printable(m.By), books.Printable(m.OrderID))
		if m.ReturnLane != "" && m.ReturnLane != m.Lane {
			fmt.Fprintf(w, "  returned at lane %s\n", books.Printable(m.ReturnLane))
		}
	}
	if err := copyReply(io.Discard, reply); err != nil { // a reply that was cut short must not get totals
		return err
	}
	if totals == (books.Totals{}) {
		fmt.Fprintln(w, "No movements.")
	} else {
		fmt.Fprintf(w, "\nCaptured %s, refunded %s, net %s\n", totals.Captured, totals.Refunded, totals.Net)
	}
	return nil
}
