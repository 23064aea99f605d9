package main

import (
	"context"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/keyboard"
)

// allowKeyboardCmd is run by the unit, as root, before each start of the daemon.
type allowKeyboardCmd struct{}

func (allowKeyboardCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	return keyboard.Allow(ctx, cfg.Scanner.Keyboard)
}
