package managercmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/web/booksapi"
)

// Close closes the books, or shows closes.
type Close struct {
	ID      *string  `arg:"" optional:"" help:"An earlier close's id, to print that one again."`
	Preview bool     `help:"Only show what a close would freeze now." xor:"what"`
	List    bool     `help:"Only list the latest 100 closes." xor:"what"`
	Stand   []string `help:"At a hub, only this stand's statement. Give it with a close's id, --preview or --list." placeholder:"NAME" sep:"none"`
	Key     string   `help:"An idempotency key, which makes the command safe for a script to repeat."`
	ByFlag
	JSONFlag
}

// Help returns the details that --help prints.
func (Close) Help() string {
	return `Freezes all that has moved since the last close. It blocks no sale. The text fits an 80 mm receipt.

Examples:

	${program} close --preview
	${program} close | lp
	${program} close C12-7KQ3M2XD

At a hub, a stand's statement and its movements:

	${program} close C12-7KQ3M2XD --stand "Beer 112"
	${program} movements --close C12-7KQ3M2XD --stand "Beer 112" --format csv`
}

// Run carries out the command.
func (c Close) Run(ctx context.Context, env *Env) error {
	show := func(closed books.Close, err error) error {
		switch {
		case err != nil:
			return err
		case c.JSON:
			env.warnOfDamage(closed.LeftOut)
			return printJSON(env.Stdout, closed)
		}
		printClose(env.Stdout, closed)
		return nil
	}
	id := "next"
	switch {
	case c.ID != nil && (c.List || c.Preview || strings.TrimSpace(*c.ID) == ""):
		return errors.New("give a close's id, --preview or --list, or none of them to close the books")
	case c.ID != nil:
		id = *c.ID
	case c.List:
		return env.Reading(func(client *control.Client, _ *time.Location) error { return c.list(ctx, env, client) })
	case !c.Preview && len(c.Stand) > 0:
		return errors.New("a close covers all stands; close the books first, and then give that close's id with --stand")
	case !c.Preview:
		return env.Changing(func(client *control.Client, _ *time.Location) error {
			return show(control.Post[books.Close](ctx, client, "/closes", c.Key, booksapi.ByRequest{By: c.Name()}))
		})
	}
	return env.Reading(func(client *control.Client, _ *time.Location) error {
		return show(control.Get[books.Close](ctx, client, "/closes/"+url.PathEscape(id), url.Values{"stand": c.Stand}))
	})
}

const exactTime = "2006-01-02 15:04 -07:00"

func (c Close) list(ctx context.Context, env *Env, client *control.Client) error {
	page, err := control.Get[books.Closes](ctx, client, "/closes", url.Values{"stand": c.Stand})
	if err != nil {
		return err
	}
	env.warnOfDamage(page.LeftOut)
	if c.JSON {
		return printJSON(env.Stdout, page)
	}
	if len(page.Closes) == 0 {
		fmt.Fprintln(env.Stdout, "No closes.")
		return nil
	}
	const row = "%-23s  %-15s %11s %11s %11s  %s\n"
	fmt.Fprintf(env.Stdout, row, "TIME", "CLOSE", "CAPTURED", "REFUNDED", "NET", "BY")
	for _, closed := range page.Closes {
		fmt.Fprintf(env.Stdout, row, closed.Time.Format(exactTime), closed.ID, closed.Captured, closed.Refunded, closed.Net, books.Printable(closed.By))
	}
	return nil
}

// receiptColumns is what the narrowest 80 mm printers fit on a line.
const receiptColumns = 42

func printClose(w io.Writer, c books.Close) {
	// If a line is too long, its label is shortened and its figure kept whole.
	line := func(label, figure string) {
		width := receiptColumns - len(figure) - 1
		fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf("%-*.*s %s", width, width, books.Printable(label), figure), " "))
	}
	// A stand's name is printed whole, since two long ones may differ only at their ends.
	wrapped := func(text string) {
		for part := range slices.Chunk([]rune(books.Printable(text)), receiptColumns) {
			fmt.Fprintln(w, strings.TrimRight(string(part), " "))
		}
	}
	cashiers := func(all []books.CashierTotals) {
		for _, cashier := range all {
			line(cmp.Or(cashier.Cashier, "No cashier"), cashier.Net.String())
			line(fmt.Sprintf("  %s captured, %s refunded", cashier.Captured, cashier.Refunded), "")
		}
	}
	rule := func() { fmt.Fprintln(w, strings.Repeat("-", receiptColumns)) }
	line("FanCash close", cmp.Or(string(c.ID), "PREVIEW"))
	line(c.Site+labelled(", lane ", c.Lane), "")
	wrapped(labelled("Stand ", c.Stand))
	if !c.Since.IsZero() {
		line("From", c.Since.Format(exactTime))
	}
	line("To", c.Time.Format(exactTime))
	if c.By != "" {
		line("Closed by "+c.By, "")
	}
	rule()
	line(fmt.Sprintf("Captured (%d)", c.Captures), c.Captured.String())
	line(fmt.Sprintf("Refunded (%d)", c.Refunds), c.Refunded.String())
	line("NET", c.Net.String())
	for _, stand := range c.ByStand {
		rule()
		wrapped(books.StandLabel(stand.Stand))
		line("NET", stand.Net.String())
		line(fmt.Sprintf("  %s captured, %s refunded", stand.Captured, stand.Refunded), "")
		cashiers(stand.Cashiers)
	}
	if len(c.ByStand) == 0 && len(c.Cashiers) > 0 {
		rule()
		cashiers(c.Cashiers)
	}
	rule()
	open := func(label string, o daybook.Open) { line(fmt.Sprintf("%s (%d)", label, o.Sales), o.Amount.String()) }
	open("Still pending", c.Pending)
	open("In review", c.Review)
	open("Lost", c.Lost)
	open("Refunds owed", c.Owed)
	if len(c.Unheard) > 0 {
		rule()
		line("NOT HEARD FROM", "last contact")
		for _, lane := range c.Unheard {
			line("Lane "+lane.Lane, lane.LastContact.In(c.Time.Location()).Format("2006-01-02 15:04"))
		}
		line("What they send is in the next close.", "")
	}
	if c.LeftOut > 0 {
		line("DAMAGED RECORDS LEFT OUT", fmt.Sprint(c.LeftOut))
	}
}
