package main

import (
	"fmt"
	"io"
	"net/url"
	"strings"
	"time"

	"fancash-kiosk/internal/app/books"
)

func salePath(id string) string { return "/sales/" + url.PathEscape(strings.TrimSpace(id)) }

// saleTable has fixed columns, so that a log of any length streams.
type saleTable struct {
	w    io.Writer
	zone *time.Location
	rows int
}

func (t *saleTable) row(s books.Sale) {
	line := func(cells ...any) {
		fmt.Fprintln(t.w, strings.TrimRight(fmt.Sprintf("%-19s  %-16s %9s %9s %9s  %-16s  %-11s  %-10s  %s", cells...), " "))
	}
	if t.rows == 0 {
		line("TIME", "SALE", "REQUESTED", "APPROVED", "REFUNDED", "OUTCOME", "SETTLEMENT", "CASHIER", "ORDER")
	}
	t.rows++
	line(s.CreatedAt.In(t.zone).Format(time.DateTime), s.ID, s.Requested, s.Approved, s.Refunded, s.Outcome, s.Settlement,
		books.Printable(s.Cashier), books.Printable(s.OrderID))
	for _, concern := range s.Attention {
		fmt.Fprintf(t.w, "  NEEDS ATTENTION: %s\n", books.Printable(concern.Advice))
		if concern.Reference != "" {
			fmt.Fprintf(t.w, "    reference %s\n", concern.Reference)
		}
	}
}

func (f jsonFlag) printSale(w io.Writer, s books.Sale, zone *time.Location) error {
	if f.JSON {
		return printJSON(w, s)
	}
	(&saleTable{w: w, zone: zone}).row(s)
	line := func(format string, args ...any) { fmt.Fprintln(w, books.Printable(fmt.Sprintf(format, args...))) }
	line("")
	if s.Reason != nil {
		line("Reason: %s", s.Reason.Message)
	}
	if s.FanID != "" {
		line("Customer: %s", s.FanID)
	}
	for _, hold := range s.Holds {
		line("Hold of %s: reference %s%s%s", hold.Amount, hold.Reference, labelled(", id ", hold.AuthID), labelled(", capture ", hold.CaptureID))
	}
	for _, refund := range s.Refunds {
		line("Refund of %s: %s%s", refund.Amount, refund.State, labelled(", reference ", refund.Reference))
	}
	for _, step := range s.History {
		line("  %s  %s%s%s", step.At.In(zone).Format(time.DateTime), step.Text, labelled(", by ", step.By), labelled(", trace id ", step.TraceID))
	}
	return nil
}

func labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + value
}
