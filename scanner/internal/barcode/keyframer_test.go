package barcode

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"fancash-kiosk/internal/base/evdev"
	keys "fancash-kiosk/internal/base/evdev/evdevtest"
)

// randomCode is shaped like a FanCash code.
func randomCode(seed uint64) string {
	rng, encode := rand.New(rand.NewPCG(seed, 1)), base64.RawURLEncoding.EncodeToString
	signature := make([]byte, 256)
	for i := range signature {
		signature[i] = byte(rng.Uint32())
	}
	header := fmt.Sprintf(`{"alg":"RS256","kid":"%x"}`, rng.Uint32())
	claims := fmt.Sprintf(`{"iss":"https://id.example","sub":"%x-%x","aud":"shop","exp":%d,"jti":"%x"}`, rng.Uint64(), rng.Uint64(), rng.Uint32(), rng.Uint64())
	return fmt.Sprintf(`{"balance":"%d.50","assertion":"%s.%s.%s"}`, rng.IntN(500), encode([]byte(header)), encode([]byte(claims)), encode(signature))
}

func swapCase(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsUpper(r) {
			return unicode.ToLower(r)
		}
		return unicode.ToUpper(r)
	}, text)
}

// typeWithCapsLock makes each capital by switching Caps Lock on and off again.
func typeWithCapsLock(text string) (events []evdev.Event) {
	for _, r := range text {
		typed := keys.US.Type(string(unicode.ToLower(r)))
		if unicode.IsUpper(r) {
			typed = slices.Concat(keys.Press(evdev.CapsLock), typed, keys.Press(evdev.CapsLock))
		}
		events = append(events, typed...)
	}
	return events
}

func TestAScannerIsReadHoweverItIsSet(t *testing.T) {
	const keyB, keyM, f5 = 48, 50, 63
	for _, text := range []string{randomCode(1), "S1042-7KQZMYAW"} {
		for name, events := range map[string][]evdev.Event{
			"US":                         keys.US.Type(text + "\r"),
			"CR and LF":                  keys.US.Type(text + "\r\n"),
			"Tab":                        keys.US.Type(text + "\t"),
			"German":                     keys.German.Type(text + "\r"),
			"French":                     keys.French.Type(text + "\r"),
			"US-International":           keys.US.Type(strings.ReplaceAll(text, `"`, `" `) + "\r"),
			"allows for Caps Lock":       keys.US.Type(swapCase(text) + "\r"),
			"German, Caps Lock":          keys.German.Type(swapCase(text) + "\r"),
			"presses Caps Lock":          typeWithCapsLock(text + "\r"),
			"Alt and four digits":        slices.Concat(keys.TypeByNumber(text, "%04d"), keys.Press(evdev.PadEnter)),
			"Alt and the pad, for Enter": keys.TypeByNumber(text+"\r", "%d"),
			"control keys":               slices.Concat(keys.Press(evdev.LeftCtrl, keyB), keys.Press(f5), keys.US.Type(text), keys.Press(evdev.LeftCtrl, keyM)),
		} {
			if got := new(keyFramer).write(events); !slices.Equal(got, []string{text}) {
				t.Errorf("%s: read as %.70q", name, got)
			}
		}
	}
}

func TestEveryLayoutOfTheTableIsToldFromTheOthers(t *testing.T) {
	modifiers := [][]evdev.Key{nil, {evdev.RightShift}, {evdev.LeftCtrl, evdev.LeftAlt}}
	for i, l := range layouts() {
		if testing.Short() && i >= 18 {
			break
		}
		presses := map[rune][]evdev.Event{}
		for level := range slices.Backward(l.characters[:]) {
			for _, key := range slices.Backward(layoutKeys) {
				presses[l.characters[level][key]] = keys.Press(append(modifiers[level], key)...)
			}
		}
		if dead := presses[deadQuote]; dead != nil {
			presses['"'] = slices.Concat(dead, keys.Press(evdev.Space))
		}
		for seed := range uint64(3) {
			code := randomCode(100*uint64(i) + seed)
			var events []evdev.Event
			for _, r := range code {
				events = append(events, presses[r]...)
			}
			if got := new(keyFramer).write(append(events, keys.Press(evdev.Enter)...)); !slices.Equal(got, []string{code}) {
				t.Errorf("%s: read as %q", l.name, got)
			}
		}
	}
}

func TestKeysAreCutIntoScans(t *testing.T) {
	code := randomCode(2)
	pretty := strings.NewReplacer("{", "{\n\t", ",", ",\n\t", "}", "\n}").Replace(code)
	long := strings.Repeat("x", maxScan)
	for _, c := range []struct {
		name  string
		input string // | is a tenth of a second of silence, and ~ an overrun
		want  []string
	}{
		{"blanks", "\r \r\t||||||||", nil},
		{"barcodes that end in a brace on some layout", "012345678903\r012345678905\rS12-7KQ3M2X3\r", []string{"012345678903", "012345678905", "S12-7KQ3M2X3"}},
		{"no terminator", code + "||", []string{code}},
		{"no terminator, and strays", "*" + code + "{s||", []string{"*" + code + "{s"}},
		{"a slow barcode", "1||2||3|||||||", []string{"123"}},
		{"pretty JSON", "]Q1" + pretty + "\rb\r", []string{"]Q1" + pretty, "b"}},
		{"a stall", "s" + code[:40] + strings.Repeat("|", 14) + code[40:] + "\r", []string{"s" + code}},
		{"cut off", code[:60] + strings.Repeat("|", 15) + "b\r", []string{code[:60], "b"}},
		{"cut off, and scanned again at once", code[:60] + "\r" + code + "\r", []string{code[:60], code}},
		{"keys are dropped", code[:400] + "~" + code[410:] + "\r", []string{code[:400], code[410:]}},
		{"too long", long + "yy\ra\r", []string{long, "a"}},
	} {
		var f keyFramer
		var got []string
		var quiet time.Duration
		for _, r := range c.input {
			switch r {
			case '|':
				quiet += pause
				got = append(got, f.recordSilence(quiet)...)
			case '~':
				got = append(got, f.write([]evdev.Event{{Key: evdev.LeftShift, Down: true}, {Overrun: true}})...)
			default:
				quiet = 0
				got = append(got, f.write(keys.US.Type(string(r)))...)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %.70q, want %.70q", c.name, got, c.want)
		}
	}
}

func TestOtherTextsAreReadOnTheLayoutOfTheLastCode(t *testing.T) {
	var f keyFramer
	code := randomCode(3)
	got := f.write(slices.Concat(keys.French.Type(code+"\r4471-az\r"), keys.US.Type(code+"\r4471-az\r")))
	if want := []string{code, "4471-az", code, "4471-az"}; !slices.Equal(got, want) {
		t.Errorf("got %.30q", got)
	}
}
