package managercmd

import (
	"fmt"
	"io"
	"net/url"
	"strings"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/program"
)

func salePath(id string) string { return "/sales/" + url.PathEscape(strings.TrimSpace(id)) }

// laneCell is the first cell of a row at a hub. A lane's own tables leave it out.
func laneCell(at program.Name, lane string) string {
	if at != program.Hub {
		return ""
	}
	return fmt.Sprintf("%-8s  ", books.Printable(lane))
}

// SaleTable has fixed columns, so that a log of any length streams.
type SaleTable struct {
	Program program.Name
	Out     io.Writer
	Zone    *time.Location
	rows    int
}

// Row prints a sale, after the heading if it is the first.
func (t *SaleTable) Row(s books.Sale) {
	line := func(cells ...any) {
		fmt.Fprintln(t.Out, strings.TrimRight(fmt.Sprintf("%-19s  %-16s %9s %9s %9s  %-16s  %-11s  %-10s  %s", cells...), " "))
	}
	if t.rows == 0 {
		line(laneCell(t.Program, "LANE")+fmt.Sprintf("%-19s", "TIME"), "SALE", "REQUESTED", "APPROVED", "REFUNDED", "OUTCOME", "SETTLEMENT", "CASHIER", "ORDER")
	}
	t.rows++
	line(laneCell(t.Program, s.Lane)+logTime(s.CreatedAt, t.Zone), s.ID, s.Requested, s.Approved, s.Refunded, s.Outcome, s.Settlement,
		books.Printable(s.Cashier), books.Printable(s.OrderID))
	for _, concern := range s.Attention {
		fmt.Fprintf(t.Out, "  NEEDS ATTENTION: %s\n", books.Printable(concern.Advice))
		if concern.Reference != "" {
			fmt.Fprintf(t.Out, "    reference %s\n", concern.Reference)
		}
	}
}

func (f JSONFlag) printSale(env *Env, s books.Sale, zone *time.Location) error {
	w := env.Stdout
	if f.JSON {
		return printJSON(w, s)
	}
	(&SaleTable{Program: env.Program, Out: w, Zone: zone}).Row(s)
	line := func(format string, args ...any) { fmt.Fprintln(w, books.Printable(fmt.Sprintf(format, args...))) }
	line("")
	if s.Reason != nil {
		line("Reason: %s", s.Reason.Message)
	}
	for _, concern := range s.Attention {
		for _, evidence := range concern.Evidence {
			line("%s", evidence)
		}
	}
	if s.Stand != "" {
		line("Stand: %s", s.Stand)
	}
	if s.Till != "" {
		line("Till: %s", s.Till)
	}
	if s.FanID != "" {
		line("Customer: %s", s.FanID)
	}
	for _, hold := range s.Holds {
		line("Hold of %s: reference %s%s%s", hold.Amount, hold.Reference, labelled(", id ", hold.AuthID), labelled(", capture ", hold.CaptureID))
	}
	for _, refund := range s.Refunds {
		line("Refund of %s: %s%s%s", refund.Amount, refund.State, labelled(", returned at lane ", refund.Lane), labelled(", reference ", refund.Reference))
	}
	for _, step := range s.History {
		line("  %s  %s%s%s", logTime(step.At, zone), step.Text, labelled(", by ", step.By), labelled(", trace id ", step.TraceID)+labelled(" at ", step.TraceTime))
	}
	return nil
}

// logTime formats a time for the log. In the hour that repeats when summer time
// ends, it shows the zone in place of the seconds, so that the order stays clear.
func logTime(t time.Time, zone *time.Location) string {
	t = t.In(zone)
	text := t.Format(time.DateTime)
	if text == t.Add(time.Hour).Format(time.DateTime) || text == t.Add(-time.Hour).Format(time.DateTime) {
		return t.Format("2006-01-02 15:04MST")
	}
	return text
}

func labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + value
}
