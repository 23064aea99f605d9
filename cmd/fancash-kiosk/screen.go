package main

import (
	"context"
	"log/slog"

	"fancash-kiosk/internal/kiosk/screen"
)

type screenCmd struct {
	Browser []string `arg:"" help:"Chromium, its flags and the page's address, after --."`
}

func (screenCmd) Help() string {
	return `The unit fancash-kiosk-screen runs this. It reads no config, and ends when the browser does.

Example:

	fancash-kiosk screen -- chromium --kiosk --kiosk-printing http://127.0.0.1:8470/`
}

func (c screenCmd) Run(ctx context.Context, inv *invocation) error {
	return screen.Run(ctx, c.Browser, inv.stderr, slog.New(slog.NewTextHandler(inv.stderr, nil)))
}
