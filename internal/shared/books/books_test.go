package books

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"iter"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/program"
)

// shelf is a source with no journal behind it. A sale without an id is a damaged record.
type shelf struct {
	Closer
	sales []sale.Sale
}

func (s shelf) Sales(_ context.Context, sel Selection, _ Order) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for _, one := range s.sales {
			if one.ID == "" && !yield(Entry{}, daybook.ErrDamaged) || one.ID != "" && sel.Query().Matcher()(&one) && !yield(Entry{Sale: one}, nil) {
				return
			}
		}
	}
}

func (s shelf) Unsettled(context.Context) ([]sale.Sale, error) {
	return slices.DeleteFunc(slices.Clone(s.sales), func(one sale.Sale) bool { return one.Settled() }), nil
}

func (s shelf) Await(_ context.Context, id sale.ID, _ func(*sale.Sale) bool) (sale.Sale, error) {
	return s.sales[slices.IndexFunc(s.sales, func(one sale.Sale) bool { return one.ID == id })], nil
}

func (shelf) RefundsPaid(context.Context, Selection) (sale.Amount, int, error) { return 0, 0, nil }

func (s shelf) Movements(_ context.Context, sel Selection) iter.Seq2[daybook.Movement, error] {
	matches := daybook.MovementQuery{From: sel.From, To: sel.To, Cashier: sel.Cashier}.Matcher()
	return func(yield func(daybook.Movement, error) bool) {
		for _, one := range s.sales {
			for _, m := range daybook.MovementsOf(&one) {
				if matches(&m) && !yield(m, nil) {
					return
				}
			}
		}
	}
}

func paid(id sale.ID, when string, dollars sale.Amount, cashier string) sale.Sale {
	amount, done := dollars*sale.Dollar, sale.Call{State: sale.CallDone, ID: "capture-" + string(id), At: at(when)}
	return sale.Sale{
		ID: id, CreatedAt: at(when), Cashier: cashier, Outcome: sale.Approved, Requested: amount, Approved: amount,
		Holds: []sale.Hold{{Amount: amount, Auth: done, Capture: done}},
	}
}

func refunded(s sale.Sale, when string, dollars sale.Amount, state sale.CallState) sale.Sale {
	s.Refunds = append(s.Refunds, sale.Refund{
		Key: when, Amount: dollars * sale.Dollar, By: "Manager 1", CreatedAt: at(when), Call: sale.Call{State: state, At: at(when)},
	})
	return s
}

// night runs through the hour that New York's clocks repeat.
var night = shelf{sales: []sale.Sale{
	refunded(paid("S1-A", "2026-10-31T23:46:00-04:00", 40, "Cashier 1"), "2026-11-01T00:10:00-04:00", 40, sale.CallDone),
	refunded(paid("S2-B", "2026-10-31T23:50:00-04:00", 9, "cashier 1"), "2026-11-01T00:20:00-04:00", 4, sale.CallUnsent),
	paid("S3-C", "2026-11-01T01:46:00-04:00", 5, "=Cashier 2"),
	paid("S4-D", "2026-11-01T01:00:00-05:00", 6, "Cashier 1"),
}}

