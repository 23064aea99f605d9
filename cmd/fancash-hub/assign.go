package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
)

type assignCmd struct {
	Lane    string `arg:"" help:"The lane's site.lane, or the machine's id from fancash-hub lanes."`
	Stand   string `help:"The stand. A new name makes a new stand." placeholder:"NAME" xor:"where"`
	NoStand bool   `help:"Take the lane out of its stand." xor:"where"`
	managercmd.ByFlag
	managercmd.JSONFlag
}

func (assignCmd) Help() string {
	return `A stand is an outlet, often with its own operator. The lane's sales count for it from now on. ` +
		`Earlier sales, and their refunds, keep the stand that they were made in.

Examples:

	sudo fancash-hub assign 12 --stand "Beer 112"
	sudo fancash-hub assign 12 --no-stand`
}

func (c assignCmd) Run(ctx context.Context, env *managercmd.Env) error {
	if strings.TrimSpace(c.Stand) == "" && !c.NoStand {
		return errors.New("give --stand NAME, or --no-stand to take the lane out of its stand")
	}
	return env.Changing(func(client *control.Client, _ *time.Location) error {
		request := server.AssignRequest{Lane: c.Lane, By: c.Name(), Stand: &c.Stand}
		lane, err := control.Post[server.Lane](ctx, client, "/lanes/assign", "", request)
		switch {
		case err != nil:
			return err
		case c.JSON:
			return console.PrintJSON(env.Stdout, lane)
		case lane.Stand == "":
			fmt.Fprintf(env.Stdout, "Lane %s is in no stand.\n", books.Printable(lane.Lane))
		default:
			fmt.Fprintf(env.Stdout, "Lane %s is in the stand %s.\n", books.Printable(lane.Lane), books.Printable(lane.Stand))
		}
		return nil
	})
}
