package books

import (
	"cmp"
	"fmt"
	"strconv"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/language"
)

// CloseReceipt describes the printout of a close. It is for a manager, and so it is in English, like the manager's page.
func (shop Shop) CloseReceipt(c *Close) []Line {
	shop.Languages = language.List(language.English)
	var p paper
	field := func(label, text string) { p.addLabelled(LineField, label, text) }
	counted := func(label string, count int) string { return fmt.Sprintf("%s (%d)", label, count) }

	p.add(LineHeading, cmp.Or(shop.Name, shop.ID))
	p.add(LineText, "FanCash close")
	p.rule()
	field("Close", string(c.ID))
	field("Shop", c.Site)
	field("Lane", c.Lane)
	field("Stand", c.Stand)
	if c.Since.IsZero() {
		field("From", "The first sale")
	} else {
		field("From", shop.date(c.Since))
	}
	field("To", shop.date(c.Time))
	field("Closed by", c.By)
	p.rule()
	field(counted("Captured", c.Captures), dollars(c.Captured))
	field(counted("Refunded", c.Refunds), dollars(c.Refunded))
	p.rule()
	p.addLabelled(LineTotal, "Net", dollars(sale.Amount(c.Net)))
	if c.LeftOut > 0 {
		p.rule()
		field("Damaged records left out", strconv.Itoa(c.LeftOut))
	}

	if len(c.Unheard) > 0 {
		p.section("Not heard from")
		p.add(LineText, "What these lanes send later is in the next close.")
	}
	for _, lane := range c.Unheard {
		field("Lane "+lane.Lane, shop.date(lane.LastContact))
	}

	p.section("Still open")
	open := func(label string, o daybook.Open) { field(counted(label, o.Sales), dollars(o.Amount)) }
	open("Pending", c.Pending)
	open("In review", c.Review)
	open("Lost", c.Lost)
	open("Refunds owed", c.Owed)

	for _, stand := range c.ByStand {
		p.section(StandLabel(stand.Stand))
		p.addTotals("Net", stand.Totals)
		p.addCashiers(stand.Cashiers)
	}
	if len(c.ByStand) == 0 && len(c.Cashiers) > 0 {
		p.section("By cashier")
		p.addCashiers(c.Cashiers)
	}
	return p.lines
}

func (p *paper) addCashiers(cashiers []CashierTotals) {
	for _, cashier := range cashiers {
		p.addTotals(cmp.Or(cashier.Cashier, "No cashier"), cashier.Totals)
	}
}

func (p *paper) section(title string) {
	p.rule()
	p.add(LineOutcome, title)
}

// addTotals adds the net amount under a name, and its two parts if there were refunds.
func (p *paper) addTotals(name string, totals Totals) {
	p.addLabelled(LineField, name, dollars(sale.Amount(totals.Net)))
	if totals.Refunds > 0 {
		p.addLabelled(LineField, "", dollars(totals.Captured)+" in, "+dollars(totals.Refunded)+" out")
	}
}
