package desk

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strconv"
	"time"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/control"
	"fancash-kiosk/internal/app/web/office"
)

type periodFlags struct {
	Date    string `help:"One day: 2026-03-31, today or yesterday." placeholder:"DAY"`
	From    string `help:"The first day." placeholder:"DAY"`
	To      string `help:"The last day." placeholder:"DAY"`
	Cashier string `help:"Only this cashier's sales." placeholder:"NAME"`
}

func (f periodFlags) params() url.Values {
	return url.Values{"date": {f.Date}, "from": {f.From}, "to": {f.To}, "cashier": {f.Cashier}}
}

// Log lists sales, or shows one.
type Log struct {
	Sale string `arg:"" optional:"" help:"A sale's id, to see that sale with its history."`
	periodFlags
	Outcome        string `help:"waiting, approved, accepted_offline, declined or cancelled." placeholder:"STATE"`
	Settlement     string `help:"none, pending, captured, voided, refunded, uncollected or review." placeholder:"STATE"`
	OrderID        string `help:"Only the sales of this order." placeholder:"ID"`
	NeedsAttention bool   `help:"Only sales that need attention."`
	Format         string `help:"table, csv or json." enum:"table,csv,json" default:"table"`
	jsonFlag
}

// Help is kong's.
func (Log) Help() string {
	return `Oldest first; without a day, the whole journal.

Examples:

	fancash-kiosk log --date today
	fancash-kiosk log --needs-attention
	fancash-kiosk log --from 2026-03-01 --to 2026-03-31 --format csv > march.csv`
}

// Run is kong's.
func (c Log) Run(ctx context.Context, env *Env) error {
	c.JSON = c.JSON || c.Format == "json"
	return env.Reading(func(client *control.Client, zone *time.Location) error {
		out := bufio.NewWriter(env.Stdout)
		return errors.Join(c.print(ctx, client, out, zone), out.Flush())
	})
}

func (c Log) print(ctx context.Context, client *control.Client, w io.Writer, zone *time.Location) error {
	params := c.params()
	for name, value := range map[string]string{
		"outcome": c.Outcome, "settlement": c.Settlement, "order_id": c.OrderID, "needs_attention": strconv.FormatBool(c.NeedsAttention),
	} {
		params.Set(name, value)
	}
	switch {
	case c.Sale != "":
		sale, err := control.Get[books.Sale](ctx, client, salePath(c.Sale), nil)
		if err != nil {
			return err
		}
		return c.printSale(w, sale, zone)
	case c.JSON:
		return printSalesJSON(ctx, client, params, w)
	case c.Format == "csv":
		return client.Download(ctx, "/export.csv", params, w)
	}
	table := SaleTable{Out: w, Zone: zone}
	err := eachSale(ctx, client, params, func(sale books.Sale) error { table.Row(sale); return nil })
	if err == nil && table.rows == 0 {
		fmt.Fprintln(w, "No sales.")
	}
	return err
}

// printSalesJSON streams {"sales": [...]}, a sale to a line.
func printSalesJSON(ctx context.Context, client *control.Client, params url.Values, w io.Writer) error {
	const opening = `{"sales": [`
	before := opening + "\n"
	err := eachSale(ctx, client, params, func(sale books.Sale) error {
		line, err := json.Marshal(sale)
		if err == nil {
			_, err = fmt.Fprintf(w, "%s%s", before, line)
		}
		before = ",\n"
		return err
	})
	if err != nil {
		return err
	}
	if before != ",\n" {
		fmt.Fprint(w, opening)
	}
	_, err = fmt.Fprint(w, "\n]}\n")
	return err
}

func eachSale(ctx context.Context, client *control.Client, params url.Values, use func(books.Sale) error) error {
	params.Set("order", "oldest")
	params.Set("limit", strconv.Itoa(office.MaxPageSize))
	for {
		page, err := control.Get[books.Page](ctx, client, "/sales", params)
		if err != nil {
			return err
		}
		for _, sale := range page.Sales {
			if err := use(sale); err != nil {
				return err
			}
		}
		if page.Next == "" {
			return nil
		}
		params.Set("cursor", page.Next)
	}
}
