package managercmd

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"strings"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/web/booksapi"
)

// selectionFlags mean the same to log, report and movements.
type selectionFlags struct {
	Date     string   `help:"One business day: 2026-03-31, today or yesterday." placeholder:"DAY"`
	From     string   `help:"The first day, or a time like 2026-03-31T18:30 or 18:30." placeholder:"WHEN"`
	To       string   `help:"The last day, or a time, which is left out." placeholder:"WHEN"`
	Cashier  string   `help:"Only this cashier's sales, in any letter case." placeholder:"NAME"`
	Lane     []string `help:"Only this lane's sales. Repeat it for several." placeholder:"NAME" sep:"none"`
	Stand    []string `help:"At a hub, only the sales made in this stand. Repeat it for several." placeholder:"NAME" sep:"none"`
	Customer string   `help:"Only this customer's sales: their id, or - to read their FanCash code from standard input." placeholder:"ID"`
	Find     string   `help:"Search by a sale's id or its random part, the start of an order id, a cashier, an amount or a customer's id." placeholder:"TEXT"`
}

// params first has the daemon turn a customer's code into their id, because a code must not be part of an address.
func (f selectionFlags) params(ctx context.Context, client *control.Client) (url.Values, error) {
	if isCode(f.Find) && f.Customer == "" {
		f.Customer, f.Find = f.Find, ""
	}
	if f.Customer == "-" || isCode(f.Customer) {
		var err error
		f.Customer, err = identify(ctx, client, f.Customer)
		if err != nil {
			return nil, err
		}
	}
	return url.Values{
		"date": {f.Date}, "from": {f.From}, "to": {f.To}, "cashier": {f.Cashier}, "lane": f.Lane, "stand": f.Stand, "customer": {f.Customer}, "q": {f.Find},
	}, nil
}

func isCode(text string) bool {
	_, err := code.ParsePayload(text)
	return err == nil
}

// identify takes the text of a code, or "-" for a line of standard input.
func identify(ctx context.Context, client *control.Client, text string) (customer string, err error) {
	if text == "-" {
		text, err = bufio.NewReader(io.LimitReader(os.Stdin, code.MaxBytes+1)).ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return "", fmt.Errorf("read the code from standard input: %w", err)
		}
		if strings.TrimSpace(text) == "" {
			return "", errors.New("standard input has no code; scan or paste the customer's FanCash code, on one line")
		}
	}
	found, err := control.Post[booksapi.Identified](ctx, client, "/customers/identify", "", booksapi.IdentifyRequest{Code: text})
	return found.Customer, err
}

// warnOfDamage writes to standard error, because a script may be reading the output.
func (env *Env) warnOfDamage(leftOut int) {
	if leftOut > 0 {
		fmt.Fprintln(env.Stderr, books.LeftOutWords(env.Program, leftOut))
	}
}
