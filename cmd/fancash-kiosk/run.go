package main

import (
	"context"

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
	d, err := daemon.Open(daemon.Options{Version: version, Config: &cfg, Secrets: secrets, Logger: service.NewLogger(inv.stderr, cfg.LogLevel)})
	if err != nil {
		return err
	}
	return d.Run(ctx)
}
