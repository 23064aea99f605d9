package main

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
)

type lanesCmd struct {
	All bool `help:"Also list the machines whose place another has taken."`
	placeFlags
	managercmd.JSONFlag
}

// placeFlags narrow a list of lanes.
type placeFlags struct {
	Lane  []string `help:"Only this lane. Repeat it for several." placeholder:"NAME" sep:"none"`
	Stand []string `help:"Only the lanes of this stand. Repeat it for several." placeholder:"NAME" sep:"none"`
}

func (f placeFlags) isSet() bool {
	return strings.TrimSpace(strings.Join(slices.Concat(f.Lane, f.Stand), "")) != ""
}

func (f placeFlags) getLanes(ctx context.Context, client *control.Client, all bool) (server.Lanes, error) {
	return control.Get[server.Lanes](ctx, client, "/lanes", url.Values{"all": {strconv.FormatBool(all)}, "lane": f.Lane, "stand": f.Stand})
}

const noLaneSelected = "No such lane is in that stand."

func (c lanesCmd) Run(ctx context.Context, env *managercmd.Env) error {
	return env.Reading(func(client *control.Client, zone *time.Location) error {
		board, err := c.getLanes(ctx, client, c.All)
		switch {
		case err != nil:
			return err
		case c.JSON:
			return console.PrintJSON(env.Stdout, board)
		case len(board.Lanes) == 0 && c.isSet():
			fmt.Fprintln(env.Stdout, noLaneSelected)
			return nil
		case len(board.Lanes) == 0:
			fmt.Fprintln(env.Stdout, "No lane has joined. Start with: fancash-hub invite")
			return nil
		}
		table := tabwriter.NewWriter(env.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "LANE\tSTATE\tLINK\tCAMERA\tQUEUED\tVERSION\tSETTINGS\tLAST CONTACT\tID\tSTAND\tTROUBLE")
		for _, l := range board.Lanes {
			var codes []string
			for _, w := range l.Warnings {
				codes = append(codes, string(w.Code))
			}
			queued := fmt.Sprintf("%d ($%s)", l.Queue.Queued, l.Queue.QueuedAmount)
			if l.State == venue.Retired {
				queued = "taken over"
			}
			cells := []string{l.Lane, laneState(l), l.Link, l.Camera, queued, laneVersion(l), string(l.Settings), lastContact(l, zone), l.ID, l.Stand, strings.Join(codes, ", ")}
			for i := range cells {
				cells[i] = cmp.Or(books.Printable(cells[i]), "-")
			}
			fmt.Fprintln(table, strings.Join(cells, "\t"))
		}
		return table.Flush()
	})
}

func laneState(l server.Lane) string {
	if l.Closed {
		return "closed"
	}
	if l.AwaitsRetire {
		return string(l.State) + ", awaits retire"
	}
	return string(l.State)
}

func laneVersion(l server.Lane) string {
	if l.VersionBehind {
		return l.Version + " (behind)"
	}
	return l.Version
}

func lastContact(l server.Lane, zone *time.Location) string {
	return fmt.Sprintf("%s (%v ago)", l.LastContact.In(zone).Format(time.DateTime), max(0, time.Since(l.LastContact)).Round(time.Second))
}

type revokeCmd struct {
	Lane string `arg:"" help:"The lane's site.lane, or the machine's id from fancash-hub lanes."`
	managercmd.ByFlag
}

func (revokeCmd) Help() string {
	return "For a lane that is stolen or not to be trusted. It changes nothing at the hub from then on, until it joins with a new invitation."
}

func (c revokeCmd) Run(ctx context.Context, env *managercmd.Env) error {
	return env.Changing(func(client *control.Client, _ *time.Location) error {
		if _, err := control.Post[server.Lanes](ctx, client, "/lanes/revoke", "", server.LaneRequest{Lane: c.Lane, By: c.Name()}); err != nil {
			return err
		}
		fmt.Fprintf(env.Stdout, "Lane %s is shut out. If it is gone for good, retire it, and the hub collects its queue.\n", books.Printable(c.Lane))
		return nil
	})
}
