package sale

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"time"
)

// Secret is an assertion, a token or a password. It prints, logs and marshals
// as "[secret]"; only a conversion to string shows it.
type Secret string

const masked = "[secret]"

// Format hides the secret from every fmt verb.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, masked) }

// MarshalText hides the secret from JSON and from log/slog.
func (Secret) MarshalText() ([]byte, error) { return []byte(masked), nil }

// Credentials let the kiosk act for one customer. A sale holds them for as
// long as they may collect it.
type Credentials struct {
	Assertion    Secret
	AccessToken  Secret
	RefreshToken Secret
	RenewAt      time.Time // when AccessToken is no longer worth sending
}

// Digest is a short hash of parts that keeps their boundaries.
func Digest(parts ...string) string {
	hash := sha256.New()
	for _, part := range parts {
		sum := sha256.Sum256([]byte(part))
		hash.Write(sum[:])
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}
