package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/managercmd"
)

type statusCmd struct{ managercmd.JSONFlag }

func (c statusCmd) Run(ctx context.Context, inv *invocation) error {
	return inv.reading(func(client *control.Client, _ *config.Config) error {
		status, err := control.Get[health.Status](ctx, client, "/status", nil)
		if err != nil {
			return err
		}
		return printStatus(inv.stdout, status, c.JSON)
	})
}

func printStatus(w io.Writer, s health.Status, asJSON bool) error {
	if asJSON {
		return console.PrintJSON(w, s)
	}
	line := func(label, format string, args ...any) {
		fmt.Fprintf(w, "%-10s %s\n", label, books.Printable(strings.TrimSpace(fmt.Sprintf(format, args...))))
	}
	line("Kiosk", "%s, lane %s, version %s", s.Site.ID, s.Site.Lane, s.Version)
	if s.Running {
		if s.Link.DownSeconds > 0 {
			line("Link", "%s for %v", s.Link.State, time.Duration(s.Link.DownSeconds)*time.Second)
		} else {
			line("Link", "%s", s.Link.State)
		}
		line("Camera", "%s %s %s", s.Camera.State, s.Camera.Device, s.Camera.Mode)
		if s.Camera.Caveat != "" {
			line("", "but %s", s.Camera.Caveat)
		}
		hasKeyboardScanner := s.Keyboard.Device != ""
		if s.Serial.Device != "" || !hasKeyboardScanner {
			line("Scanner", "%s %s", s.Serial.State, s.Serial.Device)
		}
		if hasKeyboardScanner {
			line("Scanner", "%s %s", s.Keyboard.State, s.Keyboard.Device)
		}
		line("Printer", "%s %s", s.Printer.State, s.Printer.Device)
		if s.Offline.Reason != nil {
			line("Offline", "takes no sales (%s)", s.Offline.Reason.Code)
		} else {
			line("Offline", "room for $%s more, up to $%s a sale", s.Offline.Room, s.Offline.MaxSale)
		}
	}
	if s.Hub != nil {
		line("Hub", "%s %s", s.Hub.State, s.Hub.Address)
		line("Settings", "%s; from the hub: %s", s.Hub.Settings.State, strings.Join(s.Hub.Settings.FromHub, ", "))
		if s.Hub.Settings.Cause != "" {
			line("", "%s", s.Hub.Settings.Cause)
		}
	}
	line("Queue", "%d queued offline ($%s), %d unsettled in all", s.Queue.Queued, s.Queue.QueuedAmount, s.Queue.Unsettled)
	for _, raised := range s.Warnings {
		line(strings.ToUpper(string(raised.Severity)), "%s", raised.Message)
	}
	return nil
}
