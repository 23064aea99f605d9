package main

import (
	"context"
	"fmt"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/web/booksapi"
)

type syncCmd struct {
	managercmd.ByFlag
	managercmd.JSONFlag
}

func (syncCmd) Help() string {
	return "The daemon does this by itself as soon as it can. Exits non-zero if sales are left unsettled."
}

func (c syncCmd) Run(ctx context.Context, inv *invocation) error {
	return inv.changing(func(client *control.Client, _ *config.Config) error {
		status, err := control.Post[health.Status](ctx, client, "/sync?wait=2m", "", booksapi.ByRequest{By: c.Name()})
		if err == nil {
			err = printStatus(inv.stdout, status, c.JSON)
		}
		if err == nil && status.Queue.Unsettled > 0 {
			err = fmt.Errorf("sales still unsettled: %d; they are safe in the journal, and the daemon keeps trying", status.Queue.Unsettled)
		}
		return err
	})
}