func selecting(t *testing.T, query string, c Calendar) Selection {
	t.Helper()
	params, _ := url.ParseQuery(query)
	sel, err := ParseSelection(params, c, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return sel
}

func report(t *testing.T, source Source, query string, c Calendar) Report {
	t.Helper()
	r, err := Total(t.Context(), source, selecting(t, query, c), c, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// exported returns the named columns of each row, joined by spaces.
func exported(t *testing.T, write func(context.Context, io.Writer, program.Name, Source, Selection, Calendar) (int, error),
	source Source, query string, c Calendar, columns ...string,
) (lines []string) {
	t.Helper()
	var text strings.Builder
	if _, err := write(t.Context(), &text, program.Kiosk, source, selecting(t, query, c), c); err != nil {
		t.Fatal(err)
	}
	body, marked := strings.CutPrefix(text.String(), "\ufeff")
	rows, err := csv.NewReader(strings.NewReader(body)).ReadAll()
	if err != nil || !marked {
		t.Fatalf("%v in %q", err, text.String())
	}
	for _, row := range rows[1:] {
		var cells []string
		for _, column := range columns {
			cells = append(cells, row[slices.Index(rows[0], column)])
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	return lines
}

func expectLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestARefundAfterMidnightMovesOnItsOwnDay(t *testing.T) {
	c := calendarOf(t, "America/New_York", 0)
	expectLines(t, exported(t, WriteMovements, night, "date=2026-11-01", c, "time", "business_day", "kind", "amount", "sale_id", "by"),
		"2026-11-01T00:10:00-04:00 2026-11-01 refund -40.00 S1-A Manager 1",
		"2026-11-01T01:46:00-04:00 2026-11-01 capture 5.00 S3-C '=Cashier 2",
		"2026-11-01T01:00:00-05:00 2026-11-01 capture 6.00 S4-D Cashier 1")
	before, after := report(t, night, "date=2026-10-31", c), report(t, night, "date=2026-11-01", c)
	expectLines(t, []string{before.Net.String(), before.Moved.Net.String(), after.Net.String(), after.Moved.Net.String()},
		"9.00", "49.00", "11.00", "-29.00")

	var again Report
	text, _ := json.Marshal(after)
	if err := json.Unmarshal(text, &again); err != nil || *again.Moved != *after.Moved {
		t.Errorf("a negative net does not come back from %s: %v", text, err)
	}
}

func TestABusinessDayKeepsTheNightWhole(t *testing.T) {
	c := calendarOf(t, "America/New_York", 4*time.Hour)
	expectLines(t, exported(t, WriteSales, night, "date=2026-10-31&cashier=CASHIER+1", c, "id", "time", "business_day", "exact_time"),
		"S1-A 2026-10-31 23:46:00 2026-10-31 2026-10-31T23:46:00-04:00",
		"S2-B 2026-10-31 23:50:00 2026-10-31 2026-10-31T23:50:00-04:00",
		"S4-D 2026-11-01 01:00:00 2026-10-31 2026-11-01T01:00:00-05:00")
	r := report(t, night, "date=2026-10-31", c)
	if r.Sales != 4 || r.From != "2026-10-31" || r.To != r.From || r.Hours[1].Sales != 2 || r.Moved.Net != Signed(r.Net) {
		t.Errorf("the report is %+v", r)
	}
}

func TestAQueuedRefundIsOwedOnTheDayOfTheSaleAndOnTheDayItWasAskedFor(t *testing.T) {
	c := calendarOf(t, "America/New_York", 0)
	for query, want := range map[string]string{
		"date=2026-10-31": "4.00", "date=2026-11-01": "4.00", "date=all": "4.00", "date=2026-11-02": "0.00", "date=2026-11-01&cashier=Lee": "0.00",
	} {
		if got := report(t, night, query, c).RefundsOwed.String(); got != want {
			t.Errorf("%s owes %s, want %s", query, got, want)
		}
	}
}

func TestASearchOrAStateSelectsTheMovementsOfThoseSales(t *testing.T) {
	c := calendarOf(t, "America/New_York", 0)
	expectLines(t, exported(t, WriteMovements, night, "q=s1-a", c, "amount"), "40.00", "-40.00")
	expectLines(t, exported(t, WriteMovements, night, "date=2026-11-01&settlement=refunded", c, "amount"), "-40.00")
}

func TestADamagedRecordIsLeftOutAndTheReportAndTheFileSaySo(t *testing.T) {
	c, damaged := Calendar{Zone: time.UTC}, shelf{sales: []sale.Sale{night.sales[2], {}, night.sales[3]}}
	if r := report(t, damaged, "", c); r.Sales != 2 || r.LeftOut != 1 {
		t.Errorf("the report has %d sales, and left out %d", r.Sales, r.LeftOut)
	}
	expectLines(t, exported(t, WriteSales, damaged, "", c, "id", "captured"), "S3-C 5.00", "S4-D 6.00", LeftOutWords(program.Kiosk, 1)+" ")
}

func TestTextCannotBecomeAFormulaOrSteerATerminal(t *testing.T) {
	for text, want := range map[string]string{
		"A-1": "A-1", "é 店": "é 店", "-1": "'-1", " @SUM(A1)": "' @SUM(A1)", "＝1": "'＝1", "a\x1b[2J\u202e": `a\x1b[2J\u202e`, "\t=1": `\t=1`,
	} {
		if got := cell(text); got != want {
			t.Errorf("%q becomes %q", text, got)
		}
	}
}
