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
	Certificate, RemoteCertificate   *tls.Certificate // for listen and remote_listen; nil without TLS there
}

// LoadSecrets reads each secret's file. The error lists every file that is wrong.
func LoadSecrets(cfg *settings.Config) (Secrets, error) {
	clientSecret, secretErr := cfg.ClientSecret()
	if NeedsNoSecret(cfg, secretErr) {
		secretErr = nil
	}
	token, tokenErr := cfg.TillToken()
	hash, pinErr := loadPINHash(cfg)
	certificate, certificateErr := loadCertificate(cfg, settings.MainEndpoint(cfg))
	remote, remoteErr := loadCertificate(cfg, settings.RemoteEndpoint(cfg))
	secrets := Secrets{ClientSecret: clientSecret, TillToken: token, PINHash: hash, Certificate: certificate, RemoteCertificate: remote}
	return secrets, errors.Join(secretErr, tokenErr, pinErr, certificateErr, remoteErr)
}

func loadPINHash(cfg *settings.Config) (redeem.Secret, error) {
	hash, err := cfg.PINHash()
	if hash != "" && !pin.IsHash(hash) {
		err = fmt.Errorf("manager.pin_file: %s does not hold a hashed PIN; set the PIN with %s setup", cfg.Manager.PINFile, settings.ProgramOf(cfg))
	}
	return hash, err
}

// loadCertificate returns nil if the endpoint has no certificate.
func loadCertificate(cfg *settings.Config, endpoint settings.Endpoint) (*tls.Certificate, error) {
	if endpoint.CertFile == "" {
		return nil, nil
	}
	certificate, err := tls.LoadX509KeyPair(endpoint.CertFile, endpoint.KeyFile)
	if err == nil {
		return &certificate, nil
	}
	remedy := "check the two files"
	if settings.HasSetupCertificate(cfg, endpoint) {
		remedy = fmt.Sprintf("sudo %s setup makes both", settings.ProgramOf(cfg))
	}
	return nil, fmt.Errorf("%s and %s must be a certificate and its key, in PEM: %w; %s", endpoint.CertSetting, endpoint.KeySetting, err, remedy)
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
