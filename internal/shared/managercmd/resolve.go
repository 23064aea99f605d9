package managercmd

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/web/booksapi"
)

// Resolve closes what needs attention.
type Resolve struct {
	Sale      string       `arg:"" help:"The sale's id."`
	Note      string       `help:"Why the matter is closed." aliases:"reason" required:"" placeholder:"TEXT"`
	Finding   sale.Finding `help:"What Fanatics support found: captured, not_captured, refunded or not_refunded. Or uncollectable, to give up on a blocked sale." placeholder:"WORD"`
	CaptureID string       `help:"The capture's id, from Fanatics support. It makes refunds possible." placeholder:"ID"`
	ByFlag
	JSONFlag
}

// Help returns the details that --help prints.
func (Resolve) Help() string {
	return `Examples:

	${program} resolve S1042-7KQ3M2XD --note "booked as a loss"
	${program} resolve S1043-P2LW6RNA --finding captured --capture-id 5f0c --note "ticket 881"`
}

// Run carries out the command.
func (c Resolve) Run(ctx context.Context, env *Env) error {
	return env.Changing(func(client *control.Client, zone *time.Location) error {
		request := booksapi.ResolveRequest{By: c.Name(), Note: c.Note, Finding: c.Finding, CaptureID: c.CaptureID}
		sale, err := control.Post[books.Sale](ctx, client, salePath(c.Sale)+"/resolve", "", request)
		if err != nil {
			return err
		}
		return c.printSale(env, sale, zone)
	})
}
