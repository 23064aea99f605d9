package desk

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/redeem"
)

// Report adds up a period's sales.
type Report struct {
	periodFlags
	jsonFlag
}

// Help is kong's.
func (Report) Help() string { return "Without a day, today in the shop's time zone." }

// Run is kong's.
func (c Report) Run(ctx context.Context, env *Env) error {
	return env.Reading(func(client *control.Client, _ *time.Location) error {
		report, err := control.Get[books.Report](ctx, client, "/report", c.params())
		if err != nil {
			return err
		}
		if c.JSON {
			return printJSON(env.Stdout, report)
		}
		printReport(env.Stdout, report)
		return nil
	})
}

func printReport(w io.Writer, r books.Report) {
	period := r.From
	if r.From != r.To {
		period = cmp.Or(r.From, "the start") + " to " + cmp.Or(r.To, "now")
	}
	fmt.Fprintf(w, "Sales of %s (%s): %d\n", period, r.TimeZone, r.Sales)
	for _, outcome := range books.Outcomes {
		if n := r.Outcomes[outcome]; n > 0 {
			fmt.Fprintf(w, "  %-17s %9d\n", outcome, n)
		}
	}
	fmt.Fprintln(w)
	for _, total := range []struct {
		label  string
		amount redeem.Amount
		note   string
	}{
		{"Captured", r.Captured, ""},
		{"Refunded", r.Refunded, ""},
		{"Net", r.Net, ""},
		{"Pending", r.Pending, "  still being collected"},
		{"Unproven", r.Unproven, "  in review"},
		{"Uncollected", r.Uncollected, "  lost"},
		{"Refunds paid", r.RefundsPaid, "  in this period, for sales of any day"},
	} {
		fmt.Fprintf(w, "%-17s %11s%s\n", total.label, total.amount, total.note)
	}
	if r.Sales > 0 {
		fmt.Fprintf(w, "\n%-9s %7s %11s\n", "Hour", "Sales", "Captured")
	}
	for _, hour := range r.Hours {
		if hour.Sales > 0 {
			fmt.Fprintf(w, "%02d:00     %7d %11s\n", hour.Hour, hour.Sales, hour.Captured)
		}
	}
	if r.NeedsAttention > 0 {
		fmt.Fprintf(w, "\nSales that need attention: %d. See fancash-kiosk log --needs-attention.\n", r.NeedsAttention)
	}
}
