package books

import (
	"time"

	"fancash-kiosk/internal/core/daybook"
)

// Close is a close as the API shows it. A preview of the next close has no ID.
type Close struct {
	ID          daybook.CloseID `json:"id,omitempty"`
	Site        string          `json:"site"`
	Lane        string          `json:"lane,omitempty"`
	By          string          `json:"by,omitempty"`
	Time        time.Time       `json:"time"`
	BusinessDay string          `json:"business_day"`
	Since       time.Time       `json:"since,omitzero"` // the time of the previous close

	Revision daybook.Revision `json:"revision,omitempty"` // only in a preview

	Totals
	Cashiers []CashierTotals `json:"cashiers"`

	// What was still open then, of the sales of any day:
	Pending daybook.Open `json:"pending"`
	Review  daybook.Open `json:"review"`
	Lost    daybook.Open `json:"lost"`
	Owed    daybook.Open `json:"refunds_owed"`

	LeftOut int `json:"left_out,omitempty"` // damaged records

	Unheard []daybook.Unheard `json:"unheard,omitempty"`
}

// CashierTotals are the movements of one cashier's sales.
type CashierTotals struct {
	Cashier string `json:"cashier"`
	Totals
}

// Closes is part of the list of closes, newest first.
type Closes struct {
	Closes  []Close `json:"closes"`
	Next    string  `json:"next"`
	LeftOut int     `json:"left_out,omitempty"`
}

// ShowClose presents a close. lane is empty if the close covers all lanes of the site.
func ShowClose(c *daybook.Close, site, lane string, calendar Calendar) Close {
	shown := Close{
		ID: c.ID, Site: site, Lane: lane, By: c.By, Time: c.At.In(calendar.Zone), BusinessDay: calendar.Day(c.At), Since: c.Since.In(calendar.Zone),
		Totals: showTotals(c.Totals), Cashiers: []CashierTotals{},
		Pending: c.Pending, Review: c.Review, Lost: c.Lost, Owed: c.Owed, LeftOut: c.LeftOut, Unheard: c.Unheard,
	}
	if c.ID == "" {
		shown.Revision = daybook.RevisionOf(c)
	}
	for _, line := range c.Cashiers {
		shown.Cashiers = append(shown.Cashiers, CashierTotals{line.Cashier, showTotals(line.Totals)})
	}
	return shown
}
