package books

import (
	"slices"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// asText puts a receipt on one line.
func asText(lines []Line) string {
	var texts []string
	for _, line := range lines {
		if line.Kind == LineRule {
			line.Text = "--"
		}
		texts = append(texts, strings.TrimSpace(line.Label+" "+line.Text))
	}
	return strings.Join(texts, " | ")
}

func TestAReceiptSaysWhatBecameOfTheMoney(t *testing.T) {
	const dollar = sale.Dollar
	shop := Shop{ID: "park", Name: "Stadium Store", Zone: time.FixedZone("EST", -5*3600)}
	const head = "Stadium Store | FanCash receipt | -- | Date Mar 7, 2026, 1:05 PM EST | Shop park | Lane 3 | Order <b> p 1 | Sale S1-A | -- | Amount $1,250.00 | "
	paidBack := func(amount sale.Amount) Refund { return Refund{Amount: amount, State: RefundPaid} }
	for want, s := range map[string]Sale{
		"Paid with FanCash $0.00 | -- | Waiting":  {Outcome: sale.Waiting},
		"Paid with FanCash $0.00 | -- | Declined": {Outcome: sale.Declined},
		"Paid with FanCash $250.00 | FanCash left $0.00 | -- | Still owed $1,000.00 | -- | Approved in part": {
			Outcome: sale.Approved, SaleAmounts: SaleAmounts{Approved: 250 * dollar, Remaining: 1000 * dollar}, BalanceAfter: new(sale.Amount(0)),
		},
		"Paid with FanCash $1,250.00 | Taken off $1.00 | -- | Accepted offline | This amount will be taken from your FanCash later.": {
			Outcome: sale.AcceptedOffline, Settlement: sale.SettlementPending, SaleAmounts: SaleAmounts{Approved: 1250 * dollar}, BalanceAfter: new(dollar),
			Refunds: []Refund{{Amount: dollar, State: RefundDeducted}, {Amount: dollar, State: RefundRefused}},
		},
		"Paid with FanCash $1,250.00 | Refunded earlier $50.00 | Refunded $1,200.00 | -- | Cancelled": {
			Outcome: sale.Cancelled, SaleAmounts: SaleAmounts{Approved: 1250 * dollar, Refunded: 1250 * dollar},
			Refunds: []Refund{paidBack(50 * dollar), paidBack(1200 * dollar)},
		},
	} {
		s.ID, s.Lane, s.Requested, s.CreatedAt = "S1-A", "3", 1250*dollar, time.Date(2026, time.March, 7, 18, 5, 0, 0, time.UTC)
		s.OrderID = "<b>\x1bp\n1" // ESC p opens a cash drawer
		receipts := shop.Receipts(&s)
		if got := asText(receipts.Lines); got != head+want+" | S1-A | Customer's copy" || len(receipts.Refunds) != len(s.Refunds) {
			t.Errorf("got %d receipts of refunds, and\n%s\nwant\n%s", len(receipts.Refunds), got, head+want)
		}
	}

	unknown := Sale{ID: "S1-A", Reason: new(sale.Saying(sale.ReasonHubAway, "Away.")), Refunds: []Refund{{Amount: dollar, State: RefundPending}}}
	receipts := shop.Receipts(&unknown)
	if both := asText(slices.Concat(receipts.Lines, receipts.Refunds[0].Lines)); strings.Contains(both, "$0.00") ||
		!strings.Contains(both, "Sale S1-A | -- | Refund $1.00 | -- | Refund on its way") {
		t.Errorf("without the hub, another lane's sale gives %s", both)
	}
}

func TestAReceiptUsesEveryLanguageOfTheShop(t *testing.T) {
	shop := Shop{ID: "park", Zone: time.UTC, Languages: "es,en"}
	s := Sale{ID: "S1-A", Outcome: sale.Declined, CreatedAt: time.Date(2026, time.January, 7, 18, 5, 0, 0, time.UTC)}
	const want = "park | Recibo de FanCash | FanCash receipt | -- | Fecha / Date 7 ene 2026, 6:05 PM UTC | Tienda / Shop park | Venta / Sale S1-A | -- | " +
		"Importe / Amount $0.00 | Pagado con FanCash / Paid with FanCash $0.00 | -- | Rechazada / Declined | S1-A | Copia del cliente | Customer's copy"
	if got := asText(shop.SaleReceipt(&s)); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestEveryOutcomeAndRefundStateHasItsWords(t *testing.T) {
	shop := Shop{ID: "park", Zone: time.UTC}
	for _, outcome := range Outcomes {
		for _, state := range []RefundState{RefundPending, RefundPaid, RefundRefused, RefundUnknown, RefundDeducted} {
			for _, remaining := range []sale.Amount{0, sale.Dollar} {
				s := Sale{Outcome: outcome, Settlement: sale.SettlementPending, SaleAmounts: SaleAmounts{Remaining: remaining}, Refunds: []Refund{{State: state}}}
				receipts := shop.Receipts(&s)
				if both := asText(slices.Concat(receipts.Lines, receipts.Refunds[0].Lines)); strings.Contains(both, "receipt.") || strings.Contains(both, "outcome.") {
					t.Errorf("a key stands in place of its text: %s", both)
				}
			}
		}
	}
}

func TestAnUnverifiedRefundIsPrintedAsARequestAndNoPromise(t *testing.T) {
	shop := Shop{ID: "park", Zone: time.UTC}
	s := Sale{Reason: new(sale.Because(sale.ReasonHubAway)), Refunds: []Refund{{Amount: sale.Dollar, State: RefundPending, Unverified: true}}}
	receipts := shop.Receipts(&s)
	for _, text := range []string{asText(receipts.Lines), asText(receipts.Refunds[0].Lines)} {
		if !strings.Contains(text, "Refund requested") || !strings.Contains(text, "a request, not a promise") || strings.Contains(text, "on its way") {
			t.Errorf("got %s", text)
		}
	}
}
