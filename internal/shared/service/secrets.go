package service

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"fancash-kiosk/internal/base/textfile"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// Secrets are what the files named in the config hold.
type Secrets struct {
	ClientSecret, TillToken, PINHash redeem.Secret
	Certificate                      *tls.Certificate
}

// LoadSecrets reads each secret's file. The error lists every file that is wrong.
func LoadSecrets(cfg *settings.Config) (Secrets, error) {
	clientSecret, secretErr := cfg.ClientSecret()
	if NeedsNoSecret(cfg, secretErr) {
		secretErr = nil
	}
	token, tokenErr := cfg.TillToken()
	hash, pinErr := loadPINHash(cfg)
	certificate, certificateErr := loadCertificate(cfg.API)
	secrets := Secrets{ClientSecret: clientSecret, TillToken: token, PINHash: hash, Certificate: certificate}
	return secrets, errors.Join(secretErr, tokenErr, pinErr, certificateErr)
}

func loadPINHash(cfg *settings.Config) (redeem.Secret, error) {
	hash, err := cfg.PINHash()
	if hash != "" && !pin.IsHash(hash) {
		err = fmt.Errorf("manager.pin_file: %s does not hold a hashed PIN; set the PIN with %s setup", cfg.Manager.PINFile, settings.ProgramOf(cfg))
	}
	return hash, err
}

// loadCertificate returns nil if the config names no certificate.
func loadCertificate(api settings.API) (*tls.Certificate, error) {
	if api.TLSCertFile == "" {
		return nil, nil
	}
	certificate, err := tls.LoadX509KeyPair(api.TLSCertFile, api.TLSKeyFile)
	if err != nil {
		err = fmt.Errorf("api.tls_cert_file and api.tls_key_file must be a certificate and its key, in PEM: %w", err)
	}
	return &certificate, err
}

// FanaticsOptions turns a config into the options of the Fanatics client.
func FanaticsOptions(cfg *settings.Config, clientSecret redeem.Secret) fanatics.Options {
	f := cfg.Fanatics
	return fanatics.Options{
		TokenURL: f.TokenURL, LoyaltyURL: f.LoyaltyURL, JWKSURL: f.JWKSURL, KeyFile: filepath.Join(cfg.StateDir, "signing-keys.json"),
		ClientID: f.ClientID, ClientSecret: clientSecret, RedirectURI: f.RedirectURI, Issuer: f.Issuer,
		SessionID:   cfg.Site.ID + "/" + cmp.Or(cfg.Site.Lane, "hub"),
		CountryCode: cfg.Site.CountryCode, Subdivision: cfg.Site.Subdivision, TestTransactions: f.TestTransactions, Timeout: f.Timeout,
	}
}

// NeedsNoSecret reports whether err, from reading the client secret, can be ignored:
// the file is missing or empty, and the lane gets its tokens through its hub.
func NeedsNoSecret(cfg *settings.Config, err error) bool {
	return (errors.Is(err, fs.ErrNotExist) || errors.Is(err, textfile.ErrEmpty)) && settings.HasJoined(cfg.StateDir)
}
