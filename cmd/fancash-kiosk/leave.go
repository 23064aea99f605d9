package main

import (
	"context"
	"fmt"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
)

type leaveCmd struct {
	Force bool `help:"Leave though the hub does not answer. Only for a hub that is gone for good, or both could refund one sale."`
}

func (leaveCmd) Help() string {
	return "The lane leaves once the hub has all its sales and none is unsettled. " +
		"It then sends its own refunds again, under the offline caps of its own config."
}

func (c leaveCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	left, err := daemon.Leave(ctx, &cfg, c.Force)
	if err != nil {
		return err
	}
	if !left.WasJoined {
		_, err = fmt.Fprintln(inv.stdout, "This lane has joined no hub.")
		return err
	}
	fmt.Fprintln(inv.stdout, "This lane has left its hub, and sends its own refunds again.")
	if left.Held > 0 {
		fmt.Fprintf(inv.stdout, "Sales and refunds that the hub may have settled: %d. Check them with fancash-kiosk log --needs-attention.\n", left.Held)
	}
	if _, err := cfg.ClientSecret(); err != nil {
		fmt.Fprintf(inv.stdout, "It now needs the client secret, and then a restart (%v).\n", err)
	}
	return nil
}
