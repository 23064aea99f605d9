package sale

import (
	"strings"
	"unicode/utf8"
)

// MaxTillLength limits a till's name, in characters.
const MaxTillLength = 40

// keySeparator is a character that neither an HTTP header nor a till's name can hold,
// so no caller of the API can spell another caller's key. Journals store it.
const keySeparator = "\x1f"

// TillKey returns the idempotency key that is stored for the key which a till sent. Each
// named till thus has keys of its own. Without a name, the key is stored as it was sent.
func TillKey(till, sent string) string {
	if till == "" || sent == "" {
		return sent
	}
	return till + keySeparator + sent
}

// SplitKey undoes [TillKey].
func SplitKey(stored string) (till, sent string) {
	till, sent, found := strings.Cut(stored, keySeparator)
	if !found || sent == "" || utf8.RuneCountInString(till) > MaxTillLength {
		return "", stored
	}
	return till, sent
}

// CheckKey says what is wrong with an idempotency key, if anything. A till's name does not count towards the limit.
func CheckKey(stored string) error {
	_, sent := SplitKey(stored)
	return checkRequired("The Idempotency-Key", sent, MaxKeyLength)
}

// AtTill gives the name that a history records for a person at a till. Either name may be empty.
func AtTill(person, till string) string {
	if till == "" {
		return person
	}
	return strings.TrimSpace(person + " (till " + till + ")")
}

// OnlyWhileWaiting makes a change unless the sale has an outcome by then. In that case it fails with otherwise.
func OnlyWhileWaiting(change Amendment, otherwise error) Amendment {
	return func(e Edit) error {
		if e.Outcome != Waiting {
			return otherwise
		}
		return change(e)
	}
}
