package daybook

import (
	"regexp"
	"strings"
)

var leadingZeros = regexp.MustCompile(`(^|[^0-9])0+([0-9])`)

// NameKey gives one form to the names of a lane or a stand that differ only in case, spacing or leading zeros.
func NameKey(name string) string {
	return strings.Join(strings.Fields(leadingZeros.ReplaceAllString(Fold(name), "$1$2")), "")
}
