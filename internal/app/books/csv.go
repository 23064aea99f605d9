package books

import (
	"encoding/csv"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"
	"unicode"

	"fancash-kiosk/redeem"
)

var csvHeader = []string{
	"id", "time", "site", "lane", "order_id", "cashier", "outcome", "settlement", "requested", "approved", "remaining",
	"captured", "refunded", "pending", "unproven", "uncollected", "needs_attention", "reason", "fan_id", "references", "capture_id",
}

// WriteCSV streams sales in the form that Excel opens by a double click: UTF-8
// with a byte-order mark, CRLF, and times in the shop's zone.
func WriteCSV(w io.Writer, sales iter.Seq2[Entry, error], zone *time.Location) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	if err := out.Write(csvHeader); err != nil {
		return err
	}
	for entry, err := range sales {
		if err == nil {
			err = out.Write(csvRow(&entry.Sale, zone))
		}
		if err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func csvRow(s *redeem.Sale, zone *time.Location) []string {
	var reason redeem.ReasonCode
	if s.Reason != nil {
		reason = s.Reason.Code
	}
	var references []string
	for _, hold := range s.Holds {
		references = append(references, hold.Auth.Reference)
	}
	return []string{
		string(s.ID), s.CreatedAt.In(zone).Format(time.DateTime), cell(s.Site), cell(s.Lane), cell(s.OrderID), cell(s.Cashier),
		string(s.Outcome), string(s.Settlement()), s.Requested.String(), s.Approved.String(), s.Remaining().String(),
		s.Captured().String(), s.Refunded().String(), s.Pending().String(), s.Unproven().String(), s.Uncollected().String(),
		strconv.FormatBool(s.NeedsAttention()), string(reason), cell(string(s.Fan)), strings.Join(references, " "), cell(s.CaptureID()),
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
