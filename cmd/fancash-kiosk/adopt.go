package main

import (
	"context"
	"fmt"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
)

type adoptCmd struct{}

func (adoptCmd) Help() string {
	return "A journal that is found on another machine or lane leaves the sales that it brought along alone. " +
		"Adopt it only if its old place will never run again, or two copies could pay one refund twice."
}

func (adoptCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	from, err := daemon.Adopt(ctx, &cfg, version)
	switch {
	case err != nil:
	case from == "":
		_, err = fmt.Fprintln(inv.stdout, "The journal belongs here already, so there is nothing to adopt.")
	default:
		_, err = fmt.Fprintf(inv.stdout, "Adopted the sales from %s. This lane now settles and refunds them.\n", from)
	}
	return err
}
