package main

import (
	"context"
	"errors"
	"fmt"
	"io"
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
	File  string `arg:"" help:"A file that backup made."`
	Moved bool   `help:"The hub was stopped before this backup and has not run since, so no refund need wait for the lanes. If that is untrue, a refund can be paid twice."`
}

func (restoreCmd) Help() string {
	return "Stop every hub process first. The database must be new: move hub.db away, or name an empty PostgreSQL database. " +
		"Once the hub runs again, the lanes send all that came after the backup. " +
		"A move from SQLite to PostgreSQL needs no --moved if hub.db is still in state_dir: restore compares the two."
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
	isComplete := false
	if err == nil {
		isComplete, err = c.finishMove(ctx, server.Where(cfg), inv.stderr)
	}
	// Even a failed restore may have created files that the daemon must be able to open.
	ownerErr := program.GiveToOwner(cfg.StateDir)
	if err := errors.Join(err, ownerErr); err != nil {
		return err
	}
	fmt.Fprintf(inv.stdout, "Restored. Sales: %d, closes: %d. Now start the hub: sudo systemctl start fancash-hub\n", restored.Sales, restored.Closes)
	if isComplete {
		fmt.Fprintln(inv.stdout, "The backup lacks nothing, so the hub will not wait for its lanes.")
	} else {
		fmt.Fprintln(inv.stdout, "Refunds of older sales will wait until the hub has heard from every lane.")
	}
	return nil
}

// finishMove marks the restored database as complete if the flag says so, or if the hub's
// previous SQLite database proves it.
func (c restoreCmd) finishMove(ctx context.Context, where database.Options, stderr io.Writer) (isComplete bool, err error) {
	restored, err := database.Open(ctx, where)
	if err != nil {
		return false, err
	}
	defer restored.Close()
	isComplete = c.Moved
	previousFile := filepath.Join(where.Dir, database.File)
	if _, err := os.Stat(previousFile); err == nil && where.URL != "" {
		isProven, err := supersedeSQLite(ctx, where.Dir, restored)
		if err != nil { // it may be damaged, which is a reason to restore
			fmt.Fprintf(stderr, "Cannot compare the backup with %s: %v\n", previousFile, err)
		}
		isComplete = isComplete || isProven
	}
	if !isComplete {
		return false, nil
	}
	return true, backup.MarkComplete(ctx, restored)
}

func supersedeSQLite(ctx context.Context, dir string, restored *database.DB) (lacksNothing bool, err error) {
	previous, err := database.Open(ctx, database.Options{Dir: dir})
	if err != nil {
		return false, err
	}
	defer previous.Close()
	return backup.Supersede(ctx, previous, restored)
}
