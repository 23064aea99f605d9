package managercmd

import (
	"context"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/web/booksapi"
)

// Cancel withdraws a sale.
type Cancel struct {
	Sale string `arg:"" help:"The sale's id."`
	ByFlag
	JSONFlag
}

// Run carries out the command.
func (c Cancel) Run(ctx context.Context, env *Env) error {
	return env.Changing(func(client *control.Client, zone *time.Location) error {
		sale, err := control.Post[books.Sale](ctx, client, salePath(c.Sale)+"/cancel", "", booksapi.ByRequest{By: c.Name()})
		if err != nil {
			return err
		}
		return c.printSale(env, sale, zone)
	})
}
