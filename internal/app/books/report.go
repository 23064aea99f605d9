package books

import (
	"context"
	"time"

	"fancash-kiosk/redeem"
)

// Report adds up the sales made in a period, as they stand now.
type Report struct {
	From     string `json:"from,omitempty"` // days in the shop's time zone, both included
	To       string `json:"to,omitempty"`
	TimeZone string `json:"time_zone"`

	Sales          int                    `json:"sales"`
	Outcomes       map[redeem.Outcome]int `json:"outcomes"`
	NeedsAttention int                    `json:"needs_attention"`

	Captured    redeem.Amount `json:"captured"`
	Refunded    redeem.Amount `json:"refunded"` // of these sales, on whatever day
	Net         redeem.Amount `json:"net"`
	Pending     redeem.Amount `json:"pending"`
	Unproven    redeem.Amount `json:"unproven"`
	Uncollected redeem.Amount `json:"uncollected"`
	RefundsPaid redeem.Amount `json:"refunds_paid"` // in this period, for sales of whatever day

	Hours [24]Hour `json:"hours"`
}

// Hour is one hour of the shop's clock.
type Hour struct {
	Hour     int           `json:"hour"`
	Sales    int           `json:"sales"`
	Captured redeem.Amount `json:"captured"`
	Pending  redeem.Amount `json:"pending"`
}

// Total makes the report for the sales that q selects.
func Total(ctx context.Context, source Source, q Selection, zone *time.Location) (Report, error) {
	r := Report{TimeZone: ZoneName(zone), Outcomes: map[redeem.Outcome]int{}}
	if !q.From.IsZero() {
		r.From = q.From.In(zone).Format(time.DateOnly)
	}
	if !q.To.IsZero() {
		r.To = q.To.Add(-time.Second).In(zone).Format(time.DateOnly)
	}
	for _, outcome := range Outcomes {
		r.Outcomes[outcome] = 0
	}
	for i := range r.Hours {
		r.Hours[i].Hour = i
	}
	for entry, err := range source.Sales(ctx, q, Order{}) {
		if err != nil {
			return Report{}, err
		}
		r.add(&entry.Sale, &r.Hours[entry.Sale.CreatedAt.In(zone).Hour()])
	}
	r.Net = r.Captured - r.Refunded
	var err error
	r.RefundsPaid, err = source.RefundsPaid(ctx, q)
	return r, err
}

func (r *Report) add(sale *redeem.Sale, hour *Hour) {
	r.Sales++
	r.Outcomes[sale.Outcome]++
	if sale.NeedsAttention() {
		r.NeedsAttention++
	}
	r.Captured += sale.Captured()
	r.Refunded += sale.Refunded()
	r.Pending += sale.Pending()
	r.Unproven += sale.Unproven()
	r.Uncollected += sale.Uncollected()
	hour.Sales++
	hour.Captured += sale.Captured()
	hour.Pending += sale.Pending()
}
