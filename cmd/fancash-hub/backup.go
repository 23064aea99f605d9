package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fancash-kiosk/internal/hub/backup"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/program"
)

type backupCmd struct {
	File string `arg:"" help:"The file to make. It must not exist yet."`
}

func (backupCmd) Help() string {
	return "The copy is checked, holds no secret that can be read, and restores into either engine. " +
		"It is of use only with hub.key and seal.key from state_dir, which never change: keep a copy of those apart from it."
}

func (c backupCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := inv.config()
	if err != nil {
		return err
	}
	if err := server.CheckHasRun(cfg); err != nil {
		return err
	}
	db, err := database.Open(ctx, server.Where(cfg))
	if err != nil {
		return err
	}
	defer db.Close()
	saved, err := backup.Save(ctx, db, c.File)
	if err == nil {
		fmt.Fprintf(inv.stdout, "Saved and checked %s. Sales in it: %d\nTo restore it you also need %s from %s. Keep them apart from it.\n",
			c.File, saved.Sales, strings.Join(venue.KeyFiles, " and "), cfg.StateDir)
	}
	return err
}

type restoreCmd struct {
	File string `arg:"" help:"A file that backup made."`
}

func (restoreCmd) Help() string {
	return "Stop every hub process first. The database must be new: move hub.db away, or name an empty PostgreSQL database. " +
		"Once the hub runs again, the lanes send all that came after the backup."
}

func (c restoreCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := inv.config()
	if err != nil {
		return err
	}
	lock, err := server.Lock(cfg.StateDir)
	if err != nil {
		return err
	}
	defer lock.Close()
	for _, name := range venue.KeyFiles {
		if _, err := os.Stat(filepath.Join(cfg.StateDir, name)); err != nil {
			return fmt.Errorf("%w; first put the hub's %s back", err, strings.Join(venue.KeyFiles, " and "))
		}
	}
	restored, err := backup.Restore(ctx, c.File, cfg.StateDir, func() (*database.DB, error) { return database.Open(ctx, server.Where(cfg)) })
	if errors.Is(err, backup.ErrInUse) && cfg.Database == "" {
		err = fmt.Errorf("%w; move %s* away first", err, filepath.Join(cfg.StateDir, database.File))
	} else if errors.Is(err, backup.ErrInUse) {
		err = fmt.Errorf("%w; make an empty one, and name it in the config", err)
	}
	// Even a failed restore may have created files that the daemon must be able to open.
	ownerErr := program.GiveToOwner(cfg.StateDir)
	if err := errors.Join(err, ownerErr); err != nil {
		return err
	}
	fmt.Fprintf(inv.stdout, "Restored. Sales: %d, closes: %d. Now start the hub: sudo systemctl start fancash-hub\n", restored.Sales, restored.Closes)
	return nil
}
