package daybook

import "testing"

func TestAccentsApostrophesAndPaddingMakeNoDifference(t *testing.T) {
	for want, texts := range map[string][]string{
		"jose nunez": {"José Núñez", "JOSE\u0301 NUN\u0303EZ", " jose nunez ", "José\u00a0Núñez"},
		"oneil":      {"O'Neil", "O’Neil", "O`Neil", "O´Neil", "ONEIL"},
		"renee":      {"Renée\x00\x00\x00", "\x00 Renee \x00", "\ufeffRenée\u200b", "renée\ufffd\ufffd"},
		"lukasz":     {"Łukasz"},
		"istanbul":   {"İstanbul", "ıstanbul"},
		"がっこう":       {"がっこう"},
		"'":          {" ' "},
		"":           {"\x00\x00", " "},
	} {
		for _, text := range texts {
			if got, again := Fold(text), Fold(FoldCase(text)); got != want || again != want {
				t.Errorf("%q gives %q, and %q after FoldCase; want %q", text, got, again, want)
			}
		}
	}
}

func TestACloseCountsACashiersSpellingsAsOne(t *testing.T) {
	var closed Close
	for _, name := range []string{"Renée D’Arcy", "renee darcy", "Renee D'Arcy\x00\x00"} {
		closed.AddTotals(name, Totals{Captures: 1})
	}
	if len(closed.Cashiers) != 1 || closed.Cashiers[0].Captures != 3 {
		t.Errorf("got %+v", closed.Cashiers)
	}
}
