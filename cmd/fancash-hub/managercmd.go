package main

import (
	"context"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/settings"
)

func (inv *invocation) config() (*settings.Hub, error) {
	cfg, err := settings.LoadHub(inv.configPath)
	return &cfg, err
}

// managerEnv connects the managers' commands to this hub.
func (inv *invocation) managerEnv(ctx context.Context) *managercmd.Env {
	daemonOrDatabase := func(cfg *settings.Hub) (*control.Client, error) { return server.ConnectOrRead(ctx, cfg, version) }
	daemonOnly := func(cfg *settings.Hub) (*control.Client, error) { return control.Connect(program.Hub, cfg.StateDir) }
	return &managercmd.Env{
		Program: program.Hub, Stdout: inv.stdout, Stderr: inv.stderr, NewPIN: inv.prompter.NewPIN,
		Reading:  func(use clientFunc) error { return inv.withClient(daemonOrDatabase, use) },
		Changing: func(use clientFunc) error { return inv.withClient(daemonOnly, use) },
		StaffFile: func() (string, error) {
			cfg, err := inv.config()
			return cfg.Manager.StaffFile, err
		},
	}
}

// clientFunc is a command's work. The location is the venue's time zone.
type clientFunc = func(*control.Client, *time.Location) error

// withClient loads the config, connects, and closes the client after use.
func (inv *invocation) withClient(connect func(*settings.Hub) (*control.Client, error), use clientFunc) error {
	cfg, err := inv.config()
	if err != nil {
		return err
	}
	client, err := connect(cfg)
	if err != nil {
		return err
	}
	defer client.Close()
	return use(client, cfg.Site.TimeZone)
}
