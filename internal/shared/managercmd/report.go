package managercmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
)

// Report adds up a period's sales.
type Report struct {
	selectionFlags
	ByStand bool `help:"At a hub, list each stand's net takings." xor:"split"`
	ByLane  bool `help:"At a hub, list each lane's net takings." xor:"split"`
	JSONFlag
}

// Help returns the details that --help prints.
func (Report) Help() string {
	return "Without a day, the business day that is under way. With --date all, the whole journal."
}

// Run carries out the command.
func (c Report) Run(ctx context.Context, env *Env) error {
	if (c.ByStand || c.ByLane) && env.Program != program.Hub {
		return errors.New("--by-stand and --by-lane split a venue's sales; run fancash-hub report at the hub")
	}
	return env.Reading(func(client *control.Client, _ *time.Location) error {
		params, err := c.params(ctx, client)
		if err != nil {
			return err
		}
		if c.ByStand || c.ByLane {
			return c.printTakings(ctx, env.Stdout, client, params)
		}
		report, err := control.Get[books.Report](ctx, client, "/report", params)
		if err != nil {
			return err
		}
		defer env.warnOfDamage(report.LeftOut)
		if c.JSON {
			return printJSON(env.Stdout, report)
		}
		printReport(env, report)
		return nil
	})
}

func printReport(env *Env, r books.Report) {
	w := env.Stdout
	period := r.From
	if r.From != r.To || r.From == "" {
		period = cmp.Or(r.From, "the start") + " to " + cmp.Or(r.To, "now")
	}
	fmt.Fprintf(w, "Sales of %s (%s): %d\n", period, r.TimeZone, r.Sales)
	if r.Incomplete != "" {
		fmt.Fprintln(w, books.Printable(r.Incomplete))
	}
	if clock := r.DayStartsAt; clock != "00:00" || !isZeroOrAt(r.StartsAt, clock) || !isZeroOrAt(r.EndsAt, clock) {
		fmt.Fprintf(w, "From %s to %s\n", timeOr(r.StartsAt, "the start"), timeOr(r.EndsAt, "now"))
	}
	for _, outcome := range books.Outcomes {
		if n := r.Outcomes[outcome]; n > 0 {
			fmt.Fprintf(w, "  %-17s %9d\n", outcome, n)
		}
	}
	fmt.Fprintln(w)
	for _, amount := range books.Amounts {
		if amount.InReport != nil {
			fmt.Fprintf(w, "%-17s %11s%s\n", amount.Label, *amount.InReport(&r.ReportAmounts), labelled("  ", amount.Note))
		}
	}
	if r.Moved != nil {
		fmt.Fprintf(w, "%-17s %11s  the net of this period's movements\n", "Moved", r.Moved.Net)
	}
	if r.Sales > 0 {
		fmt.Fprintf(w, "\n%-9s %7s %11s\n", "Hour", "Sales", "Captured")
	}
	start, _ := time.Parse("15:04", r.DayStartsAt) // midnight if it cannot be parsed
	for _, hour := range slices.Concat(r.Hours[start.Hour():], r.Hours[:start.Hour()]) {
		if hour.Sales > 0 {
			fmt.Fprintf(w, "%02d:00     %7d %11s\n", hour.Hour, hour.Sales, hour.Captured)
		}
	}
	if r.NeedsAttention > 0 {
		fmt.Fprintf(w, "\nSales that need attention: %d. See %s log --needs-attention.\n", r.NeedsAttention, env.Program)
	}
}

func isZeroOrAt(t time.Time, clock string) bool { return t.IsZero() || t.Format("15:04") == clock }

func timeOr(t time.Time, open string) string {
	if t.IsZero() {
		return open
	}
	return t.Format(exactTime)
}
