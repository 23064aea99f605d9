package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
)

type inviteCmd struct {
	Uses     int      `help:"How many lanes may join with it, up to 1000." default:"1" placeholder:"N"`
	Stand    string   `help:"The stand that they are put in." placeholder:"NAME"`
	NoSecret bool     `help:"Keep the client secret off them. They get their tokens through the hub, and are offline without it."`
	Address  []string `help:"Where lanes reach the hub, as HOST or HOST:PORT; repeat it for each hub process. By default the config's addresses, or else this machine's." placeholder:"ADDR"`
	ValidFor string   `help:"How long it can be used, up to 720h." default:"1h" placeholder:"TIME"`
	managercmd.JSONFlag
}

func (inviteCmd) Help() string {
	return `On each lane, run: sudo fancash-kiosk join LINE --lane NAME. Keep the line secret, since it gives a machine the client secret.

Examples:

	sudo fancash-hub invite
	sudo fancash-hub invite --uses 12 --stand "Beer 112" --valid-for 8h`
}

func (c inviteCmd) Run(ctx context.Context, env *managercmd.Env) error {
	return env.Changing(func(client *control.Client, _ *time.Location) error {
		request := server.InviteRequest{Addresses: c.Address, ValidFor: c.ValidFor, Uses: &c.Uses, Stand: c.Stand, NoSecret: c.NoSecret}
		invitation, err := control.Post[server.Invitation](ctx, client, "/invitations", "", request)
		if err != nil {
			return err
		}
		if c.JSON {
			return console.PrintJSON(env.Stdout, invitation)
		}
		lanes := "one lane"
		if c.Uses > 1 {
			lanes = fmt.Sprint(c.Uses, " lanes")
		}
		fmt.Fprintf(env.Stderr, "Invitation %s is for %s, until %s, and has them call %s.\nOn each, run this with the line below: sudo fancash-kiosk join LINE --lane NAME\n",
			invitation.ID, lanes, invitation.ExpiresAt.Format("2006-01-02 15:04"), strings.Join(invitation.Addresses, " or "))
		_, err = fmt.Fprintln(env.Stdout, invitation.Token)
		return err
	})
}

type invitationsCmd struct {
	List     listInvitations    `cmd:"" default:"withargs" help:"List the invitations with which lanes can still join."`
	Withdraw withdrawInvitation `cmd:"" help:"End an invitation. The lanes that have joined with it stay."`
}

type listInvitations struct{ managercmd.JSONFlag }

func (c listInvitations) Run(ctx context.Context, env *managercmd.Env) error {
	return env.Changing(func(client *control.Client, _ *time.Location) error {
		open, err := control.Get[server.Invitations](ctx, client, "/invitations", nil)
		switch {
		case err != nil:
			return err
		case c.JSON:
			return console.PrintJSON(env.Stdout, open)
		case len(open.Invitations) == 0:
			fmt.Fprintln(env.Stdout, "No invitation is open.")
			return nil
		}
		table := tabwriter.NewWriter(env.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "ID\tUSED\tUNTIL\tGIVES THE SECRET\tSTAND")
		for _, i := range open.Invitations {
			fmt.Fprintf(table, "%s\t%d of %d\t%s\t%t\t%s\n", i.ID, i.Used, i.Uses, i.ExpiresAt.Format("2006-01-02 15:04"), !i.NoSecret, cmp.Or(books.Printable(i.Stand), "-"))
		}
		return table.Flush()
	})
}

type withdrawInvitation struct {
	ID string `arg:"" help:"The invitation's id."`
}

func (c withdrawInvitation) Run(ctx context.Context, env *managercmd.Env) error {
	return env.Changing(func(client *control.Client, _ *time.Location) error {
		if _, err := control.Post[server.Invitations](ctx, client, "/invitations/withdraw", "", server.WithdrawRequest{ID: c.ID}); err != nil {
			return err
		}
		fmt.Fprintln(env.Stdout, "No more lanes can join with that invitation.")
		return nil
	})
}
