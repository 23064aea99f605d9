package main

import (
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/program"
)

// version is set by the Makefile.
var version = "dev"

type versionCmd struct{}

func (versionCmd) Run(inv *invocation) error {
	return console.PrintVersion(inv.stdout, program.Kiosk, version)
}
