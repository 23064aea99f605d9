// Package pin hashes and checks managers' PINs, and keeps the list of named managers.
package pin

import (
	"errors"
	"regexp"

	"golang.org/x/crypto/bcrypt"

	"fancash-kiosk/internal/core/sale"
)

// MaxDigits is the length of the longest PIN.
const MaxDigits = 12

var digits = regexp.MustCompile(`^[0-9]{4,12}$`)

// Hash returns the bcrypt hash to store. Anyone who can read the hash can try
// every PIN, so the real protection is the file's permissions and the lock-out.
func Hash(pin sale.Secret) (sale.Secret, error) {
	if !digits.MatchString(string(pin)) {
		return "", errors.New("the manager's PIN must be 4 to 12 digits")
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(pin), bcrypt.DefaultCost)
	return sale.Secret(hash), err
}

// IsHash reports whether Hash could have made the text.
func IsHash(hash sale.Secret) bool {
	_, err := bcrypt.Cost([]byte(hash))
	return err == nil
}

// Matches reports whether pin is the one that was hashed.
func Matches(hash, pin sale.Secret) bool {
	return bcrypt.CompareHashAndPassword([]byte(hash), []byte(pin)) == nil
}
