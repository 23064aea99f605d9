package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/booksapi"
)

type statusCmd struct {
	placeFlags
	managercmd.JSONFlag
}

func (c statusCmd) Run(ctx context.Context, env *managercmd.Env) error {
	return env.Reading(func(client *control.Client, zone *time.Location) error {
		if c.isSet() {
			return c.showLanes(ctx, client, env.Stdout, zone)
		}
		status, err := control.Get[server.Status](ctx, client, "/status", nil)
		if err != nil {
			return err
		}
		return printStatus(env.Stdout, status, c.JSON)
	})
}

func printLine(w io.Writer, label, format string, args ...any) {
	fmt.Fprintf(w, "%-10s %s\n", label, books.Printable(strings.TrimSpace(fmt.Sprintf(format, args...))))
}

func printQueue(w io.Writer, q server.Queue, warnings []warning.Warning) {
	printLine(w, "Queue", "%d queued offline ($%s), %d unsettled in all", q.Queued, q.QueuedAmount, q.Unsettled)
	for _, raised := range warnings {
		printLine(w, strings.ToUpper(string(raised.Severity)), "%s", raised.Message)
	}
}

func printStatus(w io.Writer, s server.Status, asJSON bool) error {
	if asJSON {
		return console.PrintJSON(w, s)
	}
	lanes, e := s.Venue.Lanes, s.Venue.Exposure
	printLine(w, "Hub", "%s, version %s, on %s", s.Site.ID, s.Version, s.Venue.Database)
	if s.Running {
		printLine(w, "Link", "%s", s.Link.State)
	}
	printLine(w, "Lanes", "%d, of which %d closed and %d in trouble (%d silent, %d offline)", lanes.Active, lanes.Closed, lanes.Trouble, lanes.Silent, lanes.Offline)
	printLine(w, "Exposure", "$%s of $%s: $%s queued, $%s reserved, $%s lost", e.Total, e.Cap, e.Queued, e.Reserved, e.Lost)
	if e.Alone > 0 {
		printLine(w, "", "Lanes that the hub cannot hear may have taken up to $%s more.", e.Alone)
	}
	if s.Venue.Incomplete != "" {
		printLine(w, "Books", "%s", s.Venue.Incomplete)
	}
	printQueue(w, s.Queue, s.Warnings)
	return nil
}

// showLanes shows the selected lanes in place of the hub. The JSON for one --lane is that lane alone.
func (c statusCmd) showLanes(ctx context.Context, client *control.Client, w io.Writer, zone *time.Location) error {
	board, err := c.getLanes(ctx, client, false)
	switch {
	case err != nil:
		return err
	case c.JSON && len(c.Lane) == 1 && len(board.Lanes) > 0:
		active := slices.IndexFunc(board.Lanes, func(l server.Lane) bool { return l.State == venue.Active })
		return console.PrintJSON(w, board.Lanes[max(0, active)])
	case c.JSON:
		return console.PrintJSON(w, board)
	case len(board.Lanes) == 0:
		fmt.Fprintln(w, noLaneSelected)
	}
	for i, l := range board.Lanes {
		if i > 0 {
			fmt.Fprintln(w)
		}
		printLane(w, l, zone)
	}
	return nil
}

func printLane(w io.Writer, l server.Lane, zone *time.Location) {
	printLine(w, "Lane", "%s, %s, version %s", l.Lane, laneState(l), cmp.Or(laneVersion(l), "unknown"))
	if l.Stand != "" {
		printLine(w, "Stand", "%s", l.Stand)
	}
	printLine(w, "Machine", "%s", l.ID)
	printLine(w, "Settings", "%s", l.Settings)
	printLine(w, "Contact", "%s", lastContact(l, zone))
	if l.Closed {
		return
	}
	printLine(w, "Link", "%s", l.Link)
	printLine(w, "Camera", "%s", l.Camera)
	printQueue(w, l.Queue, l.Warnings)
}

type resumeCmd struct {
	managercmd.ByFlag
	managercmd.JSONFlag
}

func (resumeCmd) Help() string {
	return "A restored hub sends no refund of an older sale until every lane has told it what it had forgotten. " +
		"If you resume, a refund that only a missing lane knows of can be made a second time."
}

func (c resumeCmd) Run(ctx context.Context, env *managercmd.Env) error {
	return env.Changing(func(client *control.Client, _ *time.Location) error {
		status, err := control.Post[server.Status](ctx, client, "/resume", "", booksapi.ByRequest{By: c.Name()})
		if err != nil {
			return err
		}
		return printStatus(env.Stdout, status, c.JSON)
	})
}
