package managercmd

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

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/web/booksapi"
)

// Log lists sales, or shows one.
type Log struct {
	Sale string `arg:"" optional:"" help:"A sale's id, to see that sale with its history."`
	selectionFlags
	Outcome        string `help:"waiting, approved, accepted_offline, declined or cancelled." placeholder:"STATE"`
	Settlement     string `help:"none, pending, captured, voided, refunded, uncollected or review." placeholder:"STATE"`
	OrderID        string `help:"Only the sales of this order." placeholder:"ID"`
	NeedsAttention bool   `help:"Only sales that need attention."`
	Support        bool   `help:"Print the text for Fanatics support, for the sale or for all that need attention."`
	Format         string `help:"table, csv or json." enum:"table,csv,json" default:"table"`
	JSONFlag
}

// Help returns the details that --help prints.
func (Log) Help() string {
	return `Oldest first; without a day, the whole journal.

Examples:

	${program} log --date today
	${program} log --find 7kq3m2xd
	${program} log --customer -
	${program} log --needs-attention
	${program} log --support
	${program} log --from 2026-03-01 --to 2026-03-31 --format csv > march.csv`
}

// Run carries out the command.
func (c Log) Run(ctx context.Context, env *Env) error {
	c.JSON = c.JSON || c.Format == "json"
	if c.Support && (c.JSON || c.Format == "csv") {
		return errors.New("--support prints plain text; leave out --format and --json")
	}
	return env.Reading(func(client *control.Client, zone *time.Location) error {
		out := bufio.NewWriter(env.Stdout)
		leftOut, err := c.print(ctx, env, client, out, zone)
		err = errors.Join(err, out.Flush())
		env.warnOfDamage(leftOut)
		return err
	})
}

func (c Log) print(ctx context.Context, env *Env, client *control.Client, w io.Writer, zone *time.Location) (leftOut int, err error) {
	params, err := c.params(ctx, client)
	if err != nil {
		return 0, err
	}
	for name, value := range map[string]string{
		"outcome": c.Outcome, "settlement": c.Settlement, "order_id": c.OrderID, "needs_attention": strconv.FormatBool(c.NeedsAttention),
	} {
		params.Set(name, value)
	}
	switch {
	case c.Support:
		return c.printSupportText(ctx, env, client, params, w)
	case c.Sale != "":
		sale, err := control.Get[books.Sale](ctx, client, salePath(c.Sale), nil)
		if err != nil {
			return 0, err
		}
		return 0, c.printSale(env, sale, zone)
	case c.JSON:
		return printSalesJSON(ctx, client, params, w)
	case c.Format == "csv":
		return client.Export(ctx, "/export.csv", params, func(reply io.Reader) error { return copyReply(w, reply) })
	}
	table := SaleTable{Program: env.Program, Out: w, Zone: zone}
	leftOut, err = eachSale(ctx, client, params, func(sale books.Sale) error {
		table.Row(sale)
		return nil
	})
	if err == nil && table.rows == 0 {
		fmt.Fprintln(w, "No sales.")
	}
	return leftOut, err
}

// printSupportText prints each sale's text, with an empty line between two sales.
func (c Log) printSupportText(ctx context.Context, env *Env, client *control.Client, params url.Values, w io.Writer) (leftOut int, err error) {
	separator := ""
	printOne := func(sale books.Sale) error {
		if sale.SupportText == "" {
			return nil
		}
		_, err := io.WriteString(w, separator+sale.SupportText)
		separator = "\n"
		return err
	}
	if c.Sale == "" {
		params.Set("needs_attention", "true")
		leftOut, err = eachSale(ctx, client, params, printOne)
	} else {
		var sale books.Sale
		sale, err = control.Get[books.Sale](ctx, client, salePath(c.Sale), nil)
		err = errors.Join(err, printOne(sale))
	}
	if err == nil && separator == "" {
		fmt.Fprintln(env.Stderr, "Nothing here needs attention, so there is nothing to ask Fanatics support.")
	}
	return leftOut, err
}

// printSalesJSON streams {"sales": [...]}, a sale to a line.
func printSalesJSON(ctx context.Context, client *control.Client, params url.Values, w io.Writer) (leftOut int, err error) {
	const opening = `{"sales": [`
	before := opening + "\n"
	leftOut, err = eachSale(ctx, client, params, func(sale books.Sale) error {
		line, err := json.Marshal(sale)
		if err == nil {
			_, err = fmt.Fprintf(w, "%s%s", before, line)
		}
		before = ",\n"
		return err
	})
	if err != nil {
		return leftOut, err
	}
	if before != ",\n" {
		fmt.Fprint(w, opening)
	}
	end := "\n]}"
	if leftOut > 0 {
		end = fmt.Sprintf("\n], \"left_out\": %d}", leftOut)
	}
	_, err = fmt.Fprintln(w, end)
	return leftOut, err
}

func eachSale(ctx context.Context, client *control.Client, params url.Values, use func(books.Sale) error) (leftOut int, err error) {
	params.Set("order", "oldest")
	params.Set("limit", strconv.Itoa(booksapi.MaxPageSize))
	for {
		page, err := control.Get[books.Page](ctx, client, "/sales", params)
		if err != nil {
			return leftOut, err
		}
		leftOut += page.LeftOut
		for _, sale := range page.Sales {
			if err := use(sale); err != nil {
				return leftOut, err
			}
		}
		if page.Next == "" {
			return leftOut, nil
		}
		params.Set("cursor", page.Next)
	}
}
