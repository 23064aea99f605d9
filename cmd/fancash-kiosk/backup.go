package main

import (
	"context"
	"fmt"
	"io"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/store"
)

type backupCmd struct {
	File string `arg:"" help:"The file to make. It must not exist yet."`
}

func (backupCmd) Help() string {
	return "The copy is checked, and holds no secret that can be read. To restore it, stop the daemon and put it in the place of journal.db in state_dir."
}

func (c backupCmd) Run(ctx context.Context, inv *invocation) error {
	return inv.reading(func(client *control.Client, _ *config.Config) error {
		sales, err := store.SaveBackup(c.File, func(w io.Writer) error { return client.Download(ctx, "/snapshot", nil, w) })
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(inv.stdout, "Saved and checked %s. Sales in it: %d\n", c.File, sales)
		return err
	})
}
