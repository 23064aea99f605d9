package main

import (
	"fmt"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
)

type linkCmd struct{}

func (linkCmd) Run(inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(inv.stdout, daemon.SignInLink(&cfg))
	return err
}
