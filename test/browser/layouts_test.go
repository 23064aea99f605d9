package browser

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"fancash-kiosk/internal/testkit/kiosktest"
)

// places are the keys that type, row by row, as event.code names them.
var places = strings.Fields(`Backquote Digit1 Digit2 Digit3 Digit4 Digit5 Digit6 Digit7 Digit8 Digit9 Digit0 Minus Equal
	KeyQ KeyW KeyE KeyR KeyT KeyY KeyU KeyI KeyO KeyP BracketLeft BracketRight Backslash
	KeyA KeyS KeyD KeyF KeyG KeyH KeyJ KeyK KeyL Semicolon Quote
	KeyZ KeyX KeyC KeyV KeyB KeyN KeyM Comma Period Slash Space`)

// layout has a character for each of places: plain, with Shift and with AltGr.
type layout struct {
	levels [3]string
	dead   string
}

var (
	us = layout{levels: [3]string{
		"`1234567890-=" + `qwertyuiop[]\` + "asdfghjkl;'" + "zxcvbnm,./ ",
		"~!@#$%^&*()_+" + "QWERTYUIOP{}|" + `ASDFGHJKL:"` + "ZXCVBNM<>? "}}
	usInternational = layout{us.levels, "`~^'\""}
	russian         = layout{levels: [3]string{
		"ё1234567890-=" + `йцукенгшщзхъ\` + "фывапролджэ" + "ячсмитьбю. ",
		`Ё!"№;%:?*()_+` + "ЙЦУКЕНГШЩЗХЪ/" + "ФЫВАПРОЛДЖЭ" + "ЯЧСМИТЬБЮ, "}}
	german = layout{[3]string{
		"^1234567890ß´" + "qwertzuiopü+#" + "asdfghjklöä" + "yxcvbnm,.- ",
		"°!\"§$%&/()=?`" + "QWERTZUIOPÜ*'" + "ASDFGHJKLÖÄ" + "YXCVBNM;:_ ",
		`¬¹²³¼½¬{[]}\¸` + "@"}, "^´`"}
	french = layout{[3]string{
		`²&é"'(-è_çà)=` + "azertyuiop^$*" + "qsdfghjklmù" + "wxcvbn,;:! ",
		"~1234567890°+" + "AZERTYUIOP¨£µ" + "QSDFGHJKLM%" + "WXCVBN?./§ ",
		"¬¹~#{[|`\\^@]}"}, "^¨"}
)

// shuffled is a layout that nobody has, with the US one's keys in other places.
func shuffled(seed uint64) layout {
	plain, shifted := []rune(us.levels[0]), []rune(us.levels[1])
	rand.New(rand.NewPCG(seed, 1)).Shuffle(len(plain)-1, func(i, j int) {
		plain[i], plain[j], shifted[i], shifted[j] = plain[j], plain[i], shifted[j], shifted[i]
	})
	return layout{[3]string{string(plain), string(shifted)}, []string{"", `"^`}[seed%2]}
}

// keyEvent has the names of a KeyboardEvent's fields.
type keyEvent struct {
	Type      string `json:"type"`
	Key       string `json:"key"`
	Code      string `json:"code"`
	Shift     bool   `json:"shiftKey"`
	Ctrl      bool   `json:"ctrlKey"`
	Alt       bool   `json:"altKey"`
	Composing bool   `json:"isComposing"`
}

var enterKey = keyEvent{Type: "keydown", Key: "Enter", Code: "Enter"}

// keyboardScanner is a keyboard-mode scanner at a computer.
type keyboardScanner struct {
	scanner, host layout
	capsLock      bool
	allowsForCaps bool // the scanner watches the Caps Lock light
}

// keys gives the events that the page gets when the scanner sends the text and Enter.
func (w keyboardScanner) keys(text string) (events []keyEvent) {
	for _, character := range text {
		level := slices.IndexFunc(w.scanner.levels[:], func(level string) bool { return strings.ContainsRune(level, character) })
		place := slices.Index([]rune(w.scanner.levels[level]), character)
		if w.allowsForCaps && unicode.IsLetter(character) {
			level = 1 - level
		}
		typed := []rune(w.host.levels[level])[place]
		if w.capsLock && level == 0 {
			typed = unicode.ToUpper(typed)
		} else if w.capsLock {
			typed = unicode.ToLower(typed)
		}
		event := keyEvent{"keydown", string(typed), places[place], level == 1, level == 2, level == 2, false}
		if strings.ContainsRune(w.host.dead, typed) {
			event.Key = "Dead"
		} else if last := len(events) - 1; last >= 0 && events[last].Key == "Dead" && typed == 'a' {
			event.Key = "ä"
		}
		events = append(events, event)
		if strings.ContainsRune(w.scanner.dead, character) {
			events = append(events, keyEvent{Type: "keydown", Key: " ", Code: "Space"})
		}
	}
	return append(events, enterKey)
}

// padWithoutNumLock names the number pad's digit keys while NumLock is off.
var padWithoutNumLock = strings.Fields("Insert End ArrowDown PageDown ArrowLeft Clear ArrowRight Home ArrowUp PageUp")

// numberedKeys gives each character by its number, with Alt and the number pad.
func numberedKeys(text, format string, numLock bool) (events []keyEvent) {
	for _, character := range text {
		events = append(events, keyEvent{Type: "keydown", Key: "Alt", Code: "AltLeft", Alt: true})
		for _, digit := range fmt.Sprintf(format, character) {
			key := string(digit)
			if !numLock {
				key = padWithoutNumLock[digit-'0']
			}
			events = append(events, keyEvent{Type: "keydown", Key: key, Code: "Numpad" + string(digit), Alt: true})
		}
		events = append(events, keyEvent{Type: "keyup", Key: "Alt", Code: "AltLeft"})
	}
	return events
}

// everyScannerSetup has the keys of one text from each kind of scanner at each kind of host.
func everyScannerSetup(text string) map[string][]keyEvent {
	all := map[string][]keyEvent{
		"Alt and the pad":                append(numberedKeys(text, "%04d", true), enterKey),
		"Alt and the pad, NumLock off":   append(numberedKeys(text, "%03d", false), enterKey),
		"Alt and the pad, for Enter too": numberedKeys(text+"\r", "%d", true),
	}
	hosts := map[string]layout{"US": us, "US-International": usInternational, "Russian": russian, "German": german, "French": french}
	for seed := range uint64(6) {
		hosts[fmt.Sprint("shuffled ", seed)] = shuffled(seed)
	}
	for _, name := range slices.Sorted(maps.Keys(hosts)) {
		scanners := map[string]layout{"a US scanner": us, "its own scanner": hosts[name]}
		if name == "Russian" { // which has no Latin letters
			delete(scanners, "its own scanner")
		}
		for kind, scanner := range scanners {
			all[name+", "+kind] = keyboardScanner{scanner, hosts[name], false, false}.keys(text)
			all[name+", "+kind+", Caps Lock"] = keyboardScanner{scanner, hosts[name], true, false}.keys(text)
			if !strings.HasPrefix(name, "shuffled") { // in a shuffled layout a letter key may type no letter, so the page cannot detect Caps Lock
				all[name+", "+kind+", Caps Lock allowed for"] = keyboardScanner{scanner, hosts[name], true, true}.keys(text)
			}
		}
	}
	inField := slices.Clone(all["US-International, its own scanner"])
	for i, event := range inField {
		if event.Key == "Dead" { // as Chromium on X11 reports the pair
			inField[i].Key, inField[i+1].Key, inField[i+1].Composing = "Process", "Process", true
		}
	}
	all["US-International, its own scanner, in a text field"] = inField
	return all
}

var virtualKeys = map[string]int64{"Enter": 13, "Alt": 18, "Home": 36, "ArrowLeft": 37, "ArrowRight": 39}

// send has the browser itself deliver the keys, so that it acts on any that the
// page lets through. The keys carry their own times, as in scan.
func (b *tab) send(events []keyEvent) {
	b.t.Helper()
	start := now()
	for i, event := range events {
		key := input.DispatchKeyEventParams{
			Type: input.DispatchKeyEventTypeKeyDown, Key: event.Key, Code: event.Code, WindowsVirtualKeyCode: virtualKeys[event.Key],
			Timestamp: input.TimeSinceEpoch(start + float64(i)/1e5),
		}
		for modifier, down := range map[chromedp.Modifier]bool{chromedp.ModifierShift: event.Shift, chromedp.ModifierCtrl: event.Ctrl, chromedp.ModifierAlt: event.Alt} {
			if down {
				key.Modifiers |= int64(modifier)
			}
		}
		switch {
		case event.Type == "keyup":
			key.Type = input.DispatchKeyEventTypeKeyUp
		case event.Key == "Enter":
			key.Text = "\r"
		case len([]rune(event.Key)) == 1:
			key.Text = event.Key
		}
		_, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, key)
		kiosktest.Must(b.t, err)
	}
}

// sendInPage makes the keys inside the page, with no pause between them. It returns
// those that the browser would have acted on, which may be a dead key at most.
func (b *tab) sendInPage(events []keyEvent) (letThrough string) {
	b.t.Helper()
	return eval[string](b, script(`%s.map(key => new KeyboardEvent(key.type, {...key, bubbles: true, cancelable: true}))
		.filter(event => document.activeElement.dispatchEvent(event) && !["Alt", "Dead", "Process"].includes(event.key)).map(event => event.key).join(" ")`, events))
}
