package printer

import (
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// substitutes stand for common characters that the code page lacks.
var substitutes = strings.NewReplacer(
	"‘", "'", "’", "'", "ʼ", "'", "“", `"`, "”", `"`, "–", "-", "—", "-", "−", "-", "€", "EUR", "Ł", "L", "ł", "l", "Đ", "D", "đ", "d")

// toCodePage gives a text in PC850, one byte to a column. All text reaches the printer through this function.
// The result has no byte below a space. Every command begins with such a byte, so no text can become a command.
func toCodePage(text string) string {
	var out []byte
	for _, r := range norm.NFC.String(substitutes.Replace(text)) {
		if unicode.IsSpace(r) || unicode.IsControl(r) {
			out = append(out, ' ')
		} else if b, found := charmap.CodePage850.EncodeRune(r); found {
			out = append(out, b)
		} else {
			out = append(out, nearestASCII(r)...)
		}
	}
	return string(out)
}

// nearestASCII gives a letter without its accents, nothing for an invisible character, and "?" for any other.
func nearestASCII(r rune) (out []byte) {
	for _, part := range norm.NFKD.String(string(r)) {
		switch {
		case part >= ' ' && part <= '~':
			out = append(out, byte(part))
		case !unicode.In(part, unicode.Mn, unicode.Cf):
			return []byte("?")
		}
	}
	return out
}

// wrap breaks a text in the code page into rows, at spaces where it can.
func wrap(text string, columns int) (rows []string) {
	text = strings.Trim(text, " ")
	for len(text) > columns {
		end := strings.LastIndexByte(text[:columns+1], ' ')
		if end < 0 {
			end = columns
		}
		rows = append(rows, strings.TrimRight(text[:end], " "))
		text = strings.TrimLeft(text[end:], " ")
	}
	if text != "" {
		rows = append(rows, text)
	}
	return rows
}
