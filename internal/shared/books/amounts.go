package books

import (
	"slices"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
)

// Amount describes one row of [Amounts]. A field that is nil or zero means
// that the amount does not appear in that place.
type Amount struct {
	Name string // of the JSON field, the CSV column and the hub's SQL column

	// Of reads the amount from a sale. It is nil for an amount that only a report has.
	Of     func(*sale.Sale) sale.Amount
	OnSale func(*SaleAmounts) *sale.Amount

	// CSVColumn is the position in the CSV file of sales, counted from 1. A
	// released position never changes.
	CSVColumn int

	InReport    func(*ReportAmounts) *sale.Amount
	InHour      func(*Hour) *sale.Amount
	Label, Note string // printed before and after the report's total
}

// Amounts is the one list of a sale's amounts, in the order of the printed
// report. The API's sale, the totals, the CSV file, the printed report and the
// hub's SQL all follow it. A backup copies whatever columns the hub has.
//
// To add an amount:
//
//  1. Add its row here, with a CSVColumn after the last, and its fields to
//     [SaleAmounts] and [ReportAmounts] below.
//  2. If the report sums it, add a migration in internal/hub/database/migrations:
//     ALTER TABLE sales ADD COLUMN name BIGINT NOT NULL DEFAULT 0. A stored sale
//     keeps that 0 until it next changes, unless the migration fills the column.
//     Then run go test ./internal/hub/server -run EverySchema -new-fixture schema-N.
//  3. Add it to Sale and Report in internal/shared/web/openapi/openapi.yaml.
//  4. Show it in sale.js and totals.js of the manager's page, and describe it in docs/books.md.
//
// Tests fail until steps 1 to 3 are done.
var Amounts = []Amount{
	{
		Name: "requested", CSVColumn: 9,
		Of:     func(s *sale.Sale) sale.Amount { return s.Requested },
		OnSale: func(s *SaleAmounts) *sale.Amount { return &s.Requested },
	},
	{
		Name: "approved", CSVColumn: 10,
		Of:     func(s *sale.Sale) sale.Amount { return s.Approved },
		OnSale: func(s *SaleAmounts) *sale.Amount { return &s.Approved },
	},
	{
		Name: "remaining", CSVColumn: 11,
		Of:     (*sale.Sale).Remaining,
		OnSale: func(s *SaleAmounts) *sale.Amount { return &s.Remaining },
	},
	{
		Name:   "refundable",
		Of:     sale.RefundLimit,
		OnSale: func(s *SaleAmounts) *sale.Amount { return &s.Refundable },
	},
	{
		Name:   "deductible",
		Of:     sale.Deductible,
		OnSale: func(s *SaleAmounts) *sale.Amount { return &s.Deductible },
	},
	{
		Name: "captured", CSVColumn: 12, Label: "Captured",
		Of:       (*sale.Sale).Captured,
		OnSale:   func(s *SaleAmounts) *sale.Amount { return &s.Captured },
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.Captured },
		InHour:   func(h *Hour) *sale.Amount { return &h.Captured },
	},
	{
		Name: "refunded", CSVColumn: 13, Label: "Refunded",
		Of:       (*sale.Sale).Refunded,
		OnSale:   func(s *SaleAmounts) *sale.Amount { return &s.Refunded },
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.Refunded },
	},
	{
		Name: "net", Label: "Net",
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.Net },
	},
	{
		Name: "pending", CSVColumn: 14, Label: "Pending", Note: "still being collected",
		Of:       (*sale.Sale).Pending,
		OnSale:   func(s *SaleAmounts) *sale.Amount { return &s.Pending },
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.Pending },
		InHour:   func(h *Hour) *sale.Amount { return &h.Pending },
	},
	{
		Name: "unproven", CSVColumn: 15, Label: "Unproven", Note: "in review",
		Of:       (*sale.Sale).Unproven,
		OnSale:   func(s *SaleAmounts) *sale.Amount { return &s.Unproven },
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.Unproven },
	},
	{
		Name: "uncollected", CSVColumn: 16, Label: "Uncollected", Note: "lost",
		Of:       (*sale.Sale).Uncollected,
		OnSale:   func(s *SaleAmounts) *sale.Amount { return &s.Uncollected },
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.Uncollected },
	},
	{
		Name: "deducted", CSVColumn: 25, Label: "Deducted", Note: "refunded before it was collected",
		Of:       sale.Deducted,
		OnSale:   func(s *SaleAmounts) *sale.Amount { return &s.Deducted },
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.Deducted },
	},
	{
		Name: "refunds_paid", Label: "Refunds paid", Note: "in this period, for sales of any day",
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.RefundsPaid },
	},
	{
		Name: "refunds_owed", CSVColumn: 24, Label: "Refunds owed", Note: "not yet paid back",
		Of:       daybook.RefundsOwed,
		OnSale:   func(s *SaleAmounts) *sale.Amount { return &s.RefundsOwed },
		InReport: func(r *ReportAmounts) *sale.Amount { return &r.RefundsOwed },
	},
}

// SaleAmounts are the amounts of a [Sale].
type SaleAmounts struct {
	Requested   sale.Amount `json:"requested"`
	Approved    sale.Amount `json:"approved"`
	Remaining   sale.Amount `json:"remaining"`
	Captured    sale.Amount `json:"captured"`
	Refunded    sale.Amount `json:"refunded"`
	Refundable  sale.Amount `json:"refundable"` // the most that a refund request may ask for now
	Pending     sale.Amount `json:"pending"`
	Unproven    sale.Amount `json:"unproven"`
	Uncollected sale.Amount `json:"uncollected"`
	RefundsOwed sale.Amount `json:"refunds_owed"`
	Deducted    sale.Amount `json:"deducted"`   // refunded before capture, and so never collected
	Deductible  sale.Amount `json:"deductible"` // the part of Refundable that is not captured yet
}

// ReportAmounts are the totals of a [Report].
type ReportAmounts struct {
	Captured    sale.Amount `json:"captured"`
	Refunded    sale.Amount `json:"refunded"` // of these sales, on whatever day
	Net         sale.Amount `json:"net"`
	Pending     sale.Amount `json:"pending"`
	Unproven    sale.Amount `json:"unproven"`
	Uncollected sale.Amount `json:"uncollected"`
	Deducted    sale.Amount `json:"deducted"`     // refunded before capture, and so never collected
	RefundsPaid sale.Amount `json:"refunds_paid"` // in this period, for sales of whatever day
	RefundsOwed sale.Amount `json:"refunds_owed"` // for these sales, or asked for in this period and still queued
}

// SummedAmounts are the [Amounts] that a report adds up over its sales. The
// hub's sales table has a column for each.
var SummedAmounts = slices.DeleteFunc(slices.Clone(Amounts), func(a Amount) bool { return a.Of == nil || a.InReport == nil })

// AddTo adds a value of this amount to a report's total, and to the total of one of its hours.
func (a *Amount) AddTo(report *Report, hour *Hour, value sale.Amount) {
	*a.InReport(&report.ReportAmounts) += value
	if a.InHour != nil {
		*a.InHour(hour) += value
	}
}

func amountsOf(s *sale.Sale) (shown SaleAmounts) {
	for i := range Amounts {
		if amount := &Amounts[i]; amount.OnSale != nil {
			*amount.OnSale(&shown) = amount.Of(s)
		}
	}
	return shown
}
