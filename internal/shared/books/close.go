package books

import (
	"cmp"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
)

// Close is a close as the API shows it. A preview of the next close has no ID.
type Close struct {
	ID          daybook.CloseID `json:"id,omitempty"`
	Site        string          `json:"site"`
	Lane        string          `json:"lane,omitempty"`
	Stand       string          `json:"stand,omitempty"` // only in a stand's statement
	By          string          `json:"by,omitempty"`
	Time        time.Time       `json:"time"`
	BusinessDay string          `json:"business_day"`
	Since       time.Time       `json:"since,omitzero"` // the time of the previous close

	Revision daybook.Revision `json:"revision,omitempty"` // only in a preview

	Totals
	Cashiers []CashierTotals `json:"cashiers"`
	ByStand  []StandTotals   `json:"by_stand,omitempty"` // they add up to the close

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

// StandTotals are the movements of one stand's sales. Stand is empty for the sales that were made in no stand.
type StandTotals struct {
	Stand string `json:"stand"`
	Totals
	Cashiers []CashierTotals `json:"cashiers"`
}

// StandLabel names a stand in a list.
func StandLabel(stand string) string { return cmp.Or(stand, "No stand") }

// Closes is part of the list of closes, newest first.
type Closes struct {
	Closes  []Close `json:"closes"`
	Next    string  `json:"next"`
	LeftOut int     `json:"left_out,omitempty"`
}

// ShowClose presents a close. lane is empty if the close covers all lanes of the site.
func ShowClose(c *daybook.Close, site, lane string, calendar Calendar) Close {
	shown := Close{
		ID: c.ID, Site: site, Lane: lane, Stand: c.Stand, By: c.By, Time: c.At.In(calendar.Zone), BusinessDay: calendar.Day(c.At), Since: c.Since.In(calendar.Zone),
		Totals: showTotals(c.Totals), Cashiers: showCashiers(c),
		Pending: c.Pending, Review: c.Review, Lost: c.Lost, Owed: c.Owed, LeftOut: c.LeftOut, Unheard: c.Unheard,
	}
	if c.ID == "" {
		shown.Revision = daybook.RevisionOf(c)
	}
	for _, part := range c.Stands {
		shown.ByStand = append(shown.ByStand, StandTotals{part.Stand, showTotals(part.Totals), showCashiers(&part)})
	}
	slices.SortFunc(shown.ByStand, func(a, b StandTotals) int { return CompareNames(a.Stand, b.Stand) })
	return shown
}

func showCashiers(c *daybook.Close) []CashierTotals {
	shown := []CashierTotals{}
	for _, line := range c.Cashiers {
		shown = append(shown, CashierTotals{line.Cashier, showTotals(line.Totals)})
	}
	return shown
}
