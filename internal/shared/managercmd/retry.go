package managercmd

import (
	"context"
	"errors"
	"fmt"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/web/booksapi"
)

// Retry tries again to collect a sale, or sends its doubtful refunds again.
type Retry struct {
	Sale string `arg:"" help:"The sale's id."`
	ByFlag
	JSONFlag
}

// Help returns the details that --help prints.
func (Retry) Help() string {
	return "For a sale that is uncollected or in review, for seven days and until it is resolved. It cannot charge twice.\n\n" +
		"If a refund of the sale is in doubt, it sends that refund again instead. That pays the customer twice if the first was paid, " +
		"so ask Fanatics support first.\n\nExits non-zero if the sale is lost or in doubt again."
}

// Run carries out the command.
func (c Retry) Run(ctx context.Context, env *Env) error {
	return env.Changing(func(client *control.Client, zone *time.Location) error {
		before, err := control.Get[books.Sale](ctx, client, salePath(c.Sale), nil)
		if err != nil {
			return err
		}
		if before.ResendsRefunds {
			fmt.Fprintln(env.Stderr, "Sending this sale's doubtful refunds again. If the first try was paid, the customer is paid twice.")
		}
		request := booksapi.AmendRequest{By: c.Name(), Revision: before.Revision}
		sale, err := control.Post[books.Sale](ctx, client, salePath(c.Sale)+"/retry", "", request)
		if err == nil {
			err = c.printSale(env, sale, zone)
		}
		switch {
		case err != nil:
			return err
		case sale.ResendsRefunds:
			return errors.New("a refund is in doubt again; ask Fanatics support before another retry")
		case !before.ResendsRefunds && sale.Uncollected+sale.Unproven > 0:
			return errors.New("the sale is still not collected in whole; read the advice with it")
		}
		return nil
	})
}
