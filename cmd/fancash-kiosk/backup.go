package main

import (
	"context"
	"fmt"
	"io"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/control"
)

type backupCmd struct {
	File string `arg:"" help:"The file to make. It must not exist yet."`
}

func (backupCmd) Help() string {
	return "The copy is checked, and holds no secret that can be read. To restore it, stop the daemon and put it in the place of journal.db in state_dir."
}

func (c backupCmd) Run(ctx context.Context, inv *invocation) error {
	return inv.reading(func(client *control.Client, _ *config.Config) error {
		saved, err := journal.SaveBackup(c.File, func(w io.Writer) error { return client.Download(ctx, "/snapshot", nil, w) })
		if err != nil {
			return err
		}
		text := fmt.Sprintf("Saved and checked %s. Sales in it: %d\n", c.File, saved.Sales)
		if saved.Damaged {
			text += describeLosses(saved.Salvaged) + "The journal is damaged, and the backup holds all that is intact. To mend the journal, " + journal.RepairAdvice + "\n"
		}
		_, err = io.WriteString(inv.stdout, text)
		return err
	})
}
