package journal

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/redeem"
)

const keySize = 32

// sealer encrypts credentials with AES-256-GCM, bound to their sale. Its key
// lives outside the database, since bbolt keeps deleted values in freed pages
// and a backup copies those too.
type sealer struct{ aead cipher.AEAD }

// sealedCredentials is the plaintext. redeem.Secret itself refuses to be marshalled.
type sealedCredentials struct {
	Assertion    string    `json:"assertion"`
	AccessToken  string    `json:"access_token,omitempty"`
	RefreshToken string    `json:"refresh_token,omitempty"`
	RenewAt      time.Time `json:"renew_at,omitzero"`
}

func loadSealer(path string) (*sealer, error) {
	key, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if len(key) != keySize {
		return nil, ErrKey
	}
	return newSealer(key)
}

// loadOrCreateSealer writes a new key if there is no valid one. Call checkKey first, to be sure that
// no queued sale needs the old key.
func loadOrCreateSealer(path string) (*sealer, error) {
	if s, err := loadSealer(path); !errors.Is(err, ErrKey) {
		return s, err
	}
	key := make([]byte, keySize)
	_, _ = rand.Read(key) // never fails
	if err := disk.WriteFile(path, key, 0o600); err != nil {
		return nil, err
	}
	return newSealer(key)
}

func newSealer(key []byte) (*sealer, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return &sealer{aead}, err
}

func (s *sealer) seal(id redeem.SaleID, c redeem.Credentials) []byte {
	if c == (redeem.Credentials{}) {
		return nil
	}
	// Strings and a date from our own clock always marshal.
	plain, _ := json.Marshal(sealedCredentials{string(c.Assertion), string(c.AccessToken), string(c.RefreshToken), c.RenewAt})
	return s.aead.Seal(nil, nil, plain, []byte(id))
}

func (s *sealer) open(id redeem.SaleID, sealed []byte) (redeem.Credentials, error) {
	if len(sealed) == 0 {
		return redeem.Credentials{}, nil
	}
	var c sealedCredentials
	plain, err := s.aead.Open(nil, nil, sealed, []byte(id))
	if err != nil || json.Unmarshal(plain, &c) != nil {
		return redeem.Credentials{}, fmt.Errorf("%w: it does not open sale %s", ErrKey, id)
	}
	return redeem.Credentials{
		Assertion: redeem.Secret(c.Assertion), AccessToken: redeem.Secret(c.AccessToken),
		RefreshToken: redeem.Secret(c.RefreshToken), RenewAt: c.RenewAt,
	}, nil
}
