package sale

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Amount is US dollars, counted in millionths as Fanatics counts them.
type Amount int64

// Units of Amount, and the largest amount that can be typed.
const (
	Cent      Amount = 10_000
	Dollar           = 100 * Cent
	MaxAmount        = 100_000 * Dollar
)

const maxAmountText = 64

var (
	typedAmount    = regexp.MustCompile(`^\$? *([0-9]*|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.([0-9]{1,2}))?$`)
	fanaticsAmount = regexp.MustCompile(`^([0-9]{1,12})(?:\.([0-9]+))?$`)
)

// ParseAmount reads an amount as a person types it: 12, 12.5, $12.50 or
// 1,250.00. It must be whole cents, above zero and at most [MaxAmount].
// The error is a [Reason] that says what to type.
func ParseAmount(text string) (Amount, error) {
	if len(text) > maxAmountText {
		return 0, Saying(ReasonBadAmount, "That amount is too long. Type dollars and cents, like 12.50.")
	}
	text = strings.TrimSpace(text)
	parts := typedAmount.FindStringSubmatch(text)
	if parts == nil || parts[1]+parts[2] == "" {
		return 0, Saying(ReasonBadAmount, "%s Type dollars and cents, like 12.50.", amountMistake(text))
	}
	dollars := strings.TrimLeft(strings.ReplaceAll(parts[1], ",", ""), "0")
	amount, err := ParseBalance("0" + dollars + "." + parts[2] + "0")
	if err != nil {
		amount = MaxAmount + Cent // the only possible error is too many digits
	}
	if err := amount.checkPayable(); err != nil {
		return 0, err
	}
	return amount, nil
}

func amountMistake(text string) string {
	_, decimals, _ := strings.Cut(text, ".")
	switch {
	case text == "":
		return "The amount is missing."
	case strings.Contains(text, "-"):
		return "An amount cannot be negative."
	case strings.Contains(text, ","):
		return "Put a point before the cents, and commas only between thousands."
	case len(decimals) > 2 && strings.Trim(decimals, "0123456789") == "":
		return "An amount has at most two decimals."
	}
	return "That is not an amount."
}

func (a Amount) checkPayable() error {
	switch {
	case a <= 0:
		return Saying(ReasonBadAmount, "The amount must be at least 0.01. Type dollars and cents, like 12.50.")
	case a > MaxAmount:
		return Saying(ReasonBadAmount, "The amount is above the limit. Type at most %s.", MaxAmount)
	case a != a.WholeCents():
		return Saying(ReasonBadAmount, "The amount must be whole cents, like 12.50.")
	}
	return nil
}

// ParseBalance reads an amount as Fanatics writes it: plain digits with any
// number of decimals, of which six count. Zero is allowed.
func ParseBalance(text string) (Amount, error) {
	var parts []string
	if len(text) <= maxAmountText {
		parts = fanaticsAmount.FindStringSubmatch(text)
	}
	if parts == nil {
		return 0, Saying(ReasonBadAmount, "That is not a decimal number of dollars.")
	}
	millionths, err := strconv.ParseInt(parts[1]+(parts[2] + "000000")[:6], 10, 64)
	return Amount(millionths), err
}

// WholeCents drops fractions of a cent: a balance of 10.009999 pays 10.00.
func (a Amount) WholeCents() Amount { return a - a%Cent }

// String gives the whole cents with two decimals, as in "12.50".
func (a Amount) String() string {
	sign, cents := "", int64(a/Cent)
	if cents < 0 {
		sign, cents = "-", -cents
	}
	return fmt.Sprintf("%s%d.%02d", sign, cents/100, cents%100)
}

// MarshalText makes an amount a JSON string with two decimals.
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (a *Amount) UnmarshalText(text []byte) (err error) {
	*a, err = ParseBalance(string(text))
	return err
}
