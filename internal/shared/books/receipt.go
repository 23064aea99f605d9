package books

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"

	"fancash-kiosk/internal/core/sale"
)

// LineKind says how a line of a receipt is printed.
type LineKind string

// The kinds of line.
const (
	LineHeading LineKind = "heading" // the shop's name, large
	LineText    LineKind = "text"    // centred
	LineRule    LineKind = "rule"    // a line across the paper
	LineField   LineKind = "field"   // a label on the left, and the text on the right
	LineTotal   LineKind = "total"   // a field, large
	LineOutcome LineKind = "outcome" // large, and in capitals
	LineQRCode  LineKind = "qr_code" // the text as a QR code
)

// Line is one line of a receipt. Its text holds no control character.
type Line struct {
	Kind  LineKind `json:"kind"`
	Label string   `json:"label,omitempty"`
	Text  string   `json:"text"`
}

// Receipts are a sale's receipt, and one for each of its refunds.
type Receipts struct {
	Lines   []Line          `json:"lines"`
	Refunds []RefundReceipt `json:"refunds,omitempty"` // in the order of [Sale.Refunds]
}

// RefundReceipt is the receipt of one refund.
type RefundReceipt struct {
	Key   string `json:"key,omitempty"`
	Lines []Line `json:"lines"`
}

// Shop is who gives a receipt. The screens and the tills all print the lines that it makes.
type Shop struct {
	ID, Name string
	Zone     *time.Location
}

var outcomeWords = map[sale.Outcome]string{
	sale.Waiting: "Waiting", sale.Approved: "Approved", sale.AcceptedOffline: "Accepted offline", sale.Declined: "Declined", sale.Cancelled: "Cancelled",
}

var refundWords = map[RefundState]string{
	RefundPaid: "Refunded", RefundPending: "Refund on its way", RefundRefused: "Not refunded", RefundUnknown: "Refund not confirmed", RefundDeducted: "Taken off",
}

// Receipts describes all receipts of a sale.
func (shop Shop) Receipts(s *Sale) Receipts {
	all := Receipts{Lines: shop.SaleReceipt(s)}
	for _, refund := range s.Refunds {
		all.Refunds = append(all.Refunds, RefundReceipt{refund.Key, shop.refundReceipt(s, refund)})
	}
	return all
}

// SaleReceipt describes the receipt of a sale as it is now.
func (shop Shop) SaleReceipt(s *Sale) []Line {
	var p paper
	shop.begin(&p, s, "FanCash receipt", s.CreatedAt, "Cashier", s.Cashier)
	if s.onlyHubKnows() {
		p.add(LineText, s.Reason.Message)
		return p.end(s)
	}
	isPaid := s.Outcome == sale.Approved || s.Outcome == sale.AcceptedOffline
	var paid sale.Amount
	if isPaid || s.Refunded > 0 {
		paid = s.Approved
	}
	p.field("Amount", dollars(s.Requested))
	p.field("Paid with FanCash", dollars(paid))
	p.listRefunds(s)
	if isPaid && s.BalanceAfter != nil && len(s.Refunds) == 0 { // after a refund, the balance is out of date
		p.field("FanCash left", dollars(*s.BalanceAfter))
	}
	outcome := outcomeWords[s.Outcome]
	if isPaid && s.Remaining > 0 {
		p.total("Still owed", s.Remaining)
		outcome += " in part"
	}
	p.outcome(outcome)
	if s.Settlement == sale.SettlementPending && s.Outcome == sale.AcceptedOffline {
		p.add(LineText, "This amount will be taken from your FanCash later.")
	}
	if s.Settlement == sale.SettlementPending && s.Outcome == sale.Cancelled {
		p.add(LineText, "Anything that was taken is on its way back.")
	}
	return p.end(s)
}

func (shop Shop) refundReceipt(s *Sale, refund Refund) []Line {
	var p paper
	shop.begin(&p, s, "FanCash refund", refund.CreatedAt, "By", refund.By)
	if !s.onlyHubKnows() {
		p.field("Sold on", shop.date(s.CreatedAt))
		p.field("Paid with FanCash", dollars(s.Approved))
	}
	p.total("Refund", refund.Amount)
	p.outcome(refundWords[refund.State])
	return p.end(s)
}

// onlyHubKnows reports another lane's sale while the hub is away. This lane then knows neither its date nor its amounts.
func (s *Sale) onlyHubKnows() bool { return s.Reason != nil && s.Reason.Code == sale.ReasonHubAway }

func (shop Shop) begin(p *paper, s *Sale, title string, at time.Time, role, person string) {
	p.add(LineHeading, cmp.Or(shop.Name, shop.ID))
	p.add(LineText, title)
	p.rule()
	p.field("Date", shop.date(at))
	p.field(role, person)
	p.field("Shop", shop.ID)
	p.field("Lane", s.Lane)
	p.field("Order", s.OrderID)
	p.field("Sale", string(s.ID))
	p.rule()
}

func (shop Shop) date(at time.Time) string {
	return at.In(shop.Zone).Format("Jan 2, 2006, 3:04 PM MST")
}

// paper collects the lines of a receipt.
type paper []Line

func (p *paper) add(kind LineKind, text string) {
	*p = append(*p, Line{Kind: kind, Text: printable(text)})
}

func (p *paper) rule() {
	if last := (*p)[len(*p)-1]; last.Kind != LineRule {
		p.add(LineRule, "")
	}
}

// field adds nothing if text is empty.
func (p *paper) field(label, text string) {
	if text != "" {
		*p = append(*p, Line{LineField, label, printable(text)})
	}
}

func (p *paper) total(label string, amount sale.Amount) {
	p.rule()
	*p = append(*p, Line{LineTotal, label, dollars(amount)})
}

func (p *paper) outcome(text string) {
	p.rule()
	p.add(LineOutcome, text)
}

// listRefunds gives each refund a line, so that a cancellation shows only what it gave back itself.
func (p *paper) listRefunds(s *Sale) {
	due := slices.DeleteFunc(slices.Clone(s.Refunds), func(r Refund) bool { return r.State == RefundRefused })
	for i, refund := range due {
		label := refundWords[refund.State]
		if s.Outcome == sale.Cancelled && i < len(due)-1 && refund.State == RefundPaid {
			label = "Refunded earlier"
		}
		p.field(label, dollars(refund.Amount))
	}
}

func (p *paper) end(s *Sale) []Line {
	p.add(LineQRCode, string(s.ID))
	p.add(LineText, "Customer's copy")
	return *p
}

// printable replaces with a space each character that a printer would take as a command, or that would
// break or reverse a line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return ' '
		}
		return r
	}, text)
}

// dollars writes an amount that is not negative as in "$1,250.00".
func dollars(amount sale.Amount) string {
	text := amount.String()
	for comma := len(text) - len("000.00"); comma > 0; comma -= 3 {
		text = text[:comma] + "," + text[comma:]
	}
	return "$" + text
}
