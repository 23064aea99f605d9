package main

import (
	"context"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/service"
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
	hub, err := server.Open(ctx, server.Options{Version: version, Config: cfg, Secrets: secrets, Logger: service.NewLogger(inv.stderr, cfg.LogLevel)})
	if err != nil {
		return err
	}
	return hub.Run(ctx)
}
