package journal

import (
	"strings"
	"testing"

	"fancash-kiosk/internal/core/daybook"
)

func TestASearchIgnoresAccentsApostrophesAndPadding(t *testing.T) {
	s := mustOpen(t, t.TempDir())
	long := strings.Repeat("é", 200) // the index has only its start
	for cashier, order := range map[string]string{"Renée\x00\x00": "Año-1", "Renee": "", "D’Arcy": "", long: long} {
		sale := queued(cashier, noon)
		sale.Cashier, sale.OrderID = cashier, order
		add(t, s, sale)
	}
	for query, want := range map[daybook.Query]int{
		{Find: "renee"}: 2, {Cashier: "RENÉE"}: 2, {Find: "d'arcy"}: 1, {Cashier: "darcy"}: 1, {Find: "ano-"}: 1, {OrderID: "Año-1"}: 1, {OrderID: "Ano-1"}: 0,
		{Cashier: strings.Repeat("e", 200)}: 1, {OrderID: long}: 1, {Find: "'"}: 0,
	} {
		if got := len(all(t, s, query)); got != want {
			t.Errorf("%+v finds %d, want %d", query, got, want)
		}
	}
}

func TestTheSearchIndexKeepsTheFormThatReleasesStored(t *testing.T) {
	if got := term(" Rene\u0301e D’Arcy\x00"); got != "renée d’arcy\x00" {
		t.Errorf("got %q", got)
	}
}
