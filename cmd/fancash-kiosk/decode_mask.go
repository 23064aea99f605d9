package main

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"
)

var (
	// assertionField allows any kind of quote, since a mangled payload is as
	// spendable as a clean one. A quoted value runs to its closing quote.
	assertionField = regexp.MustCompile(
		`(?i)(assertion[\\"'“”@]*\s*[:=]\s*)(?:(")(?:[^"\\]|\\.)*|([\\'“”@]+"?)?[^\s\\"'“”@,&}]+)`)
	// jwtLike matches from the base64 of `{"`, with which a JWT's header starts,
	// or else three long dotted runs of base64.
	jwtLike = regexp.MustCompile(`eyJ[\w=+/-]{5,}(?:\.[\w=+/-]*)+|[\w-]{10,}\.[\w-]{10,}\.[\w-]{20,}`)
)

// maskAssertions hides every part of text that could be used to spend FanCash.
func maskAssertions(text string) string {
	const mask = "[masked]"
	return jwtLike.ReplaceAllString(assertionField.ReplaceAllString(text, "${1}${2}${3}"+mask), mask)
}

// escapeUnprintable keeps a stranger's code from sending control sequences to the terminal. The
// escapes are JSON's, so a JSON line keeps its meaning.
func escapeUnprintable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	return out.String()
}
