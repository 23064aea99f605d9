package venue

import (
	"regexp"
	"strings"

	"fancash-kiosk/internal/core/daybook"
)

var leadingZeros = regexp.MustCompile(`(^|[^0-9])0+([0-9])`)

// SameName compares two names without regard to case, spacing or leading zeros, so "Gate 07" is "gate7".
func SameName(a, b string) bool { return nameKey(a) == nameKey(b) }

func nameKey(name string) string {
	return strings.Join(strings.Fields(leadingZeros.ReplaceAllString(daybook.Fold(name), "$1$2")), "")
}
