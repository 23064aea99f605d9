package managercmd

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/web/booksapi"
)

// Refund gives money back.
type Refund struct {
	Sale   string `arg:"" help:"The sale's id."`
	Amount string `help:"How much, like 12.50." xor:"amount" required:""`
	All    bool   `help:"All that is left to refund." xor:"amount" required:""`
	Reason string `help:"Why." placeholder:"TEXT"`
	Key    string `help:"An idempotency key, which makes the command safe for a script to repeat."`
	ByFlag
	JSONFlag
}

// Help returns the details that --help prints.
func (Refund) Help() string {
	return `Example:

	${program} refund S1042-7KQ3M2XD --amount 5.00 --reason "wrong size"`
}

// Run carries out the command.
func (c Refund) Run(ctx context.Context, env *Env) error {
	return env.Changing(func(client *control.Client, zone *time.Location) error {
		before, err := control.Get[books.Sale](ctx, client, salePath(c.Sale), nil)
		if err != nil {
			return err
		}
		if c.All {
			// If money is captured but cannot be refunded yet, asking for it gets the reason.
			left := cmp.Or(before.Refundable, before.Captured-before.Refunded)
			if before.Reason != nil && before.Reason.Code == sale.ReasonHubAway {
				return errors.New("only the hub knows what is left of this sale, and it is away; give --amount from the receipt")
			}
			if left == 0 {
				return fmt.Errorf("nothing is left to refund: $%s was captured, and $%s refunded", before.Captured, before.Refunded)
			}
			c.Amount = left.String()
		}
		request := booksapi.RefundRequest{Amount: c.Amount, Reason: c.Reason, By: c.Name()}
		key := cmp.Or(c.Key, rand.Text())
		sale, err := control.Post[books.Sale](ctx, client, salePath(c.Sale)+"/refunds", key, request)
		if err != nil {
			return err
		}
		if err := c.printSale(env, sale, zone); err != nil {
			return err
		}
		failed := func(r books.Refund) bool {
			return r.Key == key && (r.State == books.RefundRefused || r.State == books.RefundUnknown)
		}
		if slices.ContainsFunc(sale.Refunds, failed) {
			return errors.New("the refund needs attention; read the advice with the sale before you try again")
		}
		return nil
	})
}
