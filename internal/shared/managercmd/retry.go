package managercmd

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/web/booksapi"
)

// Retry tries again to collect a sale.
type Retry struct {
	Sale string `arg:"" help:"The sale's id."`
	ByFlag
	JSONFlag
}

// Help returns the details that --help prints.
func (Retry) Help() string {
	return "For a sale that is uncollected or in review, for seven days and until it is resolved. It cannot charge twice. " +
		"Exits non-zero if the sale is lost or in doubt again."
}

// Run carries out the command.
func (c Retry) Run(ctx context.Context, env *Env) error {
	return env.Changing(func(client *control.Client, zone *time.Location) error {
		sale, err := control.Post[books.Sale](ctx, client, salePath(c.Sale)+"/retry", "", booksapi.ByRequest{By: c.Name()})
		if err == nil {
			err = c.printSale(env, sale, zone)
		}
		if err == nil && sale.Uncollected+sale.Unproven > 0 {
			err = errors.New("the sale is still not collected in whole; read the advice with it")
		}
		return err
	})
}
