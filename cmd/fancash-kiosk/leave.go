package main

import (
	"context"
	"fmt"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/shared/settings"
)

type leaveCmd struct {
	Force bool `help:"Leave though the hub does not answer. Only for a hub that is gone for good, or both could refund one sale."`
}

func (leaveCmd) Help() string {
	return "The lane leaves once the hub has all its sales and none is unsettled. " +
		"It then sends its own refunds again, with its own config, client secret and managers."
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
	inForce, _ := cfg.ClientSecret() // the error is the same as below
	own, err := settings.Own(&cfg).ClientSecret()
	if err == nil && own != inForce {
		fmt.Fprintln(inv.stdout, "Its own client secret is older than the hub's. Give it the present one with fancash-kiosk setup, and restart it.")
	}
	if err != nil {
		fmt.Fprintf(inv.stdout, "It now needs the client secret, and then a restart (%v).\n", err)
	}
	return nil
}
