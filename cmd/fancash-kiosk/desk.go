package main

import (
	"context"
	"errors"
	"io"
	"time"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/internal/app/desk"
	"fancash-kiosk/internal/disk/textfile"
	"fancash-kiosk/internal/tech/setup"
)

// desk gives the managers' commands this lane.
func (inv *invocation) desk() *desk.Env {
	type use = func(*control.Client, *time.Location) error
	inZone := func(f use) func(*control.Client, *config.Config) error {
		return func(client *control.Client, cfg *config.Config) error { return f(client, cfg.Site.TimeZone) }
	}
	return &desk.Env{
		Stdout: inv.stdout, Stderr: inv.stderr, NewPIN: inv.newPIN, WriteForDaemon: setup.WriteForDaemon,
		Reading:  func(f use) error { return inv.reading(inZone(f)) },
		Changing: func(f use) error { return inv.changing(inZone(f)) },
		StaffFile: func() (string, error) {
			cfg, err := config.Load(inv.configPath)
			return cfg.Manager.StaffFile, err
		},
	}
}

func (inv *invocation) newPIN(ctx context.Context, file string) (string, error) {
	if file != "" {
		text, err := inv.readInput(file)
		if err != nil {
			return "", err
		}
		return textfile.Line(text)
	}
	p := newPrompter(inv)
	digits, err := p.askHidden(ctx, "Their PIN, 4 to 12 digits")
	if errors.Is(err, io.EOF) {
		return "", errors.New("the PIN is missing; type it, or give --pin-file")
	}
	if err == nil && p.terminal != nil {
		if again, _ := p.askHidden(ctx, "The PIN again"); again != digits {
			return "", errors.New("the two PINs differ; nothing was changed")
		}
	}
	return digits, err
}
