package main

import (
	"context"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/internal/app/web/office"
)

type cancelCmd struct {
	Sale string `arg:"" help:"The sale's id."`
	byFlag
	jsonFlag
}

func (c cancelCmd) Run(ctx context.Context, inv *invocation) error {
	return inv.changing(func(client *control.Client, cfg *config.Config) error {
		sale, err := control.Post[books.Sale](ctx, client, salePath(c.Sale)+"/cancel", "", office.ByRequest{By: c.name()})
		if err != nil {
			return err
		}
		return c.printSale(inv.stdout, sale, cfg.Site.TimeZone)
	})
}
