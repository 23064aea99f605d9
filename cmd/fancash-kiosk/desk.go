package main

import (
	"time"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/internal/app/desk"
	"fancash-kiosk/internal/tech/setup"
)

// desk gives the managers' commands this lane.
func (inv *invocation) desk() *desk.Env {
	type use = func(*control.Client, *time.Location) error
	inZone := func(f use) func(*control.Client, *config.Config) error {
		return func(client *control.Client, cfg *config.Config) error { return f(client, cfg.Site.TimeZone) }
	}
	return &desk.Env{
		Stdout: inv.stdout, Stderr: inv.stderr, NewPIN: inv.prompter().NewPIN, WriteForDaemon: setup.WriteForDaemon,
		Reading:  func(f use) error { return inv.reading(inZone(f)) },
		Changing: func(f use) error { return inv.changing(inZone(f)) },
		StaffFile: func() (string, error) {
			cfg, err := config.Load(inv.configPath)
			return cfg.Manager.StaffFile, err
		},
	}
}
