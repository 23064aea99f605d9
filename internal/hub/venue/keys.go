package venue

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// KeyFiles are the hub's secrets in its state directory: the key that lanes
// pin, and the one that seals customers' credentials. No backup of the database
// contains them, and all hub processes of a venue need the same files.
var KeyFiles = []string{"hub.key", "seal.key"}

// Keys are what the [KeyFiles] contain.
type Keys struct {
	identity tls.Certificate
	sealer   cipher.AEAD
	sealHash string
}

// LoadKeys makes the files that are missing. [Open] refuses keys that are not the database's.
func LoadKeys(dir string) (*Keys, error) {
	var keys Keys
	identityPath, sealPath := filepath.Join(dir, KeyFiles[0]), filepath.Join(dir, KeyFiles[1])
	text, err := readOrMake(identityPath, func() ([]byte, error) { return protocol.NewIdentity("fancash-hub") })
	if err == nil {
		keys.identity, err = protocol.ParseIdentity(text)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use %s: %w; put back the hub's copy of it", identityPath, err)
	}
	secret, err := readOrMake(sealPath, func() ([]byte, error) {
		secret := make([]byte, 32)
		_, err := rand.Read(secret)
		return secret, err
	})
	var block cipher.Block
	if err == nil {
		block, err = aes.NewCipher(secret)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use %s: %w; put back the hub's copy of it", sealPath, err)
	}
	keys.sealHash = sale.Digest("seal", string(secret))
	keys.sealer, err = cipher.NewGCMWithRandomNonce(block)
	return &keys, err
}

func readOrMake(path string, generate func() ([]byte, error)) ([]byte, error) {
	text, err := os.ReadFile(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return text, err
	}
	if text, err = generate(); err != nil {
		return nil, err
	}
	err = disk.Create(path, 0o600, func(f *os.File) error {
		_, err := f.Write(text)
		return err
	})
	if errors.Is(err, fs.ErrExist) { // another process was first
		return os.ReadFile(path)
	}
	return text, err
}

// Hash names the key that lanes pin.
func (k *Keys) Hash() protocol.KeyHash { return protocol.HashOf(k.identity.Leaf) }

// Fingerprint is what a database keeps of the keys that go with it.
func (k *Keys) Fingerprint() string { return string(k.Hash()) + " " + k.sealHash }

// TLS serves lanes and browsers on one port. Browsers get the certificate that
// is given, or else the hub's own, and are not asked for a client certificate.
func (k *Keys) TLS(browsers *tls.Certificate) *tls.Config {
	if browsers == nil {
		browsers = &k.identity
	}
	lanes := &tls.Config{
		MinVersion: tls.VersionTLS13, Certificates: []tls.Certificate{k.identity}, SessionTicketsDisabled: true,
		ClientAuth: tls.RequireAnyClientCert, // each request looks its key up, so that revoking it also shuts open connections
	}
	return &tls.Config{
		MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{*browsers},
		GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
			if hello.ServerName == protocol.ServerName {
				return lanes, nil
			}
			return nil, nil
		},
	}
}

func (k *Keys) seal(s *sale.Sale) []byte {
	if s.Credentials == (sale.Credentials{}) {
		return nil
	}
	plain, _ := json.Marshal(protocol.Reveal(s.Credentials)) // cannot fail: the value was decoded from JSON
	return k.sealer.Seal(nil, nil, plain, []byte(s.ID))
}

func (k *Keys) unseal(s *sale.Sale, sealed []byte) error {
	if len(sealed) == 0 {
		return nil
	}
	var credentials protocol.Credentials
	plain, err := k.sealer.Open(nil, nil, sealed, []byte(s.ID))
	if err != nil || json.Unmarshal(plain, &credentials) != nil {
		return fmt.Errorf("%s does not open the credentials of sale %s", KeyFiles[1], s.ID)
	}
	s.Credentials = credentials.Hidden()
	return nil
}
