package main

import (
	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
)

// reading runs use against the daemon or, if that is stopped, its journal.
func (inv *invocation) reading(use func(*control.Client, *config.Config) error) error {
	return inv.withClient(func(cfg *config.Config) (*control.Client, error) { return daemon.ConnectOrRead(cfg, version) }, use)
}

// changing runs use against the daemon.
func (inv *invocation) changing(use func(*control.Client, *config.Config) error) error {
	return inv.withClient(func(cfg *config.Config) (*control.Client, error) { return control.Connect(program.Kiosk, cfg.StateDir) }, use)
}

// withClient loads the config, connects, and closes the client after use.
func (inv *invocation) withClient(connect func(*config.Config) (*control.Client, error), use func(*control.Client, *config.Config) error) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	client, err := connect(&cfg)
	if err != nil {
		return err
	}
	defer client.Close()
	return use(client, &cfg)
}
