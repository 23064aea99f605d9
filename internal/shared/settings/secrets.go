package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"fancash-kiosk/internal/base/textfile"
	"fancash-kiosk/redeem"
)

// maxFileBytes limits the config and each secret's file.
const maxFileBytes = 1 << 20

// defaultSecretFile is the systemd credential when the daemon runs as a unit.
// Otherwise it is the file in dir from which the unit loads that credential.
func defaultSecretFile(dir string) string {
	if credentials := os.Getenv("CREDENTIALS_DIRECTORY"); credentials != "" {
		dir = credentials
	}
	return filepath.Join(dir, "client-secret")
}

func readText(path string) (string, error) { return textfile.Read(path, maxFileBytes) }

// ClientSecret reads the secret that Fanatics issued.
func (c *Config) ClientSecret() (redeem.Secret, error) {
	own, err := c.readSecret(c.Fanatics.ClientSecretFile, "fanatics.client_secret_file")
	return SecretOf(c, own), err
}

// TillToken reads the token that a till must send.
func (c *Config) TillToken() (redeem.Secret, error) {
	return c.readSecret(c.API.TokenFile, "api.token_file")
}

// PINHash reads the hash of the manager's PIN. It is empty if there is none yet.
func (c *Config) PINHash() (redeem.Secret, error) {
	hash, err := c.readSecret(c.Manager.PINFile, "manager.pin_file")
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return hash, err
}

func (c *Config) readSecret(path, key string) (redeem.Secret, error) {
	text, err := readText(path)
	if err == nil {
		text, err = textfile.Line(text)
		if err != nil {
			err = fmt.Errorf("%s %w", path, err)
		}
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w; %s setup writes this file", key, err, ProgramOf(c))
	}
	return redeem.Secret(text), nil
}
