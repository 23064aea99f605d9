package code_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
)

const (
	assertion = "eyJhbGciOiJFZERTQSJ9.eyJzdWIiOiJ4In0.c2ln-_bmF0dXJl"
	cleanCode = `{"balance":"10.500000","assertion":"` + assertion + `"}`
)

func TestWhatScannersDoToACodeIsUndone(t *testing.T) {
	for name, text := range map[string]string{
		"clean":               cleanCode,
		"symbology id and CR": "]Q1" + cleanCode + "\r",
		"ECI and CRLF":        `\000026` + cleanCode + "\r\n",
		"both and Tab":        `]Q2\000026` + cleanCode + "\t",
		"STX and ETX":         "\x02" + cleanCode + "\x03",
		"byte-order mark":     "\ufeff" + cleanCode + "\n",
		"UK layout":           strings.ReplaceAll(cleanCode, `"`, "@"),
		"UK layout with ECI":  "#000026" + strings.ReplaceAll(cleanCode, `"`, "@"),
		"curly quotes":        "{“balance”:“10.500000”,“assertion”:“" + assertion + "”}",
		"pretty-printed":      "{\r\n  \"assertion\": \"" + assertion + "\",\r\n  \"balance\": \"10.50\"\r\n}",
		"more fields":         `{"v":2,"mail":"a@b.example","more":{"assertion":"x"},` + cleanCode[1:],
		"balance as a number": `{"balance":10.5,"assertion":"` + assertion + `"}`,
		"a float's long tail": `{"balance":10.500000000000002,"assertion":"` + assertion + `"}`,
	} {
		got, err := code.ParsePayload(text)
		if err != nil || string(got.Assertion) != assertion || got.Hint == nil || *got.Hint != 1050*sale.Cent {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestUpTo16StrayCharactersOnEachSideAreIgnored(t *testing.T) {
	strays := []string{"", "*", "s", "{", "}", `{"`, `"}`, "{}", "[", "]", `{"a":`, "@", "\xff", "http://", "]Q1*", "0123456789abcdef", strings.Repeat("é", 16), "0123456789abcdef]Q1\r"}
	for _, whole := range []string{cleanCode, strings.ReplaceAll(cleanCode, `"`, "@")} {
		for _, before := range strays {
			for _, after := range strays {
				got, err := code.ParsePayload(before + whole + after)
				if err != nil || string(got.Assertion) != assertion || got.Hint == nil {
					t.Errorf("%q before and %q after: %v", before, after, err)
				}
			}
		}
	}
	tooMany := strings.Repeat("x", 17)
	for _, text := range []string{tooMany + cleanCode, cleanCode + tooMany, cleanCode + cleanCode} {
		if _, err := code.ParsePayload(text); err == nil || !strings.Contains(err.Error(), "more than 16 other characters") {
			t.Errorf("%.30q gave %v", text, err)
		}
	}
	for _, text := range []string{"*" + cleanCode[1:], cleanCode[:len(cleanCode)-1] + "*", cleanCode[:60] + cleanCode} {
		if _, err := code.ParsePayload(text); err == nil {
			t.Errorf("%.30q is not one whole code, and was taken", text)
		}
	}
}

func TestAnUnusableHintLeavesTheCodeGood(t *testing.T) {
	for _, balance := range []string{``, `"balance":null,`, `"balance":"-3",`, `"balance":"lots",`, `"balance":1e30,`, `"balance":{},`} {
		if got, err := code.ParsePayload(`{` + balance + `"assertion":"` + assertion + `"}`); err != nil || got.Hint != nil {
			t.Errorf("%s: got %+v, %v", balance, got, err)
		}
	}
}

func TestAnUnreadableCodeNamesTheCause(t *testing.T) {
	qwertz := strings.NewReplacer("{", "Ü", "}", "*", `"`, "Ä", ":", "Ö", "y", "z", "z", "y", "-", "ß", "_", "?")
	for text, want := range map[string]sale.ReasonCode{
		"TICKET-4471": sale.ReasonNotFanCash, "": sale.ReasonNotFanCash, "null": sale.ReasonNotFanCash,
		"https://id.fanatics.com/account/fancash?client_id=x": sale.ReasonNotFanCash,
		`{"balance":"10.00"}`:                 sale.ReasonNotFanCash,
		`{"balance":"10.00","assertion":7}`:   sale.ReasonNotFanCash,
		cleanCode + strings.Repeat(" ", 9000): sale.ReasonNotFanCash,
		cleanCode[:60]:                        sale.ReasonIncompleteCode,
		qwertz.Replace(cleanCode):             sale.ReasonKeyboardLayout,
		strings.ToUpper(cleanCode):            sale.ReasonKeyboardLayout,
	} {
		_, err := code.ParsePayload(text)
		if reason, _ := errors.AsType[sale.Reason](err); reason.Code != want || reason.Message == "" {
			t.Errorf("%.40q gave %q: %v; want %q", text, reason.Code, err, want)
		}
	}
}

func TestASecretStaysHiddenHoweverItIsPrinted(t *testing.T) {
	payload := code.Payload{Assertion: assertion}
	var out strings.Builder
	fmt.Fprintf(&out, "%v %+v %#v %s %q", payload, payload, payload, payload.Assertion, payload.Assertion)
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "a", payload.Assertion, "p", payload)
	if err := json.NewEncoder(&out).Encode(payload); err != nil || strings.Contains(out.String(), "eyJ") {
		t.Errorf("got %s, %v", out.String(), err)
	}
}

// FuzzParsePayload checks that an assertion is only ever taken from the text,
// byte for byte, and that an error never quotes it.
func FuzzParsePayload(f *testing.F) {
	for _, seed := range []string{cleanCode, "]Q1" + cleanCode, strings.ReplaceAll(cleanCode, `"`, "@"), cleanCode[:60], "{}", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		payload, err := code.ParsePayload(text)
		if err != nil {
			if reason, ok := errors.AsType[sale.Reason](err); !ok || strings.Contains(reason.Message, "eyJ") {
				t.Fatalf("%q gave %v", text, err)
			}
			return
		}
		escaped := strings.Contains(text, `\`)
		if payload.Assertion == "" || (!escaped && !strings.Contains(text, string(payload.Assertion))) || (payload.Hint != nil && *payload.Hint < 0) {
			t.Fatalf("%q gave %q", text, string(payload.Assertion))
		}
	})
}
