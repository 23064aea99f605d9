package code

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"fancash-kiosk/internal/core/sale"
)

// MaxBytes limits a code's text. A QR code holds at most 2,953 bytes.
const MaxBytes = 8192

// maxStrays is how many characters are ignored before a whole code, and how many after it.
// Barcode scanners can be set to add any prefix and suffix.
const maxStrays = 16

// Payload is what a FanCash code holds.
type Payload struct {
	Assertion sale.Secret
	// Hint is the balance printed in the code, or nil. Nothing signs it, so
	// it counts only while Fanatics is out of reach.
	Hint *sale.Amount
}

// framingPattern matches what barcode scanners are known to add: an AIM symbology id, an ECI
// escape, a byte-order mark, a space or a control character.
const framingPattern = `\]Q[0-9]|[\\#]{1,2}[0-9]{6}|\x{FEFF}|ï»¿|[\x00-\x20]`

var (
	scannerPrefix = regexp.MustCompile(`^(?:` + framingPattern + `)+`)
	framing       = regexp.MustCompile(framingPattern)
	compactJWT    = regexp.MustCompile(`^[\w-]+(?:\.[\w-]*){2,4}$`)
	curlyQuotes   = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "‟", `"`)
)

// ParsePayload reads a code's text, undoing what barcode scanners do to it
// where that is certain, and ignoring up to 16 stray characters on each side.
// The error is a [sale.Reason] and never quotes the text.
func ParsePayload(text string) (Payload, error) {
	if len(text) > MaxBytes {
		return Payload{}, sale.Saying(sale.ReasonNotFanCash, "That is not a FanCash code: it is longer than %d bytes.", MaxBytes)
	}
	text = trimFraming(text)
	if payload, ok := findPayload(text); ok {
		return payload, nil
	}
	// Neither character occurs in a JWT, so the repair cannot alter one.
	repaired := curlyQuotes.Replace(strings.ReplaceAll(text, "@", `"`))
	if payload, ok := findPayload(repaired); ok && compactJWT.MatchString(string(payload.Assertion)) {
		return payload, nil
	}
	if start := strings.Index(text, `{"`); start >= 0 {
		if _, _, whole := decodePayload(text[start:]); whole {
			return Payload{}, sale.Saying(sale.ReasonIncompleteCode,
				"The code came with more than %d other characters before or after it. Scan it again, or remove the scanner's prefix and suffix.", maxStrays)
		}
	}
	return Payload{}, sale.Because(whyUnreadable(text))
}

// findPayload returns the first whole code in text that has at most maxStrays characters on each side.
func findPayload(text string) (Payload, bool) {
	for start := range len(text) {
		if text[start] != '{' {
			continue
		}
		if countStrays(text[:start]) > maxStrays {
			break
		}
		if payload, rest, ok := decodePayload(text[start:]); ok && countStrays(rest) <= maxStrays {
			return payload, true
		}
	}
	return Payload{}, false
}

// countStrays counts the characters that are not known framing.
func countStrays(text string) int { return utf8.RuneCountInString(framing.ReplaceAllString(text, "")) }

// trimFraming takes off what a barcode scanner puts around a text.
func trimFraming(text string) string {
	return strings.TrimRightFunc(scannerPrefix.ReplaceAllString(text, ""), func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r)
	})
}

var saleID = regexp.MustCompile(`^S[0-9]{1,19}-[A-Z0-9]{8}$`)

// Receipt returns the sale whose receipt has this code, or "".
func Receipt(text string) sale.ID {
	if len(text) > MaxBytes {
		return ""
	}
	return sale.ID(saleID.FindString(strings.ToUpper(trimFraming(text))))
}

// decodePayload reads the code at the start of text, and returns the text that follows it.
func decodePayload(text string) (payload Payload, rest string, ok bool) {
	// A map, since struct fields would also match the "ASSERTION" of a
	// keyboard with Caps Lock on.
	var fields map[string]json.RawMessage
	var assertion string
	decoder := json.NewDecoder(strings.NewReader(text))
	if decoder.Decode(&fields) != nil || json.Unmarshal(fields["assertion"], &assertion) != nil {
		return Payload{}, "", false
	}
	if assertion == "" || strings.ContainsFunc(assertion, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return Payload{}, "", false
	}
	payload.Assertion = sale.Secret(assertion)
	if hint, err := sale.ParseBalance(strings.Trim(string(fields["balance"]), `" `)); err == nil {
		payload.Hint = &hint
	}
	return payload, text[decoder.InputOffset():], true
}

// whyUnreadable tells a FanCash code that arrived broken, which shows that
// another customer is at the lane, from a ticket or a product's barcode.
func whyUnreadable(text string) sale.ReasonCode {
	lower := strings.ToLower(text)
	// "ssertion" survives AZERTY, which swaps A and Q; "ezj" is a JWT's "eyJ" on QWERTZ.
	resembles := strings.Contains(lower, "ssertion") && (strings.Contains(lower, "eyj") || strings.Contains(lower, "ezj"))
	switch {
	case strings.Contains(text, "://"):
		return sale.ReasonNotFanCash
	case json.Valid([]byte(text)) && !resembles:
		return sale.ReasonNotFanCash // whole, and something else
	case strings.Contains(text, `"assertion"`), isCodeStart(text), lostItsStart.MatchString(text):
		return sale.ReasonIncompleteCode
	case resembles, hasOpeningPattern([]rune(text)):
		return sale.ReasonKeyboardLayout
	case strings.Contains(text, `":"eyJ`) && !strings.HasPrefix(text, "{"), lostBothEnds.MatchString(text) && !wholeJWT.MatchString(text):
		return sale.ReasonIncompleteCode
	}
	return sale.ReasonNotFanCash
}

var (
	lostItsStart = regexp.MustCompile(`^[^{]*"\s*\}$`)
	lostBothEnds = regexp.MustCompile(`^[\w-]*\.eyJ[\w.-]{20,}$|^[\w-]{40,}\.[\w-]{20,}$`)
	wholeJWT     = regexp.MustCompile(`^eyJ[\w-]+\.[\w-]+\.[\w-]+$`)
)

// isCodeStart reports whether text begins like a FanCash code, or is cut off within that beginning.
func isCodeStart(text string) bool {
	text = strings.ReplaceAll(text, " ", "")
	return text != "" && slices.ContainsFunc([]string{`{"balance"`, `{"assertion"`}, func(start string) bool {
		return strings.HasPrefix(text, start) || strings.HasPrefix(start, text)
	})
}

// hasOpeningPattern recognises the start of a FanCash code on any keyboard layout. A wrong
// layout swaps characters one for one, so equal characters stay at the same places.
func hasOpeningPattern(text []rune) bool {
	return slices.ContainsFunc([]string{`{"balance":"`, `{"balance": "`, `{"assertion":"`, `{"assertion": "`}, func(start string) bool {
		if len(text) < len(start) {
			return false
		}
		for i := range len(start) {
			if slices.Index(text, text[i]) != strings.IndexByte(start, start[i]) {
				return false
			}
		}
		return true
	})
}

// signedPartID names the assertion without revealing it. The signature is left
// out, since base64 lets one signature be spelled in several ways.
func (p Payload) signedPartID() string {
	signed := string(p.Assertion)
	if dot := strings.LastIndexByte(signed, '.'); dot > 0 {
		signed = signed[:dot]
	}
	return sale.Digest("assertion", signed)
}
