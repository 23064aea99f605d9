package books

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/program"
)

var (
	// csvAmounts are the amounts in the file of sales, in the order of their columns.
	csvAmounts = slices.SortedFunc(
		slices.Values(slices.DeleteFunc(slices.Clone(Amounts), func(a Amount) bool { return a.CSVColumn == 0 })),
		func(a, b Amount) int { return a.CSVColumn - b.CSVColumn })

	saleColumns = withAmounts([]string{
		"id", "time", "site", "lane", "order_id", "cashier", "outcome", "settlement",
		"needs_attention", "reason", "fan_id", "references", "capture_id", "business_day", "exact_time", "till", "stand",
	}, func(a *Amount) string { return a.Name })

	movementColumns = []string{
		"time", "business_day", "kind", "amount", "sale_id", "order_id", "by", "cashier", "site", "lane", "fanatics_id", "reference", "number", "return_lane", "stand",
	}
)

// withAmounts completes a row of the file of sales. It puts a cell for each
// amount at the amount's position, and fills the positions between with others.
func withAmounts(others []string, cellOf func(*Amount) string) []string {
	row := make([]string, 0, len(others)+len(csvAmounts))
	for i := range csvAmounts {
		amount := &csvAmounts[i]
		for len(row) < amount.CSVColumn-1 && len(others) > 0 {
			row = append(row, others[0])
			others = others[1:]
		}
		row = append(row, cellOf(amount))
	}
	return append(row, others...)
}

// WriteSales streams a selection's sales as CSV, oldest first.
func WriteSales(ctx context.Context, w io.Writer, name program.Name, source Source, sel Selection, calendar Calendar) (leftOut int, err error) {
	sales := daybook.Intact(source.Sales(ctx, sel, Order{}), &leftOut)
	var s sale.Sale // reused, because the functions in Amounts would move each sale to the heap
	err = writeCSV(w, name, saleColumns, sales, &leftOut, func(e Entry) []string {
		s = e.Sale
		return saleRow(&s, calendar)
	})
	return leftOut, err
}

// WriteMovements streams a selection's movements as CSV, oldest first.
func WriteMovements(ctx context.Context, w io.Writer, name program.Name, source Source, sel Selection, calendar Calendar) (leftOut int, err error) {
	err = writeCSV(w, name, movementColumns, Movements(ctx, source, sel, calendar, &leftOut), &leftOut, func(m Movement) []string {
		return []string{
			m.Time.Format(time.RFC3339), m.BusinessDay, string(m.Kind), m.Amount.String(), string(m.SaleID), cell(m.OrderID), cell(m.By),
			cell(m.Cashier), cell(m.Site), cell(m.Lane), cell(m.FanaticsID), m.Reference, strconv.FormatUint(m.Number, 10), cell(m.ReturnLane),
			cell(m.Stand),
		}
	})
	return leftOut, err
}

// LeftOutWords is the message that a list or a total lacks damaged records.
func LeftOutWords(name program.Name, leftOut int) string {
	return fmt.Sprintf("Damaged records left out: %d. Run %s doctor.", leftOut, name)
}

// writeCSV uses the form that Excel opens by a double click: UTF-8 with a
// byte-order mark, and CRLF. If damaged records were left out, a last row with
// no figures says so, because people pass a file on without its warnings.
func writeCSV[T any](w io.Writer, name program.Name, columns []string, items iter.Seq2[T, error], leftOut *int, row func(T) []string) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	if err := out.Write(columns); err != nil {
		return err
	}
	for item, err := range items {
		if err == nil {
			err = out.Write(row(item))
		}
		if err != nil {
			return err
		}
	}
	var last [][]string
	if *leftOut > 0 {
		last = append(last, append([]string{LeftOutWords(name, *leftOut)}, make([]string, len(columns)-1)...))
	}
	return out.WriteAll(last) // which flushes
}

func saleRow(s *sale.Sale, calendar Calendar) []string {
	made := s.CreatedAt.In(calendar.Zone)
	var reason sale.ReasonCode
	if s.Reason != nil {
		reason = s.Reason.Code
	}
	var references []string
	for _, hold := range s.Holds {
		references = append(references, hold.Auth.Reference)
	}
	return withAmounts([]string{
		string(s.ID), made.Format(time.DateTime), cell(s.Site), cell(s.Lane), cell(s.OrderID), cell(s.Cashier),
		string(s.Outcome), string(s.Settlement()), strconv.FormatBool(s.NeedsAttention()), string(reason),
		cell(string(s.Fan)), strings.Join(references, " "), cell(s.CaptureID()), calendar.Day(made), made.Format(time.RFC3339), cell(s.Till),
		cell(s.Stand),
	}, func(a *Amount) string { return a.Of(s).String() })
}

// cell puts an apostrophe before text that a spreadsheet would run as a formula.
func cell(text string) string {
	text = Printable(text)
	if strings.IndexAny(strings.TrimLeftFunc(text, unicode.IsSpace), "=+-@＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}

// Printable escapes the characters that would control a terminal or reorder a line.
func Printable(text string) string {
	isUnsafe := func(r rune) bool {
		return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	}
	if !strings.ContainsFunc(text, isUnsafe) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if isUnsafe(r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
