package sale_test

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"fancash-kiosk/internal/core/sale"
)

func TestAmountsAreReadAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"12": "12.00", "12.5": "12.50", "$12.50": "12.50", " 12.50 ": "12.50", "1,250.00": "1250.00", "$ 7": "7.00", ".50": "0.50",
		"0.01": "0.01", "007": "7.00", "1,250": "1250.00", "100,000.00": "100000.00", "\u00a012.50\r\n": "12.50", "0.29": "0.29",
	} {
		if got, err := sale.ParseAmount(typed); err != nil || got.String() != want {
			t.Errorf("%q gave %v, %v; want %s", typed, got, err, want)
		}
	}
}

func TestABadAmountSaysWhatToType(t *testing.T) {
	for typed, want := range map[string]string{
		"12,50": "point before the cents", "1.250,00": "point before the cents", "0,250": "point before the cents",
		"12.505": "two decimals", "12.500": "two decimals", "-5": "negative", "0": "at least 0.01", "0.00": "at least 0.01",
		"1e3": "not an amount", "NaN": "not an amount", "１２": "not an amount", "$": "not an amount", "1 2": "not an amount",
		"": "missing", "100000.01": "at most 100000.00", strings.Repeat("9", 30): "at most", strings.Repeat("9", 1<<20): "too long",
	} {
		_, err := sale.ParseAmount(typed)
		reason, _ := errors.AsType[sale.Reason](err)
		if reason.Code != sale.ReasonBadAmount || !strings.Contains(reason.Message, want) || !strings.Contains(reason.Message, "Type") {
			t.Errorf("%.20q gave %v; want a message with %q", typed, err, want)
		}
	}
}

func TestABalanceKeepsMillionthsAndPaysWholeCents(t *testing.T) {
	balance, err := sale.ParseBalance("10.009999")
	if err != nil || balance != 10_009_999 || balance.WholeCents() != 10*sale.Dollar {
		t.Errorf("got %d, %v", balance, err)
	}
}

// FuzzParseAmount checks each amount that is accepted against exact arithmetic.
func FuzzParseAmount(f *testing.F) {
	for _, seed := range []string{"12", "$1,250.00", " .5 ", "12,50", "1e3", "99999999999999999999.99", "0.000001"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		amount, err := sale.ParseAmount(typed)
		if err != nil {
			return
		}
		dollars, cents, _ := strings.Cut(strings.TrimSpace(strings.NewReplacer("$", "", ",", "").Replace(typed)), ".")
		exact, ok := new(big.Rat).SetString("0" + dollars + "." + cents + "0")
		if !ok || exact.Cmp(big.NewRat(int64(amount), int64(sale.Dollar))) != 0 {
			t.Fatalf("%q gave %d", typed, amount)
		}
		if again, err := sale.ParseAmount(amount.String()); err != nil || again != amount || amount <= 0 || amount > sale.MaxAmount {
			t.Fatalf("%q gave %s, which reads back as %s, %v", typed, amount, again, err)
		}
	})
}
