package barcode

import (
	_ "embed"
	"strings"
	"sync"
	"unicode"

	"fancash-kiosk/internal/base/evdev"
)

//go:embed layouts.tsv
var layoutTable string

// layoutKeys is the order of the keys in layouts.tsv: row by row, with the extra key of European
// keyboards before the bottom row, and that of Brazilian and Japanese ones after it.
var layoutKeys = []evdev.Key{
	41, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13,
	16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 43,
	30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40,
	86, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 89,
}

// The two signs of layouts.tsv. noCharacter also stands for such a key in a scan's text.
const noCharacter, deadQuote = '·', '¨'

// level says which of a key's characters is meant.
type level uint8

const (
	plain level = iota
	withShift
	withAltGr
)

// layout says what the keys type.
type layout struct {
	name       string
	characters [3]map[evdev.Key]rune // by level
}

// layouts returns every layout, US first.
var layouts = sync.OnceValue(func() (all []*layout) {
	for line := range strings.Lines(layoutTable) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		fields := strings.Fields(line)
		l := &layout{name: fields[0]}
		for level, row := range fields[1:] {
			l.characters[level] = map[evdev.Key]rune{}
			for i, character := range []rune(row) {
				l.characters[level][layoutKeys[i]] = character
			}
		}
		all = append(all, l)
	}
	return all
})

// letterCase is how a scanner makes capitals.
type letterCase struct {
	// byCapsLock is true if the scanner's own presses of Caps Lock count.
	byCapsLock bool
	// inverted is true if the scanner believes that Caps Lock was on when the scan began.
	inverted bool
}

var letterCases = []letterCase{{false, false}, {true, false}, {false, true}, {true, true}}

// read returns the text that the strokes type.
func (l *layout) read(strokes []stroke, capitals letterCase) string {
	var text strings.Builder
	afterDeadKey := false
	for _, s := range strokes {
		character := s.character
		if character == 0 {
			character = l.characterOf(s, capitals)
		}
		switch {
		case character == deadQuote:
			text.WriteByte('"')
		case character != ' ' || !afterDeadKey:
			text.WriteRune(character)
		}
		afterDeadKey = character == deadQuote
	}
	return text.String()
}

func (l *layout) characterOf(s stroke, capitals letterCase) rune {
	character, known := l.characters[s.level][s.key]
	swapCase := capitals.inverted != (capitals.byCapsLock && s.capsLock)
	switch {
	case !known:
		return noCharacter
	case swapCase && unicode.IsUpper(character):
		return unicode.ToLower(character)
	case swapCase:
		return unicode.ToUpper(character)
	}
	return character
}
