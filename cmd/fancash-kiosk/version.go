package main

import "fancash-kiosk/internal/app/console"

// version is set by the Makefile.
var version = "dev"

type versionCmd struct{}

func (versionCmd) Run(inv *invocation) error { return console.PrintVersion(inv.stdout, version) }
