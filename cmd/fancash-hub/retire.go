package main

import (
	"context"
	"fmt"
	"io"
	"net/url"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/program"
)

type retireCmd struct {
	Lane string `arg:"" help:"The lane's site.lane, or the machine's id from fancash-hub lanes."`
	Yes  bool   `help:"Do it. Without this, the sales are only listed."`
	managercmd.ByFlag
	managercmd.JSONFlag
}

func (retireCmd) Help() string {
	return `For a lane that is dead, replaced or has left. Any of its sales can then be refunded at the hub or at another lane. ` +
		`The hub collects the sales as it last heard of them. If the lane cancelled one after its last contact, ` +
		`that customer is charged and has to be refunded: ask the cashier first.

Examples:

	sudo fancash-hub retire 12
	sudo fancash-hub retire 12 --yes`
}

func (c retireCmd) Run(ctx context.Context, env *managercmd.Env) error {
	return env.Changing(func(client *control.Client, zone *time.Location) (err error) {
		var taken server.Retirement
		if c.Yes {
			taken, err = control.Post[server.Retirement](ctx, client, "/lanes/retire", "", server.LaneRequest{Lane: c.Lane, By: c.Name()})
		} else {
			taken, err = control.Get[server.Retirement](ctx, client, "/lanes/retire", url.Values{"lane": {c.Lane}})
		}
		if err != nil {
			return err
		}
		if c.JSON {
			return console.PrintJSON(env.Stdout, taken)
		}
		c.print(env.Stdout, taken, zone)
		return nil
	})
}

func (c retireCmd) print(w io.Writer, taken server.Retirement, zone *time.Location) {
	fmt.Fprintf(w, "Lane %s (machine %s) was last heard at %s. Its unsettled sales: %d\n", books.Printable(taken.Lane.Lane), taken.Lane.ID, lastContact(taken.Lane, zone), len(taken.Sales))
	table := managercmd.SaleTable{Program: program.Hub, Out: w, Zone: zone}
	for _, s := range taken.Sales {
		table.Row(s)
	}
	if taken.Reserved > 0 {
		fmt.Fprintf(w, "It had also reserved $%s for sales that never arrived. The hub cannot collect those.\n", taken.Reserved)
	}
	if c.Yes {
		fmt.Fprintln(w, "\nThe lane is retired, and the hub collects these sales. Any of its sales can be refunded at the hub or at another lane.")
		return
	}
	if taken.Lane.State == venue.Left {
		fmt.Fprintln(w, "\nThis machine has left the hub, which knows of no refund that it has made since. Check its log if you still can.")
	}
	if taken.Lane.State == venue.Active && !taken.Lane.Silent && !taken.Lane.Closed {
		fmt.Fprintln(w, "\nThis lane was heard a moment ago, and may be alive.")
	}
	fmt.Fprintln(w, "\nNothing was changed. The hub knows of no cancellation after that contact, so ask the cashier. Then run this again with --yes.")
}
