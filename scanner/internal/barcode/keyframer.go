package barcode

import (
	"encoding/base64"
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"fancash-kiosk/internal/base/evdev"
)

// How long a scan with no terminator waits for another key. The screens wait as long for a scanner's keys.
const (
	waitAfterCode   = 150 * time.Millisecond
	waitInCode      = 1500 * time.Millisecond // a scanner stalls that long over Bluetooth
	waitInOtherText = 700 * time.Millisecond
)

// keyFramer cuts a keyboard-mode scanner's keys into scans.
//
// The scanner presses the keys that type the text on the layout that it is set to, and does not
// say which layout that is. So each scan is read on every layout, and the reading that looks most
// like a code is taken.
type keyFramer struct {
	keys    keyState
	strokes []stroke
	// lastLayout read the last whole code. It wins a tie, and reads a text that is no code.
	lastLayout *layout
}

func (f *keyFramer) write(events []evdev.Event) (scans []string) {
	for _, event := range events {
		if event.Overrun {
			// End the scan, so that its two parts cannot pass for a whole code.
			f.keys = keyState{}
			scans = append(scans, f.flush()...)
			continue
		}
		s, typed := f.keys.apply(event)
		switch {
		case !typed:
		case s.isTerminator() && !f.expectsWhiteSpace():
			scans = append(scans, f.flush()...)
		case len(f.strokes) < maxScan:
			f.strokes = append(f.strokes, s)
		}
	}
	return scans
}

// expectsWhiteSpace reports whether the scan is between two parts of a JSON object, as a
// pretty-printed code is at the end of a line.
func (f *keyFramer) expectsWhiteSpace() bool {
	object, found := f.object()
	return found && object.depth > 0 && !object.inString && len(f.strokes) < maxScan
}

// recordSilence records that no key has come for the time quiet.
func (f *keyFramer) recordSilence(quiet time.Duration) []string {
	if len(f.strokes) == 0 {
		return nil
	}
	wait := waitInOtherText
	if object, found := f.object(); found && object.depth > 0 {
		wait = waitInCode
	} else if found {
		wait = waitAfterCode
	}
	if quiet < wait {
		return nil
	}
	return f.flush()
}

var (
	objectStart = regexp.MustCompile(`\{\s*"`)
	// On some layout or other, many a barcode ends in a brace. So a brace with nothing after it
	// starts an object only at the start of the scan, or on the likeliest layout.
	lastBrace = regexp.MustCompile(`\{\s*$`)
)

// object follows the JSON object with which the scan begins. Several layouts may share the keys
// that open it, so the object has ended if it has ended on any of them.
func (f *keyFramer) object() (object jsonTracker, found bool) {
	const longestStart = 64 // strokes, with room for any prefix
	head := f.strokes[:min(len(f.strokes), longestStart)]
	for i, l := range f.layoutsToTry() {
		text := l.read(head, letterCase{})
		start := objectStart.FindStringIndex(text)
		if brace := lastBrace.FindStringIndex(text); start == nil && brace != nil && (i == 0 || brace[0] == 0) {
			start = brace
		}
		if start == nil {
			continue
		}
		var tracker jsonTracker
		for _, b := range []byte(l.read(f.strokes, letterCase{})[start[0]:]) {
			tracker.track(b)
			if tracker.depth == 0 {
				return tracker, true
			}
		}
		if !found {
			object, found = tracker, true
		}
	}
	return object, found
}

func (f *keyFramer) layoutsToTry() []*layout {
	if f.lastLayout == nil {
		return layouts()
	}
	return slices.Concat([]*layout{f.lastLayout}, layouts())
}

func (f *keyFramer) flush() []string {
	text := f.bestReading()
	f.strokes, f.keys.capsLock = nil, false
	if strings.TrimSpace(text) == "" {
		return nil
	}
	return []string{text}
}

// bestReading returns the text of the strokes, and remembers the layout if they are a whole code.
func (f *keyFramer) bestReading() string {
	candidates := f.layoutsToTry()
	// A single sign of a code can arise by chance on one of so many layouts.
	best, bestSigns := candidates[0].read(f.strokes, letterCase{}), 1
	for _, l := range candidates {
		for _, capitals := range letterCases {
			text := l.read(f.strokes, capitals)
			if receiptCode.MatchString(text) {
				return text
			}
			signs := countSigns(text)
			if signs == allSigns {
				f.lastLayout = l
				return text
			}
			if signs > bestSigns {
				best, bestSigns = text, signs
			}
		}
	}
	return best
}

var (
	receiptCode  = regexp.MustCompile(`^\s*(?:\]Q\d)?(?:\\{1,2}\d{6})?S\d+-[0-9A-Z]{8}\s*$`)
	jwtField     = regexp.MustCompile(`"assertion"\s*:\s*"([\w-]+)\.([\w-]+)\.[\w.-]*"\s*[,}]`)
	balanceField = regexp.MustCompile(`"balance"\s*:\s*"?\d+(\.\d*)?"?\s*[,}]`)
)

// allSigns is what countSigns gives a whole code.
const allSigns = 7

// countSigns counts the signs that a text is a correctly read FanCash code. A code that was cut
// short still has some, so that the lane can say what is wrong with it.
func countSigns(text string) (count int) {
	signs := []bool{objectStart.MatchString(text), strings.Contains(text, `"assertion"`), strings.Contains(text, "eyJ")}
	if strings.Contains(text, `"balance"`) {
		signs = append(signs, balanceField.MatchString(text))
	}
	if jwt := jwtField.FindStringSubmatch(text); jwt != nil {
		signs = append(signs, true, holdsJSON(jwt[1]), holdsJSON(jwt[2]))
	}
	for _, sign := range signs {
		if sign {
			count++
		}
	}
	return count
}

func holdsJSON(base64url string) bool {
	data, err := base64.RawURLEncoding.DecodeString(base64url)
	return err == nil && json.Valid(data) && utf8.Valid(data)
}
