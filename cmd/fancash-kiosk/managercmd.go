package main

import (
	"time"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/settings"
)

// managerEnv connects the managers' commands to this lane.
func (inv *invocation) managerEnv() *managercmd.Env {
	type use = func(*control.Client, *time.Location) error
	inZone := func(f use) func(*control.Client, *config.Config) error {
		return func(client *control.Client, cfg *config.Config) error { return f(client, cfg.Site.TimeZone) }
	}
	return &managercmd.Env{
		Program: program.Kiosk, Stdout: inv.stdout, Stderr: inv.stderr, NewPIN: inv.prompter().NewPIN,
		Reading:  func(f use) error { return inv.reading(inZone(f)) },
		Changing: func(f use) error { return inv.changing(inZone(f)) },
		HubManagers: func() pin.Roster {
			cfg, _ := config.Load(inv.configPath) // StaffFile reports the error
			return settings.ReadFollowed(cfg.StateDir).Managers
		},
		StaffFile: func() (string, error) {
			cfg, err := config.Load(inv.configPath)
			return cfg.Manager.StaffFile, err
		},
	}
}
