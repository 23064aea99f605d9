package main

import (
	"context"
	"fmt"
	"strings"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/shared/books"
)

type joinCmd struct {
	Token []string `arg:"" help:"The invitation."`
}

func (joinCmd) Help() string {
	return "The lane makes a key of its own, sends the hub its sales, and takes the hub's offline caps. " +
		"From then on the hub sends its refunds. The daemon may be running or stopped."
}

func (c joinCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	joined, err := daemon.Join(ctx, &cfg, strings.Join(c.Token, "")) // a mail program may have broken the line
	if err == nil {
		_, err = fmt.Fprintln(inv.stdout, books.Printable(fmt.Sprintf("Lane %s has joined the hub of %s at %s.", cfg.Site.Lane, joined.Site, joined.Address)))
	}
	return err
}
