package main

import (
	"cmp"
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

// desk gives the managers' commands this hub.
func (inv *invocation) desk(ctx context.Context) *managercmd.Env {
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
	return &managercmd.Env{
		Program: program.Hub, Stdout: inv.stdout, Stderr: inv.stderr, NewPIN: inv.prompter.NewPIN,
		Reading:  through(func(cfg *settings.Hub) (*control.Client, error) { return server.ConnectOrRead(ctx, cfg, version) }),
		Changing: through(func(cfg *settings.Hub) (*control.Client, error) { return control.Connect(program.Hub, cfg.StateDir) }),
		StaffFile: func() (string, error) {
			cfg, err := inv.config()
			return cfg.Manager.StaffFile, err
		},
	}
}

type byFlag struct {
	By string `help:"Your name, for the record. By default your login." placeholder:"NAME"`
}

func (f byFlag) name() string { return cmp.Or(f.By, managercmd.Login()) }

type jsonFlag struct {
	JSON bool `help:"Print JSON, for scripts."`
}
