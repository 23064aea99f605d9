package server

import (
	"cmp"
	"regexp"
	"strings"
)

// isOlder reports whether one version is older than another, in the order in which apt puts the versions
// of systemd/version.sh. A version that starts with no number, such as "dev", is neither older nor newer.
func isOlder(version, than string) bool {
	if version == than {
		return false
	}
	a, b := asDebianVersion(version), asDebianVersion(than)
	if !startsWithDigit(a) || !startsWithDigit(b) {
		return false
	}
	for a != "" || b != "" {
		partA, partB := versionPart.FindStringSubmatch(a), versionPart.FindStringSubmatch(b)
		if order := cmp.Or(compareVersionText(partA[1], partB[1]), len(partA[2])-len(partB[2]), cmp.Compare(partA[2], partB[2])); order != 0 {
			return order < 0
		}
		a, b = a[len(partA[0]):], b[len(partB[0]):]
	}
	return false
}

// versionPart matches some text and the number after it, without that number's leading zeros.
var versionPart = regexp.MustCompile(`^(\D*)0*(\d*)`)

func asDebianVersion(version string) string {
	return strings.ReplaceAll(strings.TrimPrefix(version, "v"), "-", "~")
}

func startsWithDigit(text string) bool { return text != "" && text[0] >= '0' && text[0] <= '9' }

// compareVersionText puts a tilde first, then the end of the text, then letters, and then all else.
func compareVersionText(a, b string) int {
	rank := func(text string, i int) int {
		switch {
		case i >= len(text):
			return 0
		case text[i] == '~':
			return -1
		case text[i] >= 'a' && text[i] <= 'z', text[i] >= 'A' && text[i] <= 'Z':
			return int(text[i])
		}
		return int(text[i]) + 256
	}
	for i := range max(len(a), len(b)) {
		if order := rank(a, i) - rank(b, i); order != 0 {
			return order
		}
	}
	return 0
}
