package daybook

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// FoldCase gives one form to texts that differ only in letter case, in the space around them or in
// how their accents are encoded. A lane's search index stores its results, so it must never change.
func FoldCase(text string) string {
	return norm.NFC.String(cases.Fold().String(strings.TrimSpace(text)))
}

// Fold gives one form to texts that a person takes for the same name. Beyond [FoldCase], it ignores
// accents, apostrophes and invisible characters, such as the NULs with which some tills pad a field.
//
// Folding what FoldCase gave equals folding the text itself. A hub's database stores
// the results, so a change needs a migration there.
func Fold(text string) string {
	if IsPlain(text) {
		return strings.ToLower(strings.TrimSpace(text))
	}
	visible := strings.TrimSpace(strings.Map(dropInvisible, norm.NFD.String(FoldCase(text))))
	letters := strings.TrimSpace(strings.Map(dropAccent, visible))
	if letters == "" { // a search for an apostrophe alone must not become an empty one, which finds everything
		letters = visible
	}
	return norm.NFC.String(letters)
}

// IsPlain reports whether a text is printable ASCII without an apostrophe. [Fold] and [FoldCase] agree on such a text.
func IsPlain[T string | []byte](text T) bool {
	for i := range len(text) {
		if b := text[i]; b < ' ' || b > '~' || b == '\'' || b == '`' {
			return false
		}
	}
	return true
}

// dropInvisible also drops the replacement character, which a hub's database stores in place of a NUL.
func dropInvisible(r rune) rune {
	switch {
	case unicode.IsSpace(r):
		return ' '
	case r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Cf):
		return -1
	}
	return r
}

const apostrophes = "'`´‘’ʻʼ′"

// strokedLetters are the letters whose accent Unicode does not take apart, each with its plain letter.
var strokedLetters = map[rune]rune{'ø': 'o', 'ł': 'l', 'đ': 'd', 'ħ': 'h', 'ı': 'i'}

// dropAccent keeps the marks of scripts such as Devanagari and Japanese, where a mark makes another letter.
func dropAccent(r rune) rune {
	const firstAccent, lastAccent = 0x300, 0x36f
	if (r >= firstAccent && r <= lastAccent) || strings.ContainsRune(apostrophes, r) {
		return -1
	}
	if plain, found := strokedLetters[r]; found {
		return plain
	}
	return r
}
