package books

import (
	"context"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
)

// Report adds up the sales made in a period, as they stand now.
type Report struct {
	From        string    `json:"from,omitempty"` // business days, both included
	To          string    `json:"to,omitempty"`
	StartsAt    time.Time `json:"starts_at,omitzero"`
	EndsAt      time.Time `json:"ends_at,omitzero"` // left out of the period
	TimeZone    string    `json:"time_zone"`
	DayStartsAt string    `json:"day_starts_at"`
	Today       string    `json:"today"` // the business day now

	Sales          int                  `json:"sales"`
	Outcomes       map[sale.Outcome]int `json:"outcomes"`
	NeedsAttention int                  `json:"needs_attention"`

	ReportAmounts

	// Moved adds up the period's movements. It is nil under a search or a filter
	// on a sale's state, because that would need a lookup of each movement's sale.
	Moved *Totals `json:"moved,omitempty"`

	Hours   [24]Hour `json:"hours"`
	LeftOut int      `json:"left_out,omitempty"` // damaged records

	Incomplete string `json:"incomplete,omitempty"` // at a hub, why the totals may lack sales
}

// Hour is one hour of the shop's clock.
type Hour struct {
	Hour     int         `json:"hour"`
	Sales    int         `json:"sales"`
	Captured sale.Amount `json:"captured"`
	Pending  sale.Amount `json:"pending"`
}

// Total makes the report for a selection.
func Total(ctx context.Context, source Source, sel Selection, calendar Calendar, now time.Time) (Report, error) {
	r := newReport(sel, calendar, now)
	adder, isAdder := source.(Adder)
	if !isAdder {
		adder = oneByOne{source, &r.LeftOut}
	}
	if err := adder.AddSales(ctx, sel, calendar.Zone, &r); err != nil {
		return Report{}, err
	}
	r.Net = r.Captured - r.Refunded
	if err := r.addRefunds(ctx, source, sel); err != nil {
		return Report{}, err
	}
	if sel.filtersBySale() {
		return r, nil
	}
	moved, err := adder.Moved(ctx, sel)
	if err != nil {
		return Report{}, err
	}
	r.Moved = new(showTotals(moved))
	return r, nil
}

// oneByOne is the [Adder] for a source that can only list its sales and movements.
type oneByOne struct {
	source  Source
	leftOut *int
}

func (o oneByOne) AddSales(ctx context.Context, sel Selection, zone *time.Location, to *Report) error {
	var s sale.Sale // reused, because the functions in Amounts would move each sale to the heap
	for entry, err := range daybook.Intact(o.source.Sales(ctx, sel, Order{}), o.leftOut) {
		if err != nil {
			return err
		}
		s = entry.Sale
		to.add(&s, &to.Hours[s.CreatedAt.In(zone).Hour()])
	}
	return nil
}

func (o oneByOne) Moved(ctx context.Context, sel Selection) (moved daybook.Totals, err error) {
	for m, err := range daybook.Intact(o.source.Movements(ctx, sel), o.leftOut) {
		if err != nil {
			return moved, err
		}
		moved.Add(&m)
	}
	return moved, nil
}

func newReport(sel Selection, calendar Calendar, now time.Time) Report {
	r := Report{
		TimeZone: ZoneName(calendar.Zone), DayStartsAt: time.Time{}.Add(calendar.DayStart).Format("15:04"), Today: calendar.Day(now),
		Outcomes: map[sale.Outcome]int{},
	}
	if !sel.From.IsZero() {
		r.From, r.StartsAt = calendar.Day(sel.From), calendar.forJSON(sel.From)
	}
	if !sel.To.IsZero() {
		r.To, r.EndsAt = calendar.Day(sel.To.Add(-time.Nanosecond)), calendar.forJSON(sel.To)
	}
	for _, outcome := range Outcomes {
		r.Outcomes[outcome] = 0
	}
	for i := range r.Hours {
		r.Hours[i].Hour = i
	}
	return r
}

func (r *Report) add(s *sale.Sale, hour *Hour) {
	r.Sales++
	r.Outcomes[s.Outcome]++
	if s.NeedsAttention() {
		r.NeedsAttention++
	}
	hour.Sales++
	for i := range SummedAmounts {
		amount := &SummedAmounts[i]
		amount.AddTo(r, hour, amount.Of(s))
	}
}

// addRefunds counts the period's refunds, which may be of older sales.
func (r *Report) addRefunds(ctx context.Context, source Source, sel Selection) error {
	paid, leftOut, err := source.RefundsPaid(ctx, sel)
	if err != nil {
		return err
	}
	r.RefundsPaid = paid
	r.LeftOut = max(r.LeftOut, leftOut) // not their sum: both reads mostly skip the same records
	unsettled, err := source.Unsettled(ctx)
	selected := sel.matcherForAnyDay()
	askedInPeriod := func(refund sale.Refund) bool { return daybook.Within(refund.CreatedAt, sel.From, sel.To) }
	for _, s := range unsettled {
		if !daybook.Within(s.CreatedAt, sel.From, sel.To) && selected(&s) && slices.ContainsFunc(s.Refunds, askedInPeriod) {
			r.RefundsOwed += daybook.QueuedRefunds(&s)
		}
	}
	return err
}
