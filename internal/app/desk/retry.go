package desk

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/internal/app/web/office"
)

// Retry tries again to collect a sale.
type Retry struct {
	Sale string `arg:"" help:"The sale's id."`
	byFlag
	jsonFlag
}

// Help is kong's.
func (Retry) Help() string {
	return "For a sale that is uncollected or in review, for seven days and until it is resolved. It cannot charge twice. " +
		"Exits non-zero if the sale is lost or in doubt again."
}

// Run is kong's.
func (c Retry) Run(ctx context.Context, env *Env) error {
	return env.Changing(func(client *control.Client, zone *time.Location) error {
		sale, err := control.Post[books.Sale](ctx, client, salePath(c.Sale)+"/retry", "", office.ByRequest{By: c.name()})
		if err == nil {
			err = c.printSale(env.Stdout, sale, zone)
		}
		if err == nil && sale.Uncollected+sale.Unproven > 0 {
			err = errors.New("the sale is still not collected in whole; read the advice with it")
		}
		return err
	})
}
