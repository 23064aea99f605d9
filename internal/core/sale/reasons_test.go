package sale

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestEachReasonIsDeclaredOnceAndWhole(t *testing.T) {
	seen := map[ReasonCode]bool{}
	for _, spec := range Reasons() {
		if seen[spec.Code] || spec.Text == "" || (spec.Status == 0) != (spec.Group == GroupWriteOff) {
			t.Errorf("%s is declared twice, or lacks its text or its status", spec.Code)
		}
		seen[spec.Code] = true
		if message := WithFigures(spec.Code, Figures{}).Message; strings.ContainsAny(message, "{}") {
			t.Errorf("%s names a figure that does not exist: %s", spec.Code, message)
		}
	}
}

func TestEachReasonThatRedeemPublishesIsDeclared(t *testing.T) {
	source, err := os.ReadFile("../../../redeem/names.go")
	published := regexp.MustCompile(`ReasonCode = "(\w+)"`).FindAllSubmatch(source, -1)
	if err != nil || len(published) == 0 {
		t.Fatalf("found %d reasons: %v", len(published), err)
	}
	for _, match := range published {
		if SpecOf(ReasonCode(match[1])).Text == "" {
			t.Errorf("%s is not declared", match[1])
		}
	}
}

func TestAReasonCarriesItsNumbersAsData(t *testing.T) {
	_, err := Payable(&Sale{Outcome: Waiting, Requested: 20 * Dollar}, 725*Cent)
	reason := ReasonFor(err)
	if reason.Figures != (Figures{Balance: 725 * Cent, Due: 20 * Dollar}) ||
		reason.Message != "The FanCash balance is $7.25, less than the $20.00 due. Ask for another way to pay." {
		t.Errorf("got %+v with %+v", reason, reason.Figures)
	}
}
