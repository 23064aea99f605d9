package books

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"
	"unicode"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/program"
)

var (
	saleColumns = []string{
		"id", "time", "site", "lane", "order_id", "cashier", "outcome", "settlement", "requested", "approved", "remaining",
		"captured", "refunded", "pending", "unproven", "uncollected", "needs_attention", "reason", "fan_id", "references", "capture_id",
		"business_day", "exact_time", "refunds_owed", "deducted",
	}
	movementColumns = []string{
		"time", "business_day", "kind", "amount", "sale_id", "order_id", "by", "cashier", "site", "lane", "fanatics_id", "reference", "number",
	}
)

// WriteSales streams a selection's sales as CSV, oldest first.
func WriteSales(ctx context.Context, w io.Writer, name program.Name, source Source, sel Selection, calendar Calendar) (leftOut int, err error) {
	sales := daybook.Intact(source.Sales(ctx, sel, Order{}), &leftOut)
	err = writeCSV(w, name, saleColumns, sales, &leftOut, func(e Entry) []string { return saleRow(&e.Sale, calendar) })
	return leftOut, err
}

// WriteMovements streams a selection's movements as CSV, oldest first.
func WriteMovements(ctx context.Context, w io.Writer, name program.Name, source Source, sel Selection, calendar Calendar) (leftOut int, err error) {
	err = writeCSV(w, name, movementColumns, Movements(ctx, source, sel, calendar, &leftOut), &leftOut, func(m Movement) []string {
		return []string{
			m.Time.Format(time.RFC3339), m.BusinessDay, string(m.Kind), m.Amount.String(), string(m.SaleID), cell(m.OrderID), cell(m.By),
			cell(m.Cashier), cell(m.Site), cell(m.Lane), cell(m.FanaticsID), m.Reference, strconv.FormatUint(m.Number, 10),
		}
	})
	return leftOut, err
}

// LeftOutWords say that a list or a total lacks damaged records.
func LeftOutWords(name program.Name, leftOut int) string {
	return fmt.Sprintf("Damaged records left out: %d. Run %s doctor.", leftOut, name)
}

// writeCSV uses the form that Excel opens by a double click: UTF-8 with a
// byte-order mark, and CRLF. A file is passed on without what came beside it,
// so a last row, with no figures, tells of damage.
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
	return []string{
		string(s.ID), made.Format(time.DateTime), cell(s.Site), cell(s.Lane), cell(s.OrderID), cell(s.Cashier),
		string(s.Outcome), string(s.Settlement()), s.Requested.String(), s.Approved.String(), s.Remaining().String(),
		s.Captured().String(), s.Refunded().String(), s.Pending().String(), s.Unproven().String(), s.Uncollected().String(),
		strconv.FormatBool(s.NeedsAttention()), string(reason), cell(string(s.Fan)), strings.Join(references, " "), cell(s.CaptureID()),
		calendar.Day(made), made.Format(time.RFC3339), refundsOwed(s).String(), sale.Deducted(s).String(),
	}
}

// cell keeps text from being taken for a formula, by the apostrophe that
// spreadsheets use for that.
func cell(text string) string {
	text = Printable(text)
	if strings.IndexAny(strings.TrimLeftFunc(text, unicode.IsSpace), "=+-@＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}

// Printable spells out the characters that would steer a terminal or reorder a line.
func Printable(text string) string {
	steers := func(r rune) bool {
		return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	}
	if !strings.ContainsFunc(text, steers) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if steers(r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
