// Package evdevtest makes the input events that a keyboard-mode scanner sends, for tests.
package evdevtest

import (
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/base/evdev"
)

// Layout has the characters of Keys: plain, with Shift and with AltGr.
type Layout [3]string

// Keys are the keys that type, row by row.
var Keys = []evdev.Key{
	41, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13,
	16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 43,
	30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40,
	44, 45, 46, 47, 48, 49, 50, 51, 52, 53,
}

// Three layouts, written down apart from the product's table.
var (
	US = Layout{
		"`1234567890-=" + `qwertyuiop[]\` + "asdfghjkl;'" + "zxcvbnm,./",
		"~!@#$%^&*()_+" + "QWERTYUIOP{}|" + `ASDFGHJKL:"` + "ZXCVBNM<>?",
	}
	German = Layout{
		"^1234567890ß´" + "qwertzuiopü+#" + "asdfghjklöä" + "yxcvbnm,.-",
		"°!\"§$%&/()=?`" + "QWERTZUIOPÜ*'" + "ASDFGHJKLÖÄ" + "YXCVBNM;:_",
		`¬¹²³¼½¬{[]}\¸` + "@",
	}
	French = Layout{
		`²&é"'(-è_çà)=` + "azertyuiop^$*" + "qsdfghjklmù" + "wxcvbn,;:!",
		"~1234567890°+" + "AZERTYUIOP¨£µ" + "QSDFGHJKLM%" + "WXCVBN?./§",
		"¬¹~#{[|`\\^@]}",
	}
)

// Press presses the keys in order, and releases them in the opposite order.
func Press(keys ...evdev.Key) (events []evdev.Event) {
	for _, key := range keys {
		events = append(events, evdev.Event{Key: key, Down: true})
	}
	for _, key := range slices.Backward(keys) {
		events = append(events, evdev.Event{Key: key})
	}
	return events
}

// Type returns the events that type text. It panics on a character that the layout lacks.
func (l Layout) Type(text string) (events []evdev.Event) {
	named := map[rune]evdev.Key{'\r': evdev.Enter, '\n': evdev.Enter, '\t': evdev.Tab, ' ': evdev.Space}
	modifiers := [][]evdev.Key{nil, {evdev.LeftShift}, {evdev.RightAlt}}
	for _, character := range text {
		if key, ok := named[character]; ok {
			events = append(events, Press(key)...)
			continue
		}
		level := slices.IndexFunc(l[:], func(level string) bool { return strings.ContainsRune(level, character) })
		key := Keys[slices.Index([]rune(l[level]), character)]
		events = append(events, Press(append(modifiers[level], key)...)...)
	}
	return events
}

// TypeByNumber gives each character by its number, with Alt and the number pad. format is like "%04d".
func TypeByNumber(text, format string) (events []evdev.Event) {
	pad := []evdev.Key{82, 79, 80, 81, 75, 76, 77, 71, 72, 73}
	for _, character := range text {
		events = append(events, evdev.Event{Key: evdev.LeftAlt, Down: true})
		for _, digit := range fmt.Sprintf(format, character) {
			events = append(events, Press(pad[digit-'0'])...)
		}
		events = append(events, evdev.Event{Key: evdev.LeftAlt})
	}
	return events
}

// Encode returns the events as the kernel's structures, each followed by the end of a report.
func Encode(events []evdev.Event) (data []byte) {
	const typeSync, typeKey, syncReport, syncDropped = 0, 1, 0, 3
	add := func(eventType, code uint16, value uint32) {
		data = append(data, make([]byte, unsafe.Sizeof(unix.Timeval{}))...)
		data = binary.NativeEndian.AppendUint16(data, eventType)
		data = binary.NativeEndian.AppendUint16(data, code)
		data = binary.NativeEndian.AppendUint32(data, value)
	}
	for _, event := range events {
		switch {
		case event.Overrun:
			add(typeSync, syncDropped, 0)
		case event.Down:
			add(typeKey, uint16(event.Key), 1)
		default:
			add(typeKey, uint16(event.Key), 0)
		}
		add(typeSync, syncReport, 0)
	}
	return data
}

// Plug makes a named pipe at path that stands in for a scanner, and returns the scanner's end.
// Closing that end unplugs the scanner.
func Plug(path string) (*os.File, error) {
	// The pipe gets its name once it has a writer, because without one it counts as unplugged.
	hidden := path + ".new"
	if err := unix.Mkfifo(hidden, 0o600); err != nil {
		return nil, err
	}
	pipe, err := os.OpenFile(hidden, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	return pipe, os.Rename(hidden, path)
}
