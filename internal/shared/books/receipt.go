package books

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/language"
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

// Shop is who gives a receipt. The printer, the screens and the tills all print the lines that it makes.
type Shop struct {
	ID, Name  string
	Zone      *time.Location
	Languages language.List // a customer's receipt says everything in each of them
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
	p := shop.begin("receipt.sale_title", s.CreatedAt)
	p.field("receipt.cashier", s.Cashier)
	p.identify(s)
	if s.onlyHubKnows() {
		p.sentence("receipt.hub_away")
		p.listRefunds(s)
		p.warnOfRequests(s.Refunds...)
		return p.end(s)
	}
	isPaid := s.Outcome == sale.Approved || s.Outcome == sale.AcceptedOffline
	var paid sale.Amount
	if isPaid || s.Refunded > 0 {
		paid = s.Approved
	}
	p.field("receipt.amount", dollars(s.Requested))
	p.field("receipt.paid", dollars(paid))
	p.listRefunds(s)
	if isPaid && s.BalanceAfter != nil && len(s.Refunds) == 0 { // after a refund, the balance is out of date
		p.field("receipt.balance_left", dollars(*s.BalanceAfter))
	}
	if isPaid && s.Remaining > 0 {
		p.total("receipt.still_owed", s.Remaining)
		p.outcome(language.Key("receipt." + s.Outcome + "_in_part"))
	} else {
		p.outcome(language.Key("outcome." + s.Outcome))
	}
	if s.Settlement == sale.SettlementPending && s.Outcome == sale.AcceptedOffline {
		p.sentence("receipt.taken_later")
	}
	if s.Settlement == sale.SettlementPending && s.Outcome == sale.Cancelled {
		p.sentence("receipt.on_its_way_back")
	}
	return p.end(s)
}

func (shop Shop) refundReceipt(s *Sale, refund Refund) []Line {
	p := shop.begin("receipt.refund_title", refund.CreatedAt)
	p.field("receipt.by", refund.By)
	p.identify(s)
	if !s.onlyHubKnows() {
		p.field("receipt.sold_on", shop.date(s.CreatedAt))
		p.field("receipt.paid", dollars(s.Approved))
	}
	p.total("receipt.refund", refund.Amount)
	p.outcome(refundKey(refund))
	p.warnOfRequests(refund)
	return p.end(s)
}

// refundKey names the text that says how far a refund has got.
func refundKey(refund Refund) language.Key {
	if refund.Unverified {
		return "receipt.refund_unverified"
	}
	return language.Key("receipt.refund_" + refund.State)
}

// onlyHubKnows reports another lane's sale while the hub is away. This lane then knows neither its date nor its amounts.
func (s *Sale) onlyHubKnows() bool { return s.Reason != nil && s.Reason.Code == sale.ReasonHubAway }

func (shop Shop) begin(title language.Key, at time.Time) *customersCopy {
	p := &customersCopy{shop: shop}
	p.add(LineHeading, cmp.Or(shop.Name, shop.ID))
	p.sentence(title)
	p.rule()
	p.field("receipt.date", shop.date(at))
	return p
}

// date writes a time in the shop's first language.
func (shop Shop) date(at time.Time) string {
	at = at.In(shop.Zone)
	first := shop.Languages.Codes()[0]
	month := strings.Fields(first.Text("receipt.months"))[at.Month()-1]
	return first.Text("receipt.date_format", "{month}", month, "{day}", at.Format("2"), "{year}", at.Format("2006"), "{time}", at.Format("3:04 PM MST"))
}

// paper collects the lines of a receipt.
type paper struct{ lines []Line }

func (p *paper) add(kind LineKind, text string) {
	p.lines = append(p.lines, Line{Kind: kind, Text: printable(text)})
}

// addLabelled adds nothing if text is empty.
func (p *paper) addLabelled(kind LineKind, label, text string) {
	if text != "" {
		p.lines = append(p.lines, Line{kind, printable(label), printable(text)})
	}
}

func (p *paper) rule() {
	if last := p.lines[len(p.lines)-1]; last.Kind != LineRule {
		p.add(LineRule, "")
	}
}

// customersCopy is a receipt in each of the shop's languages. They share a label's line, and a sentence gets a line in each.
type customersCopy struct {
	paper
	shop Shop
}

func (p *customersCopy) translations(key language.Key) (texts []string) {
	for _, code := range p.shop.Languages.Codes() {
		texts = append(texts, code.Text(key))
	}
	return texts
}

func (p *customersCopy) label(key language.Key) string {
	return strings.Join(p.translations(key), " / ")
}

func (p *customersCopy) sentence(key language.Key) {
	for _, text := range p.translations(key) {
		p.add(LineText, text)
	}
}

func (p *customersCopy) field(label language.Key, text string) {
	p.addLabelled(LineField, p.label(label), text)
}

func (p *customersCopy) total(label language.Key, amount sale.Amount) {
	p.rule()
	p.addLabelled(LineTotal, p.label(label), dollars(amount))
}

func (p *customersCopy) outcome(key language.Key) {
	p.rule()
	p.add(LineOutcome, p.label(key))
}

func (p *customersCopy) identify(s *Sale) {
	p.field("receipt.shop", p.shop.ID)
	p.field("receipt.lane", s.Lane)
	p.field("receipt.order", s.OrderID)
	p.field("receipt.sale", string(s.ID))
	p.rule()
}

// listRefunds gives each refund a line, so that a cancellation shows only what it gave back itself.
func (p *customersCopy) listRefunds(s *Sale) {
	due := slices.DeleteFunc(slices.Clone(s.Refunds), func(r Refund) bool { return r.State == RefundRefused })
	for i, refund := range due {
		label := refundKey(refund)
		if s.Outcome == sale.Cancelled && i < len(due)-1 && refund.State == RefundPaid {
			label = "receipt.refund_paid_earlier"
		}
		p.field(label, dollars(refund.Amount))
	}
}

// warnOfRequests is for refunds of another lane's sale that were taken while the hub was away.
func (p *customersCopy) warnOfRequests(refunds ...Refund) {
	if slices.ContainsFunc(refunds, func(r Refund) bool { return r.Unverified }) {
		p.sentence("receipt.only_a_request")
	}
}

func (p *customersCopy) end(s *Sale) []Line {
	p.add(LineQRCode, string(s.ID))
	p.sentence("receipt.customers_copy")
	return p.lines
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

// dollars writes an amount as in "$1,250.00" or "-$5.00".
func dollars(amount sale.Amount) string {
	if amount < 0 {
		return "-" + dollars(-amount)
	}
	text := amount.String()
	for comma := len(text) - len("000.00"); comma > 0; comma -= 3 {
		text = text[:comma] + "," + text[comma:]
	}
	return "$" + text
}
