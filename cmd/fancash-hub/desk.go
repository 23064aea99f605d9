package main

import (
	"cmp"
	"context"
	"time"

	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/internal/app/desk"
	"fancash-kiosk/internal/app/settings"
	"fancash-kiosk/internal/hub/front"
	"fancash-kiosk/internal/tech/setup"
)

func (inv *invocation) config() (*settings.Hub, error) {
	cfg, err := settings.Load(inv.configPath, settings.ParseHub)
	return &cfg, err
}

// desk gives the managers' commands this hub.
func (inv *invocation) desk(ctx context.Context) *desk.Env {
	type use = func(*control.Client, *time.Location) error
	through := func(connect func(*settings.Hub) (*control.Client, error)) func(use) error {
		return func(f use) error {
			cfg, err := inv.config()
			if err != nil {
				return err
			}
			client, err := connect(cfg)
			if err != nil {
				return err
			}
			defer client.Close()
			return f(client, cfg.Site.TimeZone)
		}
	}
	return &desk.Env{
		Stdout: inv.stdout, Stderr: inv.stderr, NewPIN: inv.prompter.NewPIN, WriteForDaemon: setup.WriteForDaemon,
		Reading:  through(func(cfg *settings.Hub) (*control.Client, error) { return front.ConnectOrRead(ctx, cfg, version) }),
		Changing: through(func(cfg *settings.Hub) (*control.Client, error) { return control.Connect(cfg.StateDir) }),
		StaffFile: func() (string, error) {
			cfg, err := inv.config()
			return cfg.Manager.StaffFile, err
		},
	}
}

type byFlag struct {
	By string `help:"Your name, for the record. By default your login." placeholder:"NAME"`
}

func (f byFlag) name() string { return cmp.Or(f.By, desk.Login()) }

type jsonFlag struct {
	JSON bool `help:"Print JSON, for scripts."`
}
