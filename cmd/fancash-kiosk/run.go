package main

import (
	"context"
	"log/slog"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/shared/service"
)

type runCmd struct{}

func (runCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	secrets, err := service.LoadSecrets(&cfg)
	if err != nil {
		return err
	}
	d, err := daemon.Open(daemon.Options{Version: version, Config: &cfg, Secrets: secrets, Logger: slog.New(slog.NewTextHandler(inv.stderr, nil))})
	if err != nil {
		return err
	}
	return d.Run(ctx)
}
