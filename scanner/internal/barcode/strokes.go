package barcode

import (
	"slices"
	"strings"
	"unicode"

	"fancash-kiosk/internal/base/evdev"
)

// stroke is one character's worth of keys.
type stroke struct {
	// character is set if it is the same on every layout. The other fields then mean nothing.
	character rune

	key      evdev.Key
	level    level
	capsLock bool // the scanner has pressed Caps Lock an odd number of times
}

// fixedKeys type the same on every layout. Most are on the number pad.
var fixedKeys = map[evdev.Key]rune{
	evdev.Enter: '\n', evdev.PadEnter: '\n', evdev.Tab: '\t', evdev.Space: ' ',
	82: '0', 79: '1', 80: '2', 81: '3', 75: '4', 76: '5', 77: '6', 71: '7', 72: '8', 73: '9',
	83: '.', 74: '-', 78: '+', 55: '*', 98: '/',
}

// controlKeys are J, M and I, which a scanner presses with Ctrl for LF, CR and Tab.
var controlKeys = map[evdev.Key]rune{36: '\n', 50: '\n', 23: '\t'}

// keyState follows the modifier keys, and turns the other keys into strokes.
type keyState struct {
	down     map[evdev.Key]bool
	capsLock bool
	// number is the character that is being given by its number, with Alt and the number pad.
	number rune
}

// apply records an event, and returns the stroke that it completes, if any.
func (k *keyState) apply(event evdev.Event) (stroke, bool) {
	if k.down == nil {
		k.down = map[evdev.Key]bool{}
	}
	k.down[event.Key] = event.Down
	if event.Key == evdev.LeftAlt || event.Key == evdev.RightAlt {
		return k.takeNumber()
	}
	if !event.Down {
		return stroke{}, false
	}
	shift := k.down[evdev.LeftShift] || k.down[evdev.RightShift]
	ctrl := k.down[evdev.LeftCtrl] || k.down[evdev.RightCtrl]
	alt := k.down[evdev.LeftAlt] || k.down[evdev.RightAlt]
	altGr := k.down[evdev.RightAlt] || ctrl && alt // Windows takes Ctrl and Alt for AltGr
	fixed := fixedKeys[event.Key]
	switch {
	case event.Key == evdev.CapsLock:
		k.capsLock = !k.capsLock
		return stroke{}, false
	case alt && !ctrl && unicode.IsDigit(fixed):
		k.number = min(10*k.number+fixed-'0', unicode.MaxRune)
		return stroke{}, false
	case k.down[evdev.LeftMeta] || k.down[evdev.RightMeta], alt && !altGr:
		return stroke{}, false
	case ctrl && !altGr:
		return stroke{character: controlKeys[event.Key]}, controlKeys[event.Key] != 0
	case fixed != 0:
		return stroke{character: fixed}, true
	}
	s := stroke{key: event.Key, capsLock: k.capsLock}
	if altGr {
		s.level = withAltGr
	} else if shift {
		s.level = withShift
	}
	return s, slices.Contains(layoutKeys, event.Key)
}

func (k *keyState) takeNumber() (stroke, bool) {
	character := k.number
	k.number = 0
	return stroke{character: character}, character != 0
}

// isTerminator reports whether a scanner may send this stroke to end a scan.
func (s stroke) isTerminator() bool { return strings.ContainsRune("\r\n\t", s.character) }
