package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/kiosk/web"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
)

// ErrNoJournal says that the daemon has never run with this config.
var ErrNoJournal = errors.New("the kiosk has not run yet")

// ConnectOrRead is [control.Connect], but if the daemon is stopped it serves the routes
// that only read from the journal itself, with the daemon's own handlers.
func ConnectOrRead(cfg *settings.Config, version string) (*control.Client, error) {
	if client, err := control.Connect(program.Kiosk, cfg.StateDir); err == nil || errors.Is(err, fs.ErrPermission) {
		return client, err
	}
	opened, err := journal.OpenReadOnly(cfg.StateDir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: %s has no journal; start the daemon, or check state_dir", ErrNoJournal, cfg.StateDir)
	}
	if err != nil {
		return nil, err
	}
	secrets, _ := service.LoadSecrets(cfg) // only for the certificates' dates; doctor reports a file that is wrong
	parts := &health.Parts{
		Version: version, Journal: opened, ListenCertificate: secrets.Certificate, RemoteCertificate: secrets.RemoteCertificate,
	}
	parts.SetConfig(cfg)
	handlers := web.New(web.Options{Parts: parts, Logger: slog.Default()})
	return control.InProcess(handlers.ControlHandler(), func() { _ = opened.Close() }), nil
}
