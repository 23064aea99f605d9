package main

import (
	"context"
	"log/slog"

	"fancash-kiosk/internal/app/service"
	"fancash-kiosk/internal/hub/front"
)

type runCmd struct{}

func (runCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := inv.config()
	if err != nil {
		return err
	}
	secrets, err := service.LoadSecrets(&cfg.Config)
	if err != nil {
		return err
	}
	hub, err := front.Open(ctx, front.Options{Version: version, Config: cfg, Secrets: secrets, Logger: slog.New(slog.NewTextHandler(inv.stderr, nil))})
	if err != nil {
		return err
	}
	return hub.Run(ctx)
}
