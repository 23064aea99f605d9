package server

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/settings"
)

// ErrNotRun says that no hub has run with this config.
var ErrNotRun = errors.New("the hub has not run yet")

// CheckHasRun returns an error unless the hub's keys and database exist. A command
// must not make them, since they would then belong to the wrong user.
func CheckHasRun(cfg *settings.Hub) error {
	files := slices.Clone(venue.KeyFiles)
	if cfg.Database == "" {
		files = append(files, database.File)
	}
	for _, file := range files {
		if _, err := os.Stat(filepath.Join(cfg.StateDir, file)); errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%w: %s has no %s; start the daemon, or check state_dir", ErrNotRun, cfg.StateDir, file)
		} else if err != nil {
			return fmt.Errorf("%w; run this command with sudo", err)
		}
	}
	return nil
}

// ConnectOrRead is [control.Connect], but if the daemon is stopped it serves the
// routes that only read from the database itself, with the daemon's own handlers.
func ConnectOrRead(ctx context.Context, cfg *settings.Hub, version string) (*control.Client, error) {
	if client, err := control.Connect(program.Hub, cfg.StateDir); err == nil || errors.Is(err, fs.ErrPermission) {
		return client, err
	}
	if err := CheckHasRun(cfg); err != nil {
		return nil, err
	}
	h := &Hub{opts: Options{Version: version, Config: cfg, Logger: slog.Default()}}
	if err := h.open(ctx); err != nil {
		return nil, errors.Join(err, h.release())
	}
	return control.InProcess(h.controlHandler(), func() { _ = h.release() }), nil
}
